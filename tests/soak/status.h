/* Holds `status --json` against the simulators. */
#ifndef SOAK_STATUS_H
#define SOAK_STATUS_H

#include "soak/world.h"

/* Settles the devices that show the whole scene. Returns the number of values checked. */
uint32_t status_check(struct world *world);

#endif
