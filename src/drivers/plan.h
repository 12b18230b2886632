/* Turns the runs of registers that a driver wants into the fewest safe requests. */
#ifndef DRIVERS_PLAN_H
#define DRIVERS_PLAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Registers that the vendor documents, one after the other. */
struct run {
    uint16_t address;
    uint16_t count;
    /* If the device refuses it, its values are missing and nothing else is wrong. */
    bool is_optional;
};

struct plan_rules {
    uint16_t max_read;
    /* False asks for each run by itself. */
    bool may_merge;
    /* The longest gap that is cheaper to read than to skip. */
    uint16_t max_gap;
    const uint16_t *forbidden;
    size_t forbidden_count;
};

struct planned_read {
    struct run run;
    bool is_merged;
};

enum {
    PLAN_MAX_READS = 20
};

/* `runs` are in rising order. A run is cut only where it is too long or meets a forbidden register,
 * so the two words of a long stay together. Returns the number of reads; what would take more than
 * PLAN_MAX_READS is left unread. */
size_t plan_reads(const struct plan_rules *rules, const struct run *runs, size_t run_count,
                  struct planned_read reads[PLAN_MAX_READS]);

#endif
