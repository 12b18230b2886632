#include "live/past.h"

#include <string.h>

#include "util/clock.h"
#include "util/mem.h"

const struct channel_source channel_sources[CHANNELS] = {
    [CHANNEL_VOLTAGE] = {BATTERY_VOLTAGE_MV, CELL_VOLTAGE_MV},
    [CHANNEL_CURRENT] = {BATTERY_CURRENT_MA, CELL_METRICS},
    [CHANNEL_SOC] = {BATTERY_SOC_PERMILLE, CELL_SOC_PERMILLE},
    [CHANNEL_SOH] = {BATTERY_SOH_PERMILLE, CELL_SOH_PERMILLE},
    [CHANNEL_TEMPERATURE] = {BATTERY_METRICS, CELL_TEMPERATURE_DC},
    [CHANNEL_AMBIENT] = {BATTERY_AMBIENT_DC, CELL_METRICS},
    [CHANNEL_RESISTANCE] = {BATTERY_METRICS, CELL_RESISTANCE_UOHM},
};

const int64_t tier_step_ms[TIERS] = {MINUTE_MS, HOUR_MS, DAY_MS};

const size_t inquiry_row_size[INQUIRY_KINDS] = {
    [INQUIRY_TREND] = sizeof(struct trend_point),
    [INQUIRY_SAMPLES] = sizeof(struct sample_row),
    [INQUIRY_DISCHARGES] = sizeof(struct discharge_row),
    [INQUIRY_CURVE] = sizeof(struct trend_point),
    [INQUIRY_SAGS] = sizeof(struct sag_row),
    [INQUIRY_BASELINES] = sizeof(struct baseline_row),
};

const struct metric *channel_metric(enum channel channel, bool is_cell)
{
    const struct channel_source source = channel_sources[channel];
    return source.battery == BATTERY_METRICS || (is_cell && source.cell != CELL_METRICS)
               ? &cell_metrics[source.cell]
               : &battery_metrics[source.battery];
}

void *rows_add(struct rows *rows, enum inquiry_kind kind)
{
    const size_t size = inquiry_row_size[kind];
    rows->items = mem_reserve(rows->items, &rows->capacity, (rows->count + 1) * size, 1);
    return memset((char *)rows->items + size * rows->count++, 0, size);
}

const struct string *past_string(const struct model *model, int32_t device, int32_t string)
{
    const bool is_there = device >= 0 && device < model->device_count && string >= 1 &&
                          string <= model->devices[device].string_count;
    return is_there ? &model->devices[device].strings[string - 1] : NULL;
}
