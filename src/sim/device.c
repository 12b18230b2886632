#include "sim/device.h"

#include <stdlib.h>
#include <string.h>

#include "sim/family.h"
#include "util/mem.h"

struct sim_device *sim_device_new(const struct sim_family *family, uint8_t unit,
                                  uint16_t string_count, uint16_t cell_count)
{
    struct sim_device *device = mem_new(1, sizeof *device);
    device->family = family;
    device->unit = unit;
    device->cells_per_module = cell_count;
    device->sensors_per_module = 1;
    device->strings = mem_new(string_count, sizeof *device->strings);
    device->string_count = string_count;
    for (uint16_t s = 0; s < string_count; s++) {
        device->strings[s].ups = 1;
        device->strings[s].cells = mem_new(cell_count, sizeof(struct sim_cell));
        device->strings[s].cell_count = cell_count;
    }
    return device;
}

void sim_device_free(struct sim_device *device)
{
    for (uint16_t s = 0; s < device->string_count; s++) {
        free(device->strings[s].cells);
    }
    free(device->strings);
    free(device);
}

bool sim_window_touches(const struct sim_window *window, int32_t first, int32_t count)
{
    return MAX(first, window->first) < MIN(first + count, window->first + window->count);
}

void sim_put(struct sim_window *window, int32_t address, int64_t value)
{
    if (sim_window_touches(window, address, 1)) {
        window->words[address - window->first] = (uint16_t)value;
        window->is_documented[address - window->first] = true;
    }
}

void sim_put_long(struct sim_window *window, int32_t address, int64_t value)
{
    const int32_t high_at = window->order == WORD_ORDER_HIGH_FIRST ? 0 : 1;
    sim_put(window, address + high_at, (uint32_t)value >> 16);
    sim_put(window, address + 1 - high_at, value);
}

int64_t sim_current_da(const struct sim_device *device, int64_t current_ma)
{
    return number_divide(device->switches.discharge_is_positive ? -current_ma : current_ma, 100);
}

static enum word_order order_of(const struct sim_device *device)
{
    const bool is_high_first = device->family->order == WORD_ORDER_HIGH_FIRST;
    return is_high_first != device->switches.swaps_longs ? WORD_ORDER_HIGH_FIRST
                                                         : WORD_ORDER_LOW_FIRST;
}

static bool reads_with(const struct sim_device *device, uint8_t function)
{
    if (function != MODBUS_FC_READ_HOLDING_REGISTERS &&
        function != MODBUS_FC_READ_INPUT_REGISTERS) {
        return false;
    }
    return device->family->has_two_maps ||
           device->switches.uses_input_registers == (function == MODBUS_FC_READ_INPUT_REGISTERS);
}

static uint8_t serve_read(struct sim_device *device, const struct sim_request *request,
                          uint16_t words[SIM_MAX_WORDS])
{
    const struct sim_switches *switches = &device->switches;
    if (request->count == 0 || request->count > device->family->max_read) {
        return MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;
    }
    memset(words, 0, request->count * sizeof *words);
    struct sim_window window = {.unit = request->unit,
                                .function = request->function,
                                .first = request->address - switches->address_offset,
                                .count = request->count,
                                .order = order_of(device),
                                .words = words};
    for (size_t i = 0; i < COUNT_OF(switches->lacks); i++) {
        if (sim_window_touches(&window, switches->lacks[i].first, switches->lacks[i].count)) {
            return MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
        }
    }
    const uint8_t outcome = device->family->read(device, &window);
    for (uint16_t i = 0; outcome == SIM_DONE && i < window.count; i++) {
        if (!window.is_documented[i]) {
            return switches->gap_exception;
        }
    }
    return outcome;
}

uint8_t sim_device_serve(struct sim_device *device, const struct sim_request *request,
                         uint16_t words[SIM_MAX_WORDS])
{
    const struct sim_family *family = device->family;
    const bool is_addressed = family->hears != NULL ? family->hears(device, request->unit)
                                                    : request->unit == device->unit;
    if (device->is_unplugged || !is_addressed) {
        return SIM_SILENCE;
    }
    if (reads_with(device, request->function)) {
        return serve_read(device, request, words);
    }
    if (request->function == MODBUS_FC_WRITE_SINGLE_REGISTER && family->write != NULL) {
        return family->write(device, request->address - device->switches.address_offset,
                             request->value);
    }
    return MODBUS_EXCEPTION_ILLEGAL_FUNCTION;
}
