/* The simulated sites, and what may rightly be said of them.
 *
 * The batteries go through scenes, each with values of its own. A scene lasts until every device
 * has settled, which means that all its values have been seen to be that scene's. Until then a
 * value may also be the last scene's, and anything else is wrong, however slow the machine. */
#ifndef SOAK_WORLD_H
#define SOAK_WORLD_H

#include "sim/bus.h"
#include "support/pattern.h"

enum {
    /* One for each transport, with a gateway on one line and the other makes on a second. The
     * gateway on TCP is full: 3,840 cells. */
    SITES = TRANSPORT_SERIAL + 1,
    LINES = 2 * SITES,
    MEMBERS = MAKES * SITES,
    STALE_AFTER_MS = 8000,
    /* In some scenes, this cell of each Robotina's first string has its low-voltage bit set. */
    ALARM_CELL = 3,
    ALARM_BIT = 1 << 1
};

struct member {
    char id[ID_SIZE];
    enum make make;
    uint16_t site;
    /* The served numbers of its first UPS and string. */
    uint16_t first_ups;
    uint16_t first_string;
    struct sim_bus *bus;
    struct sim_device *sim;
    /* This scene and the last, or this one twice once it has settled. */
    struct sim_device *truths[2];
    bool is_settled;
    /* NEVER while it is plugged in. */
    int64_t unplugged_ms;
    /* Its alarm of this scene has been seen acknowledged. */
    bool is_acked;
};

struct world {
    uint32_t scene;
    uint16_t ports[SITES];
    struct sim_bus *lines[LINES];
    struct member members[MEMBERS];
};

/* Starts the simulators at scene 0, and writes sites.ini in the current folder. */
void world_start(struct world *world, uint32_t seed);
void world_stop(struct world *world);
void world_next_scene(struct world *world);
uint32_t world_injected(const struct world *world, enum sim_fault kind);

bool site_is_low_first(size_t site);
void member_plug(struct member *member, bool is_plugged);
void member_settle(struct member *member, uint32_t scene);

/* Where a value comes from. `index` is the device's own number for a UPS or string. */
struct origin {
    enum {
        UPS_METRIC,
        STRING_METRIC,
        STRING_STATE,
        STRING_UPS,
        STRING_CELLS,
        CELL_METRIC,
        CELL_ALARM,
        SENSOR
    } kind;
    uint16_t index;
    /* From 0: the cell, or the sensor among those that are fitted. */
    uint16_t at;
    uint32_t metric;
};

/* In the model's units; VALUE_MISSING for what the device does not have. */
int32_t member_value(const struct member *member, size_t truth, struct origin origin);

#endif
