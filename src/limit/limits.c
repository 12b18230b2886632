#include "limit/limits.h"

/* The ranges stop short of 1000, so that "2,250" can only be a fraction. */
static const struct measure voltage = {{.unit = "V", .scale = 3, .decimals = 3}, 1, 999000, false};
static const struct measure offset = {{.unit = "V", .scale = 3, .decimals = 3}, 1, 999000, true};
static const struct measure temperature = {
    {.unit = "°C", .scale = 3, .decimals = 1}, -60000, 150000, false};
static const struct measure warming = {
    {.unit = "°C", .scale = 3, .decimals = 1}, 100, 150000, true};
static const struct measure rise = {{.unit = "%", .scale = 3, .decimals = 1}, 100, 999000, true};

const struct check_type check_types[CHECKS] = {
    [CHECK_VOLTAGE_HIGH] = {"voltage_high", "voltage over limit", &voltage, SIDE_ABOVE,
                            KIND_VOLTAGE_HIGH},
    [CHECK_VOLTAGE_LOW] = {"voltage_low", "voltage under limit", &voltage, SIDE_BELOW,
                           KIND_VOLTAGE_LOW},
    [CHECK_FLOAT_HIGH] = {"float_high", "float voltage high", &voltage, SIDE_ABOVE,
                          KIND_VOLTAGE_HIGH},
    [CHECK_FLOAT_LOW] = {"float_low", "float voltage low", &voltage, SIDE_BELOW, KIND_VOLTAGE_LOW},
    /* Its kind follows the sign. */
    [CHECK_DEVIATION] = {"deviation", "voltage off the median", &offset, SIDE_EITHER,
                         KIND_VOLTAGE_HIGH},
    [CHECK_TEMPERATURE_HIGH] = {"temperature_high", "temperature over limit", &temperature,
                                SIDE_ABOVE, KIND_TEMPERATURE_HIGH},
    [CHECK_TEMPERATURE_LOW] = {"temperature_low", "temperature under limit", &temperature,
                               SIDE_BELOW, KIND_OTHER},
    [CHECK_OVER_AMBIENT] = {"over_ambient", "warmer than ambient", &warming, SIDE_ABOVE,
                            KIND_TEMPERATURE_HIGH},
    [CHECK_RUNAWAY] = {"runaway", "runaway risk: far over ambient", &warming, SIDE_ABOVE,
                       KIND_TEMPERATURE_HIGH},
    [CHECK_RUNAWAY_TREND] = {"runaway_trend", "runaway risk: current and heat rising", &warming,
                             SIDE_ABOVE, KIND_CHARGE_CURRENT},
    [CHECK_RESISTANCE_RISE] = {"resistance_rise", "resistance over baseline", &rise, SIDE_ABOVE,
                               KIND_RESISTANCE_HIGH},
};

enum severity level_severity(enum level level)
{
    return level == LEVEL_WARNING ? SEVERITY_WARNING : SEVERITY_CRITICAL;
}

int32_t limit_first_level(const struct limit *limit)
{
    return limit
        ->levels[limit->levels[LEVEL_WARNING] != LEVEL_OFF ? LEVEL_WARNING : LEVEL_CRITICAL];
}
