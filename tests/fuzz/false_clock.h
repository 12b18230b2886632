/* Takes the place of the clocks, by the linker's --wrap, so that an input always does the same. */
#ifndef FUZZ_FALSE_CLOCK_H
#define FUZZ_FALSE_CLOCK_H

#include <stdint.h>

/* The monotonic time. The wall clock follows it. */
extern int64_t false_now_ms;

#endif
