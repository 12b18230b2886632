/* What every cmocka test includes first. */
#ifndef SUPPORT_TEST_H
#define SUPPORT_TEST_H

#include <limits.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "util/clock.h"
#include "util/macros.h"

/* Defines a test that needs no fixture. */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* Generous, because it only ever delays a failure. */
enum {
    WAIT_LIMIT_MS = 30000
};

/* Pauses briefly; fails the test once `deadline_ms` has passed. */
void wait_or_fail(int64_t deadline_ms, const char *condition, const char *file, int line);

#define WAIT_UNTIL(condition)                                                          \
    for (const int64_t deadline_ms_ = clock_now_ms() + WAIT_LIMIT_MS; !(condition);) { \
        wait_or_fail(deadline_ms_, #condition, __FILE__, __LINE__);                    \
    }

/* The next number under `limit` of the sequence that `*key` seeds. */
uint32_t draw_below(uint64_t *key, uint32_t limit);

/* Makes an empty folder, for tree_remove, and writes its real path. */
void make_scratch_folder(char out[PATH_MAX]);

void check_contains(const char *text, const char *part, const char *file, int line);
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)

#endif
