#include "ui/steady.h"

#include <stdlib.h>

enum {
    /* Noise is a change of no more than this part of the heatmap's first step. */
    NOISE_PARTS = 5
};

void steady_follow(struct steady *steady, const struct device *device, const struct string *string,
                   const struct heat_scale *scale, int64_t now_ms)
{
    if (steady->site != device->site || steady->string_number != string->number ||
        steady->metric != scale->metric || llabs(now_ms - steady->since_ms) >= STEADY_MS) {
        *steady = (struct steady){device->site, string->number, scale->metric, .since_ms = now_ms};
        for (size_t i = 0; i < STRING_MAX_CELLS; i++) {
            steady->values[i] = VALUE_MISSING;
        }
    }
    steady->noise = scale->step / NOISE_PARTS;
    if (scale->lowest != 0) {
        steady->least = string->cells[scale->lowest - 1].values[scale->metric];
        steady->most = string->cells[scale->highest - 1].values[scale->metric];
    }
}

int32_t steady_value(struct steady *steady, uint16_t number, int32_t value)
{
    int32_t *shown = &steady->values[number - 1];
    if (*shown == VALUE_MISSING || llabs((int64_t)value - *shown) > steady->noise ||
        *shown < steady->least || *shown > steady->most) {
        *shown = value;
    }
    return *shown;
}
