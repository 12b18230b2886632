/* Opens a TCP connection within a time limit. libmodbus would look the name up with no limit, and
 * report most failures as "refused". */
#ifndef LINK_DIAL_H
#define LINK_DIAL_H

#include "link/spec.h"

/* Returns a non-blocking socket, or -1. Gives up at once when the latch `stop` is set. */
int dial(const struct link_spec *spec, int32_t timeout_ms, int stop, struct problem *problem);

#endif
