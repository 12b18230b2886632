/* Commissioning: finds what answers on a link, by safe reads alone. */
#ifndef PROBE_PROBE_H
#define PROBE_PROBE_H

#include <stdio.h>

#include "link/spec.h"
#include "link/trace.h"

struct probe_options {
    /* With no port, or a rate of 0, the usual ones are tried. */
    struct link_spec spec;
    /* 0 searches. */
    uint8_t unit;
    /* Tries every unit at every setting, and goes on after the first device. */
    bool is_thorough;
    /* May be NULL. */
    struct trace *trace;
};

/* Writes a [device] section for each device to `out`, and all else to `progress`. Returns how many
 * it found. */
uint32_t probe(const struct probe_options *options, FILE *out, FILE *progress);

#endif
