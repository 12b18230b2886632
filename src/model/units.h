/* Temperatures as a person wants them shown. The model and all that is stored stay in °C. */
#ifndef MODEL_UNITS_H
#define MODEL_UNITS_H

#include "model/metric.h"

#define CELSIUS "°C"
#define FAHRENHEIT "°F"

/* Both are in steps of 10^-scale degrees. */
int64_t units_to_fahrenheit(int64_t celsius, uint8_t scale, bool is_difference);
/* A metric as it is shown, and a value converted to suit that. */
struct metric units_metric(bool is_fahrenheit, const struct metric *metric);
int32_t units_value(bool is_fahrenheit, const struct metric *metric, int32_t value);

#endif
