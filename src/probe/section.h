/* What probing says of a device that it has found. */
#ifndef PROBE_SECTION_H
#define PROBE_SECTION_H

#include <stdio.h>

#include "drivers/driver.h"
#include "link/link.h"

struct find {
    const struct driver *driver;
    const struct link_spec *spec;
    uint8_t unit;
    /* From the driver. */
    const char *extra_lines;
};

void section_print(const struct find *find, FILE *out);
/* Loads that very section, reads the device with it, and prints a few values. */
void section_try(const struct find *find, struct link *link, FILE *progress);

#endif
