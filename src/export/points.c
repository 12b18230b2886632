#include "export/export.h"

#include "export/quote.h"
#include "slave/layout.h"
#include "util/text.h"

struct unit {
    const struct site_config *site;
    uint32_t id;
    FILE *out;
};

static const char *type_of(const struct unit *unit, const struct point *point)
{
    if (point->type != POINT_LONG) {
        return point->type == POINT_BITS ? "uint16" : "int16";
    }
    return unit->site->word_order == WORD_ORDER_LOW_FIRST ? "int32_low_first" : "int32";
}

static void put_block(const struct unit *unit, const struct point_block *block, uint32_t start,
                      const char *owner)
{
    for (size_t i = 0; i < block->count; i++) {
        const struct point *point = &block->points[i];
        const char *measure = point->fact == FACT_METRIC  ? block->metrics[point->metric].unit
                              : point->fact == FACT_AGE_S ? "s"
                                                          : "";
        char scale[METRIC_TEXT_SIZE];
        text_decimal(scale, sizeof scale, 1, point->decimals, point->decimals);
        quote_csv(unit->site->id, unit->out);
        fprintf(unit->out, ",%u,%u,%s,%s,%s,%s_%s\n", unit->id, start + point->offset,
                type_of(unit, point), scale, measure, owner, point->name);
    }
}

static void put_string(const struct unit *unit, uint32_t number, const struct device_config *device)
{
    const struct extent extent = driver_extent(device->driver, &device->settings);
    char owner[ID_SIZE];
    put_block(unit, &layout_string, 0, text_format(owner, sizeof owner, "string%u", number));
    for (size_t i = 0; i < LAYOUT_CELL_BLOCKS; i++) {
        const struct point_block *block = &layout_cells[i];
        for (uint32_t cell = 1; cell <= extent.cells; cell++) {
            put_block(unit, block, block->first + block->stride * (cell - 1),
                      text_format(owner, sizeof owner, "string%u_cell%u", number, cell));
        }
    }
    for (uint32_t sensor = 1; sensor <= device->driver->max_sensors; sensor++) {
        put_block(unit, &layout_sensors, layout_sensors.first + sensor - 1,
                  text_format(owner, sizeof owner, "string%u_sensor%u", number, sensor));
    }
}

static void put_site(const struct config *config, uint16_t site, FILE *out)
{
    bool has_ups[SITE_MAX_UPS + 1] = {0};
    const struct device_config *owners[SITE_MAX_STRINGS + 1] = {0};
    for (uint16_t i = 0; i < config->device_count; i++) {
        const struct device_config *device = &config->devices[i];
        const struct number_set *polled = &device->settings.strings;
        for (uint16_t k = 0; device->site == site && k < device->ups_count; k++) {
            has_ups[device->first_ups + k] = true;
        }
        for (uint16_t k = 0; device->site == site && k < device->string_count; k++) {
            if (number_set_is_empty(polled) || number_set_has(polled, k + 1U)) {
                owners[device->first_string + k] = device;
            }
        }
    }
    struct unit unit = {.site = &config->sites[site], .out = out};
    for (unit.id = 1; unit.id <= SITE_MAX_UPS; unit.id++) {
        if (has_ups[unit.id]) {
            char owner[ID_SIZE];
            put_block(&unit, &layout_ups, 0, text_format(owner, sizeof owner, "ups%u", unit.id));
        }
    }
    for (uint32_t number = 1; number <= SITE_MAX_STRINGS; number++) {
        if (owners[number] != NULL) {
            unit.id = STRING_UNIT_BASE + number;
            put_string(&unit, number, owners[number]);
        }
    }
}

void export_points(const struct config *config, FILE *out)
{
    fputs("site,unit,address,type,scale,unit_of_measure,name\n", out);
    for (uint16_t site = 0; site < config->site_count; site++) {
        put_site(config, site, out);
    }
}
