/* A failure in words for a person. */
#ifndef UTIL_PROBLEM_H
#define UTIL_PROBLEM_H

#include <stdarg.h>
#include <stdbool.h>

#include "util/macros.h"

/* Zeroed means that there is none. Both parts start in lower case and have no full stop. */
struct problem {
    char what[256];
    /* What to try; may be empty. */
    char advice[256];
};

/* Returns false, so that a failing function can end with `return problem_set(...)`. */
bool problem_set(struct problem *problem, const char *advice, const char *format, ...)
    PRINTF_LIKE(3, 4);
void problem_vset(struct problem *problem, const char *advice, const char *format,
                  va_list arguments) PRINTF_LIKE(3, 0);
bool problem_is_set(const struct problem *problem);

enum {
    PROBLEM_TEXT_SIZE = sizeof(struct problem) + 2
};

/* Both parts as one sentence. Returns `out`. */
char *problem_text(const struct problem *problem, char out[PROBLEM_TEXT_SIZE]);

#endif
