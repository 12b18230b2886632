/* The mistakes in one file, collected so that one run shows them all, in the order of its lines. */
#ifndef INI_MESSAGE_H
#define INI_MESSAGE_H

#include <stdint.h>
#include <stdio.h>

#include "util/problem.h"

enum {
    /* For what concerns the whole file. */
    INI_NO_LINE = 0,
    /* Of errors, and of warnings. The rest are only counted. */
    INI_MAX_SHOWN = 50
};

struct ini_message {
    uint32_t line;
    char *text;
};

struct ini_messages {
    char *file;
    struct ini_message items[2 * INI_MAX_SHOWN];
    size_t count;
    size_t error_count;
    size_t warning_count;
};

/* The arguments may be any text from the file: control characters are escaped when written. */
void ini_error(struct ini_messages *messages, uint32_t line, const char *format, ...)
    PRINTF_LIKE(3, 4);
void ini_warning(struct ini_messages *messages, uint32_t line, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* An error that reads "SUBJECT: what; advice". */
void ini_problem(struct ini_messages *messages, uint32_t line, const char *subject,
                 const struct problem *problem);

/* Writes each as "FILE:LINE: cause". */
void ini_messages_write(const struct ini_messages *messages, FILE *out);
void ini_messages_free(struct ini_messages *messages);

#endif
