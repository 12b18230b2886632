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

/* What a metric is divided by to be served. */
static int64_t divisor_of(const struct block *block, const struct point *point)
{
    return point->fact == FACT_METRIC
               ? number_power10((uint8_t)(block->metrics[point->metric].scale - point->decimals))
               : 1;
}

static inline int32_t value_of(const struct point *point, int64_t divisor,
                               const struct facts *facts)
{
    if (point->fact != FACT_METRIC) {
        return facts->values[point->fact];
    }
    const int32_t value = facts->metrics != NULL ? facts->metrics[point->metric] : VALUE_MISSING;
    return divisor == 1 || value == VALUE_MISSING ? value : (int32_t)number_divide(value, divisor);
}

static inline uint16_t word_of(enum point_type type, int32_t value)
{
    return value == (int16_t)value || type == POINT_BITS ? (uint16_t)value : 0x8000;
}

static void put_block(const struct window *window, const struct block *block, uint32_t start,
                      const struct facts *facts)
{
    _Static_assert((uint32_t)VALUE_MISSING == 0x80000000, "a missing long is served as it is");
    const bool is_low_first = window->config->word_order == WORD_ORDER_LOW_FIRST;
    for (const struct point *point = block->points; point < block->points + block->count; point++) {
        const uint32_t address = start + point->offset;
        const int32_t value = value_of(point, divisor_of(block, point), facts);
        if (point->type == POINT_LONG) {
            put_word(window, address + is_low_first, (uint16_t)((uint32_t)value >> 16));
            put_word(window, address + !is_low_first, (uint16_t)value);
        } else {
            put_word(window, address, word_of(point->type, value));
        }
    }
}

/* For a block of one register a cell. A read holds 125 of them, so what they share is done once. */
static void put_packed(uint16_t *registers, const struct block *block, const struct facts *cells,
                       size_t count)
{
    const struct point point = block->points[0];
    const int64_t divisor = divisor_of(block, &point);
    for (size_t i = 0; i < count; i++) {
        if (!cells[i].is_absent) {
            registers[i] = word_of(point.type, value_of(&point, divisor, &cells[i]));
        }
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
    if (first > last) {
        return;
    }
    const uint32_t count = last - first + 1;
    const uint32_t start = block->first + block->stride * (first - 1);
    struct facts cells[FRAME_MAX_REGISTERS];
    facts_of_cells(string, first, count, with_alarms, cells);
    if (block->stride == 1) {
        put_packed(&window->registers[start - window->first], block, cells, count);
        return;
    }
    for (uint32_t i = 0; i < count; i++) {
        if (!cells[i].is_absent) {
            put_block(window, block, start + block->stride * i, &cells[i]);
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
    if (window->first < layout_cells[0].first) {
        put_block(window, &layout_string, 0, &facts.own);
    }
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
