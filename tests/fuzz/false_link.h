/* Takes the place of link/link.c: no request leaves the process or waits.
 *
 * A simulator answers, so that a driver gets past its checks, and the input meddles: before each
 * reply, one of its bytes may replace registers, refuse, fall silent, let time pass or change the
 * simulator. */
#ifndef FUZZ_FALSE_LINK_H
#define FUZZ_FALSE_LINK_H

#include "fuzz/false_clock.h"
#include "fuzz/fuzz.h"
#include "link/link.h"
#include "support/pattern.h"

enum {
    MAX_PATCHES = 32
};

/* A register that reads the same from now on, on every unit. */
struct patch {
    uint16_t address;
    uint16_t value;
};

struct link {
    enum make make;
    struct sim_device *sim;
    struct input input;
    int32_t address_offset;
    bool is_probing;
    struct patch patches[MAX_PATCHES];
    size_t patch_count;
    /* Until it is RESULT_OK again, every request ends this way. */
    enum result lasting_result;
    uint8_t exception;
};

#endif
