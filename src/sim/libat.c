/* LiBat BMS: the pack, and a page that shows one module at a time. */
#include "sim/family.h"

#include "util/clock.h"

enum {
    SELECT = 129,
    BUS_ADDRESS = 154,
    MAX_MODULES = 16,
    PAGE_CELLS = 18,
    PAGE_SENSORS = 5,
    NOT_FITTED = 0xFFFF,
    POWER_ON_BIT = 32
};

static int32_t cells_in(const struct sim_device *device, int32_t module)
{
    if (module < 0 || module >= MAX_MODULES || (device->lost_modules >> module & 1) != 0) {
        return 0;
    }
    const int32_t left = device->strings[0].cell_count - module * device->cells_per_module;
    return CLAMP(left, 0, device->cells_per_module);
}

static int32_t shown_module(const struct sim_paging *paging)
{
    return clock_now_ms() < paging->turns_ms ? paging->old_module : paging->module;
}

static void put_pack(const struct sim_device *device, struct sim_window *window)
{
    /* Software, hardware, serial number, bootloader and model. */
    static const uint16_t identity[] = {2, 4, 1, 1, 3, 0, 26, 5, 1184, 7302, 1, 0, 6, 2, 1810};
    for (int32_t i = 0; i < (int32_t)COUNT_OF(identity); i++) {
        sim_put(window, 88 + i, identity[i]);
    }
    const struct sim_string *pack = &device->strings[0];
    const struct sim_range voltages = sim_cell_voltages(pack);
    struct sim_range temperatures = {0};
    for (uint16_t c = 0; c < pack->cell_count; c++) {
        if (c % device->cells_per_module < device->sensors_per_module) {
            sim_range_add(&temperatures, pack->cells[c].temperature_dc);
        }
    }
    sim_put(window, 103, number_divide(voltages.sum, 100));
    sim_put(window, 104, sim_current_da(device, pack->current_ma));
    sim_put(window, 107, number_divide(pack->soc_permille, 10));
    sim_put(window, 108, voltages.low);
    sim_put(window, 109, voltages.high);
    sim_put(window, 110, temperatures.low);
    sim_put(window, 111, temperatures.high);
    const uint64_t status = pack->alarm_bits | UINT64_C(1) << POWER_ON_BIT;
    for (uint8_t i = 0; i < 4; i++) {
        sim_put(window, 117 - i, (uint16_t)(status >> 16 * i));
    }
}

static void put_page(const struct sim_device *device, struct sim_window *window)
{
    const int32_t module = shown_module(&device->paging);
    const int32_t count = cells_in(device, module);
    const int32_t first = module * device->cells_per_module;
    const struct sim_cell *cells = device->strings[0].cells;
    sim_put(window, SELECT, device->paging.select);
    sim_put(window, 130, count);
    for (int32_t i = 0; i < PAGE_CELLS; i++) {
        sim_put(window, 131 + i, i < count ? cells[first + i].voltage_mv : NOT_FITTED);
    }
    for (int32_t i = 0; i < PAGE_SENSORS; i++) {
        const bool is_fitted = i < MIN(count, device->sensors_per_module);
        sim_put(window, 149 + i, is_fitted ? cells[first + i].temperature_dc : NOT_FITTED);
    }
}

static uint8_t read_map(struct sim_device *device, struct sim_window *window)
{
    put_pack(device, window);
    put_page(device, window);
    sim_put(window, BUS_ADDRESS, device->unit);
    return SIM_DONE;
}

static uint8_t select_module(struct sim_device *device, uint16_t value)
{
    const struct sim_switches *switches = &device->switches;
    struct sim_paging *paging = &device->paging;
    const int32_t module = value - switches->select_base;
    const bool is_absent = cells_in(device, module) == 0;
    if (is_absent && switches->absent == SIM_ABSENT_REFUSED) {
        return MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;
    }
    paging->select = value;
    if (!is_absent || switches->absent != SIM_ABSENT_IGNORED) {
        paging->old_module = shown_module(paging);
        paging->module = module;
        paging->turns_ms = clock_now_ms() + switches->page_lag_ms;
    }
    return SIM_DONE;
}

static uint8_t write_register(struct sim_device *device, int32_t address, uint16_t value)
{
    if (address == SELECT) {
        const uint8_t outcome = select_module(device, value);
        const uint8_t every = device->switches.rival_every;
        if (every != 0 && ++device->paging.selects % every == 0) {
            select_module(device, device->switches.select_base);
        }
        return outcome;
    }
    if (address != BUS_ADDRESS) {
        return MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
    }
    if (value < 1 || value > 247) {
        return MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;
    }
    device->unit = (uint8_t)value;
    return SIM_DONE;
}

const struct sim_family sim_libat = {.max_read = 125, .read = read_map, .write = write_register};
