/* What a simulated family provides, and what it writes its map with. */
#ifndef SIM_FAMILY_H
#define SIM_FAMILY_H

#include <modbus.h>

#include "sim/device.h"
#include "util/macros.h"
#include "util/number.h"
#include "util/wire.h"

/* The part of a map that one read sees. A family lays out its whole map for every read, and what
 * falls outside the window is dropped. */
struct sim_window {
    uint8_t unit;
    uint8_t function;
    /* In the vendor's addresses, whatever the firmware's offset. */
    int32_t first;
    uint16_t count;
    enum word_order order;
    uint16_t *words;
    bool is_documented[SIM_MAX_WORDS];
};

struct sim_family {
    uint16_t max_read;
    enum word_order order;
    /* It takes functions 3 and 4, each with a map of its own. */
    bool has_two_maps;
    /* Optional: for a device that answers on other units than its own. */
    bool (*hears)(const struct sim_device *device, uint8_t unit);
    /* Both return as sim_device_serve does. `write` is function 6, and optional. */
    uint8_t (*read)(struct sim_device *device, struct sim_window *window);
    uint8_t (*write)(struct sim_device *device, int32_t address, uint16_t value);
};

/* Negative values are stored in two's complement. */
void sim_put(struct sim_window *window, int32_t address, int64_t value);
/* Fills `address` and the one after it. */
void sim_put_long(struct sim_window *window, int32_t address, int64_t value);
/* Whether the window takes in any of `count` registers from `first`. */
bool sim_window_touches(const struct sim_window *window, int32_t first, int32_t count);

/* In 0.1 A, with the firmware's sign. */
int64_t sim_current_da(const struct sim_device *device, int64_t current_ma);
/* Robotina's state codes, which the gateway passes on from its sensors. */
uint16_t sim_robotina_state(const struct sim_device *device, enum sim_state state);

#endif
