#include "slave/map.h"

#include <string.h>

#include "slave/facts.h"

/* The registers asked for. They start as zeros, which is what a gap reads as. */
struct window {
    const struct site_config *config;
    uint32_t first;
    uint32_t end;
    uint16_t *registers;
};

static void put_word(const struct window *window, uint32_t address, uint16_t word)
{
    if (address >= window->first && address < window->end) {
        window->registers[address - window->first] = word;
    }
}

static inline int32_t value_of(const struct block *block, const struct point *point,
                               const struct facts *facts)
{
    if (point->fact != FACT_METRIC) {
        return facts->values[point->fact];
    }
    const int32_t value = facts->metrics != NULL ? facts->metrics[point->metric] : VALUE_MISSING;
    const uint8_t dropped = (uint8_t)(block->metrics[point->metric].scale - point->decimals);
    return value == VALUE_MISSING || dropped == 0
               ? value
               : (int32_t)number_divide(value, number_power10(dropped));
}

static inline void put_value(const struct window *window, uint32_t address, enum point_type type,
                             int32_t value)
{
    _Static_assert((uint32_t)VALUE_MISSING == 0x80000000, "a missing long is served as it is");
    if (type == POINT_LONG) {
        const bool is_low_first = window->config->word_order == WORD_ORDER_LOW_FIRST;
        put_word(window, address + is_low_first, (uint16_t)((uint32_t)value >> 16));
        put_word(window, address + !is_low_first, (uint16_t)value);
    } else {
        const bool fits = type == POINT_BITS || (value >= INT16_MIN && value <= INT16_MAX);
        put_word(window, address, fits ? (uint16_t)value : 0x8000);
    }
}

static inline void put_block(const struct window *window, const struct block *block, uint32_t start,
                             const struct facts *facts)
{
    for (size_t i = 0; i < block->count; i++) {
        const struct point *point = &block->points[i];
        put_value(window, start + point->offset, point->type, value_of(block, point, facts));
    }
}

static void put_cells(const struct window *window, const struct block *block,
                      const struct string_facts *string)
{
    if (window->end <= block->first) {
        return;
    }
    bool with_alarms = false;
    for (size_t i = 0; i < block->count; i++) {
        with_alarms |= block->points[i].fact != FACT_METRIC;
    }
    const uint32_t first = (MAX(window->first, block->first) - block->first) / block->stride + 1;
    const uint32_t last =
        MIN((window->end - 1 - block->first) / block->stride + 1, string->last_cell);
    struct alarmed_cells alarmed;
    if (with_alarms && first <= last) {
        facts_mark_cells(string, &alarmed);
    }
    for (uint32_t number = first; number <= last; number++) {
        struct facts cell;
        if (facts_of_cell(string, (uint16_t)number, with_alarms ? &alarmed : NULL, &cell)) {
            put_block(window, block, block->first + block->stride * (number - 1), &cell);
        }
    }
}

static void put_sensors(const struct window *window, const struct string_facts *string)
{
    const uint32_t first = layout_sensors.first;
    const uint32_t end = MIN(window->end, first + string->last_sensor);
    for (uint32_t address = MAX(window->first, first); address < end; address++) {
        const int32_t *value = facts_of_sensor(string, (uint16_t)(address - first + 1));
        put_block(window, &layout_sensors, address, &(struct facts){.metrics = value});
    }
}

static bool is_withheld(const struct window *window, const struct facts *facts,
                        uint32_t status_address)
{
    const bool only_status = window->first == status_address && window->end == status_address + 1;
    const bool only_health =
        window->first >= LAYOUT_HEALTH_FIRST && window->end <= LAYOUT_HEALTH_END;
    return !facts->is_fresh && window->config->when_stale == WHEN_STALE_EXCEPTION && !only_status &&
           !only_health;
}

static enum exception check_place(bool is_taken, uint16_t number, const struct window *window,
                                  uint32_t map_end)
{
    if (!is_taken && (number == 0 || number > LAYOUT_ALWAYS_ANSWERED)) {
        return EXCEPTION_NO_SUCH_UNIT;
    }
    return window->end > map_end ? EXCEPTION_ADDRESS : EXCEPTION_NONE;
}

static enum exception read_ups(const struct snapshot *snapshot, uint16_t site, uint16_t number,
                               const struct window *window)
{
    struct ups_view ups;
    const bool is_taken = ups_view_make(&snapshot->model, site, number, snapshot->now_ms, &ups);
    const enum exception exception = check_place(is_taken, number, window, LAYOUT_UPS_END);
    if (exception != EXCEPTION_NONE || !is_taken || ups.presence == PRESENCE_ABSENT) {
        return exception;
    }
    struct facts facts;
    facts_of_ups(snapshot, &ups, &facts);
    if (is_withheld(window, &facts, LAYOUT_UPS_STATUS)) {
        return EXCEPTION_STALE;
    }
    put_block(window, &layout_ups, 0, &facts);
    return EXCEPTION_NONE;
}

static enum exception read_string(const struct snapshot *snapshot, uint16_t site, uint16_t number,
                                  const struct window *window)
{
    const struct device *device = model_string_owner(&snapshot->model, site, number);
    const struct string *string =
        device != NULL ? &device->strings[number - device->strings[0].number] : NULL;
    const enum exception exception = check_place(string != NULL, number, window, LAYOUT_STRING_END);
    if (exception != EXCEPTION_NONE || string == NULL || string->presence == PRESENCE_ABSENT) {
        return exception;
    }
    struct string_facts facts;
    facts_of_string(snapshot, device, string, &facts);
    if (is_withheld(window, &facts.own, LAYOUT_STRING_STATUS)) {
        return EXCEPTION_STALE;
    }
    put_block(window, &layout_string, 0, &facts.own);
    for (size_t i = 0; i < LAYOUT_CELL_BLOCKS; i++) {
        put_cells(window, &layout_cells[i], &facts);
    }
    put_sensors(window, &facts);
    return EXCEPTION_NONE;
}

enum exception map_read(const struct snapshot *snapshot, uint16_t site,
                        const struct site_config *config, struct register_read read,
                        uint16_t *registers)
{
    memset(registers, 0, read.count * sizeof *registers);
    const struct window window = {config, read.address, (uint32_t)read.address + read.count,
                                  registers};
    return read.unit > STRING_UNIT_BASE
               ? read_string(snapshot, site, (uint16_t)(read.unit - STRING_UNIT_BASE), &window)
               : read_ups(snapshot, site, read.unit, &window);
}
