#include "slave/map.h"

#include <string.h>

#include "slave/facts.h"

/* The registers asked for. They start as zeros, which is what a gap reads as. */
struct window {
    bool is_low_first;
    bool withholds_stale;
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

/* From the model's unit to the served one. */
static inline void scale(const struct point_block *block, const struct point *point,
                         int32_t *values, size_t count)
{
    const int32_t places =
        point->fact == FACT_METRIC ? block->metrics[point->metric].scale - point->decimals : 0;
    for (size_t i = 0; i < count && places != 0; i++) {
        if (values[i] != VALUE_MISSING) {
            values[i] = (int32_t)number_divide(values[i], number_power10((uint8_t)places));
        }
    }
}

static inline uint16_t word_of(enum point_type type, int32_t value)
{
    return value == (int16_t)value || type == POINT_BITS ? (uint16_t)value : 0x8000;
}

static inline void put_value(const struct window *window, enum point_type type, uint32_t address,
                             int32_t value)
{
    _Static_assert((uint32_t)VALUE_MISSING == 0x80000000, "a missing long is served as it is");
    if (type == POINT_LONG) {
        put_word(window, address + window->is_low_first, (uint16_t)((uint32_t)value >> 16));
        put_word(window, address + !window->is_low_first, (uint16_t)value);
    } else {
        put_word(window, address, word_of(type, value));
    }
}

static void put_block(const struct window *window, const struct point_block *block,
                      const struct facts *facts)
{
    for (const struct point *point = block->points; point < block->points + block->count; point++) {
        int32_t value =
            point->fact == FACT_METRIC ? facts->metrics[point->metric] : facts->values[point->fact];
        scale(block, point, &value, 1);
        put_value(window, point->type, point->offset, value);
    }
}

/* One point of neighbouring cells or sensors, the first of which is at `address`. */
static void put_column(struct window window, const struct point_block *block,
                       const struct point *point, uint32_t address, int32_t *values, size_t count)
{
    const enum point_type type = point->type;
    scale(block, point, values, count);
    if (block->stride == 1) {
        /* These all lie in the window, and the compiler does several at a time. */
        uint16_t *registers = &window.registers[address - window.first];
        for (size_t i = 0; i < count; i++) {
            registers[i] = word_of(type, values[i]);
        }
        return;
    }
    for (uint32_t i = 0; i < count; i++) {
        put_value(&window, type, address + block->stride * i, values[i]);
    }
}

/* The cells or sensors of a block that reach into the window. */
struct overlap {
    uint16_t first;
    size_t count;
    uint32_t address;
};

static struct overlap overlap_of(const struct window *window, const struct point_block *block,
                                 uint16_t most)
{
    if (window->end <= block->first ||
        window->first >= block->first + block->stride * (uint32_t)most) {
        return (struct overlap){0};
    }
    const uint32_t skipped = (MAX(window->first, block->first) - block->first) / block->stride;
    const uint32_t last = MIN((window->end - 1 - block->first) / block->stride + 1, most);
    return (struct overlap){(uint16_t)(skipped + 1), last - skipped,
                            block->first + block->stride * skipped};
}

static void put_cells(const struct window *window, const struct point_block *block,
                      const struct string_facts *string)
{
    const struct overlap cells = overlap_of(window, block, string->last_cell);
    for (size_t i = 0; i < block->count && cells.count > 0; i++) {
        const struct point *point = &block->points[i];
        int32_t values[FRAME_MAX_REGISTERS];
        facts_of_cells(string, point, cells.first, cells.count, values);
        put_column(*window, block, point, cells.address + point->offset, values, cells.count);
    }
}

static void put_sensors(const struct window *window, const struct string_facts *string)
{
    const struct overlap sensors = overlap_of(window, &layout_sensors, string->last_sensor);
    int32_t values[FRAME_MAX_REGISTERS];
    for (size_t i = 0; i < sensors.count; i++) {
        values[i] = facts_of_sensor(string, (uint16_t)(sensors.first + i));
    }
    if (sensors.count > 0) {
        put_column(*window, &layout_sensors, layout_sensors.points, sensors.address, values,
                   sensors.count);
    }
}

static bool is_withheld(const struct window *window, const struct facts *facts,
                        uint32_t status_address)
{
    const bool only_status = window->first == status_address && window->end == status_address + 1;
    const bool only_health =
        window->first >= LAYOUT_HEALTH_FIRST && window->end <= LAYOUT_HEALTH_END;
    return !facts->is_fresh && window->withholds_stale && !only_status && !only_health;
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
    put_block(window, &layout_ups, &facts);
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
        put_block(window, &layout_string, &facts.own);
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
    const struct window window = {config->word_order == WORD_ORDER_LOW_FIRST,
                                  config->when_stale == WHEN_STALE_EXCEPTION, read.address,
                                  (uint32_t)read.address + read.count, registers};
    return read.unit > STRING_UNIT_BASE
               ? read_string(snapshot, site, (uint16_t)(read.unit - STRING_UNIT_BASE), &window)
               : read_ups(snapshot, site, read.unit, &window);
}
