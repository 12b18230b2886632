/* Ages and delays use the monotonic clock. The wall clock may step, so it only labels events. */
#ifndef UTIL_CLOCK_H
#define UTIL_CLOCK_H

#include <stdint.h>

/* A monotonic time that the clock never returns. */
#define NEVER 0

#define MINUTE_MS INT64_C(60000)
#define HOUR_MS (60 * MINUTE_MS)
#define DAY_MS (24 * HOUR_MS)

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
