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

enum meddling {
    /* A byte's upper four bits; the lower values do nothing. */
    MEDDLE_SIMULATOR = 7,
    MEDDLE_ONE_WORD,
    MEDDLE_PATCH,
    MEDDLE_FILL,
    MEDDLE_ALL_WORDS,
    MEDDLE_REFUSE,
    MEDDLE_FAIL,
    MEDDLE_KEEP_FAILING,
    MEDDLE_WAIT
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
    /* The gateway is another batterytop, which gives each cell's voltage as a long too. */
    bool is_remote;
    bool is_probing;
    struct patch patches[MAX_PATCHES];
    size_t patch_count;
    /* Until it is RESULT_OK again, every request ends this way. */
    enum result lasting_result;
    uint8_t exception;
};

#endif
