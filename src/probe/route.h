/* The order in which probing tries settings and units: the likeliest first. */
#ifndef PROBE_ROUTE_H
#define PROBE_ROUTE_H

#include "drivers/driver.h"
#include "probe/probe.h"

enum {
    ROUTE_MAX_SPECS = 12
};

/* Some units at one setting. */
struct leg {
    /* A position in the route's `specs`. */
    size_t spec;
    uint8_t first_unit;
    uint8_t last_unit;
    /* The family whose registers are asked for first. */
    const struct driver *hint;
    /* A likely place, worth a long wait. */
    bool is_patient;
};

struct route {
    struct link_spec specs[ROUTE_MAX_SPECS];
    size_t spec_count;
    struct leg *legs;
    size_t leg_count;
};

void route_make(const struct probe_options *options, struct route *route);
void route_free(struct route *route);

#endif
