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
