/* Simulated devices whose values tell where they belong, and the check of what was read of them. */
#ifndef SUPPORT_PATTERN_H
#define SUPPORT_PATTERN_H

#include "model/model.h"
#include "sim/device.h"

enum make {
    MAKE_BMGW,
    MAKE_BMSS,
    MAKE_LIBAT,
    MAKE_SBAU,
    MAKE_FACTSTAR,
    MAKES
};

/* As `driver` takes it. */
const char *make_name(enum make make);

/* A healthy, discharging device. Its strings, modules and blocks are all the same size, so that one
 * reply could pass for another, but no value repeats from one cell or string to the next. The same
 * arguments always give the same device. */
struct sim_device *pattern_device(enum make make, uint8_t unit);

/* What a make reports of a battery, rounded as the vendor's table says; VALUE_MISSING where it has
 * no such value. A UPS has the metrics up to the state of charge, and a string those up to the
 * humidity. Modules and their sensors count from 0. */
int32_t pattern_ups_value(enum make make, const struct sim_device *truth, uint16_t index,
                          enum battery_metric metric);
int32_t pattern_string_value(enum make make, const struct sim_string *real,
                             enum battery_metric metric);
int32_t pattern_cell_value(enum make make, const struct sim_cell *real, enum cell_metric metric);
int32_t pattern_sensor_value(enum make make, const struct sim_device *truth,
                             const struct sim_string *real, int32_t module, int32_t at);

struct verdict {
    /* Values that the device has and the model does not have yet. */
    uint32_t missing;
    /* Values that the model has and the device never gave, and the first of them in words. */
    uint32_t wrong;
    char first_wrong[200];
};

/* Holds every value in the model, fresh or not, against the battery behind the simulator. */
struct verdict pattern_check(enum make make, const struct sim_device *truth,
                             const struct device *device);

#endif
