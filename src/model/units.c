#include "model/units.h"

#include <string.h>

#include "util/number.h"

int64_t units_to_fahrenheit(int64_t celsius, uint8_t scale, bool is_difference)
{
    return number_divide(celsius * 9, 5) + (is_difference ? 0 : 32 * number_power10(scale));
}

static bool is_converted(bool is_fahrenheit, const struct metric *metric)
{
    return is_fahrenheit && strcmp(metric->unit, CELSIUS) == 0;
}

struct metric units_metric(bool is_fahrenheit, const struct metric *metric)
{
    struct metric shown = *metric;
    shown.unit = is_converted(is_fahrenheit, metric) ? FAHRENHEIT : metric->unit;
    return shown;
}

int32_t units_value(bool is_fahrenheit, const struct metric *metric, int32_t value)
{
    return is_converted(is_fahrenheit, metric) && value != VALUE_MISSING
               ? value_narrow(units_to_fahrenheit(value, metric->scale, false))
               : value;
}
