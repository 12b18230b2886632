/* Ages and delays use the monotonic clock. The wall clock may step, so it only labels events. */
#ifndef UTIL_CLOCK_H
#define UTIL_CLOCK_H

#include <stdint.h>

/* A monotonic time that the clock never returns. */
#define NEVER 0

enum {
    CLOCK_ISO_SIZE = 32
};

int64_t clock_now_ms(void);
int64_t clock_now_us(void);
/* Since 1970. */
int64_t clock_wall_ms(void);
void clock_sleep_ms(int64_t duration_ms);
/* Writes "2026-12-20T03:14:07Z" and returns `out`. */
const char *clock_iso(int64_t wall_ms, char out[CLOCK_ISO_SIZE]);

#endif
