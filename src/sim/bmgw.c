/* Robotina BM-GW: units 1-32 are UPS, and 101-132 strings with their cells. */
#include "sim/family.h"

enum {
    STRING_UNITS = 100,
    MAX_CELLS = 120
};

/* The fitted string on a unit, or NULL. */
static const struct sim_string *string_at(const struct sim_device *device, uint8_t unit)
{
    const int32_t s = unit - STRING_UNITS - 1;
    const bool is_fitted = s >= 0 && s < device->string_count && device->strings[s].cell_count > 0;
    return is_fitted ? &device->strings[s] : NULL;
}

static bool is_on_ups(const struct sim_string *string, uint8_t ups)
{
    return string->cell_count > 0 && string->ups == ups;
}

static bool has_unit(const struct sim_device *device, uint8_t unit)
{
    for (uint16_t s = 0; s < device->string_count; s++) {
        if (is_on_ups(&device->strings[s], unit)) {
            return true;
        }
    }
    return string_at(device, unit) != NULL;
}

static bool hears(const struct sim_device *device, uint8_t unit)
{
    return device->switches.absent != SIM_ABSENT_IGNORED || has_unit(device, unit);
}

static void put_ups(const struct sim_device *device, struct sim_window *window)
{
    struct sim_range voltage_mv = {0};
    struct sim_range soc_permille = {0};
    int64_t current_ma = 0;
    for (uint16_t s = 0; s < device->string_count; s++) {
        const struct sim_string *string = &device->strings[s];
        if (is_on_ups(string, window->unit)) {
            sim_range_add(&voltage_mv, sim_string_voltage_mv(string));
            sim_range_add(&soc_permille, string->soc_permille);
            current_ma += string->current_ma;
        }
    }
    sim_put(window, 0, voltage_mv.count > 0);
    sim_put_long(window, 1, number_divide(sim_range_mean(&voltage_mv), 10));
    sim_put_long(window, 3, number_divide(current_ma, 10));
    sim_put(window, 5, number_divide(sim_range_mean(&soc_permille), 10));
}

static void put_cell(const struct sim_cell *cell, bool is_fitted, int32_t base,
                     struct sim_window *window)
{
    sim_put(window, base + 0, is_fitted);
    sim_put(window, base + 1, cell->voltage_mv);
    sim_put_long(window, base + 2, cell->resistance_uohm);
    sim_put(window, base + 4, cell->temperature_dc);
    sim_put(window, base + 5, cell->soc_pct);
    sim_put(window, base + 6, cell->soh_pct);
    sim_put(window, base + 7, cell->alarm_bits);
    sim_put(window, base + 8, cell->remaining_dh);
}

static void put_string(const struct sim_device *device, const struct sim_string *string,
                       struct sim_window *window)
{
    static const struct sim_cell unfitted;
    const bool is_enabled = string->cell_count > 0;
    sim_put(window, 0, string->ups);
    sim_put(window, 1, is_enabled);
    sim_put_long(window, 2, number_divide(sim_string_voltage_mv(string), 10));
    sim_put_long(window, 4, number_divide(string->current_ma, 10));
    sim_put(window, 6, number_divide(string->soc_permille, 10));
    sim_put(window, 7, is_enabled ? 9850 : 0);
    sim_put(window, 8, sim_robotina_state(device, string->state));
    sim_put(window, 9, (uint16_t)string->alarm_bits);
    sim_put(window, 10, string->cell_count);
    sim_put(window, 11, string->ambient_dc);
    sim_put(window, 12, string->humidity_permille);
    sim_put(window, 13, is_enabled);
    sim_put(window, 14, 0);
    const int32_t last = MIN((window->first + window->count) / 100, MAX_CELLS);
    for (int32_t c = MAX(window->first / 100, 1); c <= last; c++) {
        const bool is_fitted = c <= string->cell_count;
        put_cell(is_fitted ? &string->cells[c - 1] : &unfitted, is_fitted, 100 * c, window);
    }
}

static uint8_t read_map(struct sim_device *device, struct sim_window *window)
{
    static const struct sim_string disabled;
    if (device->switches.absent == SIM_ABSENT_REFUSED && !has_unit(device, window->unit)) {
        return MODBUS_EXCEPTION_GATEWAY_PATH;
    }
    if (window->unit > STRING_UNITS) {
        const struct sim_string *string = string_at(device, window->unit);
        put_string(device, string != NULL ? string : &disabled, window);
    } else {
        put_ups(device, window);
    }
    return SIM_DONE;
}

const struct sim_family sim_bmgw = {
    .max_read = 125, .order = WORD_ORDER_HIGH_FIRST, .hears = hears, .read = read_map};
