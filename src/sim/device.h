/* A simulated device: a battery, a family's register map, and its firmware's habits.
 * The maps follow the vendors' tables and share nothing with the drivers, which they check. */
#ifndef SIM_DEVICE_H
#define SIM_DEVICE_H

#include <stddef.h>

#include "sim/battery.h"

enum {
    SIM_MAX_WORDS = 125,
    SIM_SBAU_ALARM_WORDS = 10
};

/* What is said of a BM-GW unit or a LiBat module that is not there. */
enum sim_absent {
    SIM_ABSENT_ZEROS,
    SIM_ABSENT_REFUSED,
    /* A BM-GW does not answer; a LiBat leaves the previous page in place. */
    SIM_ABSENT_IGNORED
};

struct sim_block {
    uint16_t first;
    uint16_t count;
};

/* What the vendors leave open. Zeroed is the likeliest reading of their documents. */
struct sim_switches {
    /* Reads with function 4 instead of 3. */
    bool uses_input_registers;
    /* Longs come in the other word order. */
    bool swaps_longs;
    /* Added to every wire address. */
    int8_t address_offset;
    /* The exception for an undocumented address; with 0 it reads as zero. */
    uint8_t gap_exception;
    /* Blocks that this firmware refuses. */
    struct sim_block lacks[2];
    enum sim_absent absent;
    /* LiBat and SBAU. */
    bool discharge_is_positive;

    /* BM-SS: "abnormal" is state 4, not 5. */
    bool abnormal_is_4;

    /* LiBat: the select value of the first module, and how long the page takes to follow it. */
    uint8_t select_base;
    uint16_t page_lag_ms;
    /* LiBat: another master selects the first module after every nth select of ours. */
    uint8_t rival_every;

    /* SBAU: the current's offset is 3200 counts, not 3200 A. */
    bool offset_is_in_counts;
    /* SBAU: clusters' temperatures lie 500 registers apart, not 250. */
    bool has_wide_stride;
};

/* The LiBat's paging. Modules count from 0. */
struct sim_paging {
    uint16_t select;
    uint32_t selects;
    /* The module that the page shows until `turns_ms`, and the one that it shows from then on. */
    int32_t old_module;
    int32_t module;
    int64_t turns_ms;
};

struct sim_family;
extern const struct sim_family sim_bmgw, sim_bmss, sim_libat, sim_sbau, sim_factstar;

struct sim_device {
    const struct sim_family *family;
    /* Unused by a gateway. */
    uint8_t unit;
    bool is_unplugged;
    struct sim_switches switches;
    uint32_t uptime_s;
    struct sim_string *strings;
    uint16_t string_count;

    /* LiBat and SBAU. A module's sensors sit on its first cells. */
    uint16_t cells_per_module;
    uint16_t sensors_per_module;
    /* LiBat: bit m is set while module m does not answer its master. */
    uint16_t lost_modules;
    struct sim_paging paging;
    /* SBAU: registers 1105 to 1114. */
    uint16_t alarm_words[SIM_SBAU_ALARM_WORDS];
    /* FACTSTAR: the records left in its log, and whether it shows one instead of live values. */
    uint16_t stored_records;
    bool shows_stored_record;
};

struct sim_request {
    uint8_t unit;
    uint8_t function;
    uint16_t address;
    uint16_t count;
    /* Of a single write. */
    uint16_t value;
};

/* Beside the exception codes. */
enum {
    SIM_DONE = 0,
    SIM_SILENCE = 0xFF
};

/* Its strings are on UPS 1, each one module with one sensor, and all their values are zero. */
struct sim_device *sim_device_new(const struct sim_family *family, uint8_t unit,
                                  uint16_t string_count, uint16_t cell_count);
void sim_device_free(struct sim_device *device);

/* Carries out a request. Returns SIM_DONE with a read's `words`, SIM_SILENCE, or an exception. */
uint8_t sim_device_serve(struct sim_device *device, const struct sim_request *request,
                         uint16_t words[SIM_MAX_WORDS]);

#endif
