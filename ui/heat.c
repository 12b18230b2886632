#include "ui/heat.h"

#include <stdlib.h>
#include <string.h>

#include "model/fresh.h"
#include "ui/widget.h"
#include "util/number.h"
#include "util/text.h"

/* A step is a share of the median, but never less than `least`. Zeroed is not on the heatmap.
 * The spread of the cells plays no part, or a few bad ones would hide each other. */
static const struct {
    int32_t permille;
    int32_t least;
} steps[CELL_METRICS] = {
    [CELL_VOLTAGE_MV] = {10, 10},    [CELL_RESISTANCE_UOHM] = {100, 10},
    [CELL_TEMPERATURE_DC] = {0, 15}, [CELL_SOC_PERMILLE] = {0, 30},
    [CELL_SOH_PERMILLE] = {0, 30},   [CELL_PARAMETRIC_MV] = {50, 10},
    [CELL_RISE_PERMILLE] = {0, 100},
};

struct cell_value {
    int32_t value;
    uint16_t cell;
};

static int compare_samples(const void *a, const void *b)
{
    const struct cell_value *left = a;
    const struct cell_value *right = b;
    if (left->value != right->value) {
        return left->value < right->value ? -1 : 1;
    }
    return left->cell - right->cell;
}

static bool has_value(const struct cell *cell, enum cell_metric metric)
{
    return cell->presence != PRESENCE_ABSENT && cell->values[metric] != VALUE_MISSING;
}

struct heat_scale heat_scale_make(const struct device *device, const struct string *string,
                                  enum cell_metric metric, int64_t now_ms)
{
    struct heat_scale scale = {.metric = metric, .median = VALUE_MISSING};
    struct cell_value samples[STRING_MAX_CELLS];
    size_t count = 0;
    for (int i = 0; i < MIN(string->cell_count, STRING_MAX_CELLS); i++) {
        const struct cell *cell = &string->cells[i];
        const bool is_fresh = cell_is_fresh(device, string, cell->read_ms, now_ms);
        if (!has_value(cell, metric) || (scale.is_fresh && !is_fresh)) {
            continue;
        }
        if (is_fresh && !scale.is_fresh) {
            /* The first fresh cell outvotes all the stale ones before it. */
            scale.is_fresh = true;
            count = 0;
        }
        samples[count++] = (struct cell_value){cell->values[metric], (uint16_t)(i + 1)};
    }
    if (count == 0) {
        return scale;
    }
    qsort(samples, count, sizeof *samples, compare_samples);
    const int64_t median =
        number_divide((int64_t)samples[(count - 1) / 2].value + samples[count / 2].value, 2);
    scale.median = value_narrow(median);
    scale.centre = metric == CELL_RISE_PERMILLE ? 0 : scale.median;
    scale.step = MAX(llabs(median) * steps[metric].permille / 1000, steps[metric].least);
    scale.lowest = samples[0].cell;
    scale.highest = samples[count - 1].cell;
    return scale;
}

int heat_level(const struct heat_scale *scale, int32_t value)
{
    const int64_t distance = (int64_t)value - scale->centre;
    int level = 0;
    while (level < HEAT_LEVELS && llabs(distance) >= scale->step << level) {
        level++;
    }
    return distance < 0 ? -level : level;
}

enum role heat_role(int level)
{
    return (enum role)(ROLE_HEAT_NORMAL + level);
}

const char *heat_mark(int level)
{
    return abs(level) < HEAT_MARKED ? "" : level < 0 ? MARK_LOW : MARK_HIGH;
}

int32_t heat_threshold(const struct heat_scale *scale, int level)
{
    const int64_t distance = scale->step << (abs(level) - 1);
    return value_narrow(scale->centre + (level < 0 ? -distance : distance));
}

bool heat_has_metric(const struct string *string, enum cell_metric metric)
{
    for (uint16_t i = 0; steps[metric].least > 0 && i < string->cell_count; i++) {
        if (has_value(&string->cells[i], metric)) {
            return true;
        }
    }
    return false;
}

enum cell_metric heat_metric_after(const struct string *string, enum cell_metric metric)
{
    for (unsigned ahead = 1; ahead <= CELL_METRICS; ahead++) {
        const enum cell_metric next = (metric + ahead) % CELL_METRICS;
        if (heat_has_metric(string, next)) {
            return next;
        }
    }
    return CELL_VOLTAGE_MV;
}

enum cell_metric heat_metric_shown(const struct string *string, enum cell_metric metric)
{
    return heat_has_metric(string, metric) ? metric : heat_metric_after(string, CELL_METRICS - 1);
}

char *heat_number(const struct metric *metric, int32_t value, int width, char out[METRIC_TEXT_SIZE])
{
    const uint8_t scale = metric->scale;
    metric_number(metric, value, out);
    for (int decimals = scale - 1; (int)strlen(out) > width && decimals >= 0; decimals--) {
        text_decimal(out, METRIC_TEXT_SIZE, value, scale, (uint8_t)decimals);
    }
    if ((int)strlen(out) > width) {
        text_copy(out, METRIC_TEXT_SIZE, value < 0 ? "<-999" : ">9999");
    }
    return out;
}
