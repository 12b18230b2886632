/* The inspection record, as one HTML page or as CSV. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include <stdio.h>

#include "live/feed.h"

struct report_options {
    bool is_csv;
    bool is_fahrenheit;
    /* Discharges and the journal go back this far. */
    int64_t from_wall_ms;
    /* The program and its version. */
    const char *maker;
};

/* False if the past cannot be read; what was written is then not whole. */
bool report_write(const struct feed *feed, const struct snapshot *snapshot,
                  const struct report_options *options, FILE *out, struct problem *problem);

#endif
