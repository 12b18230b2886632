#include "fuzz/false_clock.h"

int64_t false_now_ms;

int64_t __wrap_clock_now_ms(void);
int64_t __wrap_clock_wall_ms(void);

int64_t __wrap_clock_now_ms(void)
{
    return false_now_ms;
}

int64_t __wrap_clock_wall_ms(void)
{
    return INT64_C(1797736447000) + false_now_ms;
}
