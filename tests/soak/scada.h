/* SCADA clients that come and go, and hold what they read against the simulators. */
#ifndef SOAK_SCADA_H
#define SOAK_SCADA_H

#include <modbus.h>

#include "soak/world.h"

enum {
    CLIENTS_PER_SITE = 4
};

/* Zeroed has no clients. */
struct scada {
    modbus_t *clients[SITES][CLIENTS_PER_SITE];
    uint32_t connections;
    uint64_t checked;
    uint32_t stale_answers;
};

/* One client reads all of one string and its UPS. It may connect first, and leave afterwards. */
void scada_step(struct scada *scada, const struct world *world, uint64_t *key);
void scada_leave(struct scada *scada);

#endif
