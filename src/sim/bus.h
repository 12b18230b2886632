/* A real Modbus server, on a thread of its own, for the simulated devices that share one line. */
#ifndef SIM_BUS_H
#define SIM_BUS_H

#include "link/spec.h"
#include "sim/fault.h"

struct sim_bus_options {
    enum transport transport;
    /* For a serial bus: where to put the symlink to its pty. */
    const char *pty_path;
    /* The adapter hears what it sends. */
    bool echoes;
    /* Optional. Told of every request, for any unit, before it is served and with the lock held. */
    void (*on_request)(void *context, const struct sim_request *request);
    void *context;
};

struct sim_bus;

/* NULL on failure. */
struct sim_bus *sim_bus_start(const struct sim_bus_options *options, struct problem *problem);
/* Frees its devices too. */
void sim_bus_stop(struct sim_bus *bus);

/* The value for `connect` in sites.ini. */
const char *sim_bus_connect(const struct sim_bus *bus);
/* The bus takes the device over. From then on, touch it only under the lock. */
void sim_bus_add(struct sim_bus *bus, struct sim_device *device);

/* The faults that it returns may be read and changed until the unlock. */
struct sim_faults *sim_bus_lock(struct sim_bus *bus);
void sim_bus_unlock(struct sim_bus *bus);

#endif
