#include "slave/facts.h"

#include "alarm/query.h"
#include "model/fresh.h"

/* The nearest bit for each kind of alarm. A kind with none shows in the status and the counts. */
static const uint16_t string_bits[ALARM_KINDS] = {
    [KIND_CHARGE_CURRENT] = 1 << 0, [KIND_DISCHARGE_CURRENT] = 1 << 1, [KIND_VOLTAGE_HIGH] = 1 << 2,
    [KIND_VOLTAGE_LOW] = 1 << 3,    [KIND_SOC_LOW] = 1 << 4,           [KIND_SOH_LOW] = 1 << 5,
    [KIND_CURRENT_SENSOR] = 1 << 6,
};

static const uint16_t cell_bits[ALARM_KINDS] = {
    [KIND_VOLTAGE_HIGH] = 1 << 0, [KIND_VOLTAGE_LOW] = 1 << 1, [KIND_RESISTANCE_HIGH] = 1 << 2,
    [KIND_SOC_LOW] = 1 << 3,      [KIND_SOH_LOW] = 1 << 4,     [KIND_TEMPERATURE_HIGH] = 1 << 5,
};

static bool is_native(const struct flag_table *table)
{
    return table != NULL && table->is_native;
}

/* Any 16 bits fit a signed register, however the driver read them. */
static int32_t unchanged(int32_t native)
{
    return (int16_t)native;
}

static int32_t alarm_bits_of(struct flag_word word, const struct tally *tally,
                             const uint16_t nearest[ALARM_KINDS])
{
    /* A native word already holds the device's own alarms. */
    const bool is_own = is_native(word.table);
    int32_t bits = is_own ? (uint16_t)word.bits : 0;
    for (uint32_t kinds = is_own ? tally->limit_kinds : tally->active_kinds; kinds != 0;
         kinds &= kinds - 1) {
        bits |= nearest[__builtin_ctz(kinds)];
    }
    return bits;
}

static int32_t status_of(bool is_fresh, int32_t native_status, bool is_in_error)
{
    if (is_fresh && native_status != VALUE_MISSING) {
        return unchanged(native_status);
    }
    return is_fresh && !is_in_error ? STATUS_OK : STATUS_ERROR;
}

static bool is_critical(const struct tally *tally)
{
    return tally->worst_active == SEVERITY_CRITICAL;
}

/* Of a string or a cell. Only our own limits overrule what the device says of itself. */
static int32_t status_by_alarms(bool is_fresh, int32_t native_status, const struct tally *tally)
{
    return tally->worst_limit == SEVERITY_CRITICAL
               ? STATUS_ERROR
               : status_of(is_fresh, native_status, is_critical(tally));
}

static int32_t state_of(const struct reading *reading)
{
    static const uint8_t codes[STATES] = {
        [STATE_FLOAT] = 0, [STATE_CHARGING] = 1, [STATE_EQUALIZING] = 1, [STATE_DISCHARGING] = 2,
        [STATE_IDLE] = 3,  [STATE_OPEN] = 5,     [STATE_ABNORMAL] = 5,   [STATE_UNKNOWN] = 5,
    };
    return reading->native_state != VALUE_MISSING ? unchanged(reading->native_state)
                                                  : codes[reading->state];
}

static void set_health(struct facts *facts, int64_t read_ms, int64_t now_ms,
                       const struct tally *tally)
{
    const int64_t age_s = read_ms == NEVER ? INT16_MAX : (now_ms - read_ms) / 1000;
    facts->values[FACT_AGE_S] = (int32_t)CLAMP(age_s, 0, INT16_MAX);
    facts->values[FACT_ACTIVE_ALARMS] = (int32_t)MIN(tally->active, INT16_MAX);
    facts->values[FACT_UNACKED_ALARMS] = (int32_t)MIN(tally->unacked, INT16_MAX);
    facts->values[FACT_IS_STALE] = !facts->is_fresh;
    facts->values[FACT_SEVERITY] = (int32_t)tally->worst_active;
}

void facts_of_string(const struct snapshot *snapshot, const struct device *device,
                     const struct string *string, struct string_facts *facts)
{
    const struct reading *reading = &string->reading;
    const struct tally tally = tally_string(&snapshot->model, &snapshot->alarms, device, string);
    const bool was_read = reading->read_ms != NEVER;
    const bool is_fresh = reading_is_fresh(device, reading, snapshot->now_ms);
    *facts = (struct string_facts){
        .snapshot = snapshot,
        .device = device,
        .string = string,
        /* Until the count is known any cell may exist, and zeros would pass for its values. */
        .last_cell = was_read ? string->cell_count : STRING_MAX_CELLS,
        .last_sensor = was_read ? MIN(string->sensor_count, STRING_MAX_CELLS) : STRING_MAX_CELLS,
        .cells_fresh_from_ms =
            is_fresh ? MAX(snapshot->now_ms - cell_stale_after_ms(device), NEVER + 1) : INT64_MAX,
        .own = {.is_fresh = is_fresh, .metrics = reading->values},
    };
    int32_t *values = facts->own.values;
    values[FACT_UPS_NUMBER] =
        was_read || string->ups_index != 0 ? string_ups_number(device, string) : VALUE_MISSING;
    values[FACT_STATUS] = status_by_alarms(is_fresh, reading->native_status, &tally);
    values[FACT_STATE] = was_read ? state_of(reading) : VALUE_MISSING;
    values[FACT_ALARM_BITS] = alarm_bits_of(reading->words[0], &tally, string_bits);
    values[FACT_CELL_COUNT] = was_read ? string->cell_count : VALUE_MISSING;
    for (size_t i = 0; i < 4; i++) {
        values[FACT_OWN_WORD + i] = (uint16_t)(reading->own_alarm_word >> (48 - 16 * i));
    }
    set_health(&facts->own, reading->read_ms, snapshot->now_ms, &tally);
}

/* Neighbouring cells that the model has, and where a value for each goes. */
struct stretch {
    const struct string_facts *owner;
    const struct cell *cells;
    uint16_t first;
    size_t count;
    int32_t *values;
};

static bool is_cell_fresh(const struct cell *cell, int64_t fresh_from_ms)
{
    return cell->presence == PRESENCE_PRESENT && cell->read_ms >= fresh_from_ms;
}

static void read_metric(struct stretch stretch, uint8_t metric)
{
    /* A stale string says so itself. In a fresh one, nothing else would warn a reader of the packed
     * blocks of an old value. */
    const bool shows_old = !stretch.owner->own.is_fresh;
    const int64_t fresh_from_ms = stretch.owner->cells_fresh_from_ms;
    for (size_t i = 0; i < stretch.count; i++) {
        const struct cell *cell = &stretch.cells[i];
        if (is_cell_fresh(cell, fresh_from_ms)) {
            stretch.values[i] = cell->values[metric];
        } else if (cell->presence == PRESENCE_ABSENT) {
            stretch.values[i] = 0;
        } else {
            stretch.values[i] = shows_old ? cell->values[metric] : VALUE_MISSING;
        }
    }
}

static int32_t cell_status(const struct string_facts *owner, const struct cell *cell,
                           const struct tally *tally)
{
    return status_by_alarms(is_cell_fresh(cell, owner->cells_fresh_from_ms), cell->native_status,
                            tally);
}

/* The status or the alarm bits, as if no alarm were listed. */
static void read_calm(struct stretch stretch, enum fact fact)
{
    const uint16_t own_bits = is_native(stretch.owner->string->cell_flags) ? UINT16_MAX : 0;
    for (size_t i = 0; i < stretch.count && fact == FACT_ALARM_BITS; i++) {
        const struct cell *cell = &stretch.cells[i];
        stretch.values[i] = cell->presence == PRESENCE_ABSENT ? 0 : cell->alarm_bits & own_bits;
    }
    for (size_t i = 0; i < stretch.count && fact == FACT_STATUS; i++) {
        const struct cell *cell = &stretch.cells[i];
        stretch.values[i] = cell->presence == PRESENCE_ABSENT
                                ? STATUS_DISABLED
                                : cell_status(stretch.owner, cell, &(struct tally){0});
    }
}

static void read_alarmed(struct stretch stretch, enum fact fact, uint16_t number)
{
    const struct string_facts *owner = stretch.owner;
    const struct cell *cell = &stretch.cells[number - stretch.first];
    if (cell->presence != PRESENCE_ABSENT) {
        const struct tally tally = tally_cell(&owner->snapshot->model, &owner->snapshot->alarms,
                                              owner->device, owner->string, number);
        const struct flag_word word = {owner->string->cell_flags, cell->alarm_bits};
        stretch.values[number - stretch.first] = fact == FACT_STATUS
                                                     ? cell_status(owner, cell, &tally)
                                                     : alarm_bits_of(word, &tally, cell_bits);
    }
}

/* Whether the cell's own registers say all that there is to this alarm. */
static bool is_told_by_cell(const struct string *string, const struct alarm *alarm)
{
    return alarm->place.cell != 0 && alarm->source != SOURCE_LIMIT &&
           is_native(string->cell_flags) &&
           string->cells[alarm->place.cell - 1].native_status != VALUE_MISSING;
}

/* Goes by the string's alarms, which are few, and not by its cells. */
static void add_alarms(struct stretch stretch, enum fact fact)
{
    const struct string_facts *owner = stretch.owner;
    const struct alarms *alarms = &owner->snapshot->alarms;
    struct place place = {.device = (uint16_t)(owner->device - owner->snapshot->model.devices),
                          .string = owner->string->index};
    size_t at = alarms_seek(alarms, place);
    place.cell = (uint16_t)(stretch.first + stretch.count);
    const size_t end = alarms_seek(alarms, place);
    for (uint16_t next = stretch.first; at < end; at++) {
        const struct alarm *alarm = &alarms->items[at];
        if (alarm->is_active && !is_told_by_cell(owner->string, alarm)) {
            /* One on a module may concern any cell. */
            const bool is_on_module = alarm->place.cell == 0 && alarm->place.module != 0;
            const uint16_t last = is_on_module ? place.cell - 1 : alarm->place.cell;
            for (next = MAX(next, alarm->place.cell); next <= last; next++) {
                read_alarmed(stretch, fact, next);
            }
        }
    }
}

void facts_of_cells(const struct string_facts *owner, const struct point *point, uint16_t first,
                    size_t count, int32_t *values)
{
    const struct string *string = owner->string;
    const size_t known = first > string->cell_count ? 0 : string->cell_count - first + 1U;
    for (size_t i = known; i < count; i++) {
        static const int32_t unread[FACTS] = {
            [FACT_METRIC] = VALUE_MISSING, [FACT_STATUS] = STATUS_ERROR};
        values[i] = unread[point->fact];
    }
    if (known == 0) {
        return;
    }
    const struct stretch stretch = {owner, &string->cells[first - 1], first, MIN(known, count),
                                    values};
    if (point->fact == FACT_METRIC) {
        read_metric(stretch, point->metric);
    } else {
        read_calm(stretch, point->fact);
        add_alarms(stretch, point->fact);
    }
}

int32_t facts_of_sensor(const struct string_facts *owner, uint16_t number)
{
    const struct sensor *sensor =
        number <= owner->string->sensor_count ? &owner->string->sensors[number - 1] : NULL;
    return sensor != NULL && (sensor->read_ms >= owner->cells_fresh_from_ms || !owner->own.is_fresh)
               ? sensor->temperature_dc
               : VALUE_MISSING;
}

static bool any_string_in_error(const struct snapshot *snapshot, const struct ups_view *ups)
{
    for (uint16_t i = 0; i < ups->member_count; i++) {
        struct string_facts member;
        facts_of_string(snapshot, ups->members[i].device, ups->members[i].string, &member);
        if (member.own.values[FACT_STATUS] == STATUS_ERROR) {
            return true;
        }
    }
    return false;
}

void facts_of_ups(const struct snapshot *snapshot, const struct ups_view *ups, struct facts *facts)
{
    const struct tally tally = tally_ups(&snapshot->model, &snapshot->alarms, ups);
    const int32_t native = ups->reported != NULL ? ups->reported->native_status : VALUE_MISSING;
    /* The tally also covers a parallel device that never answered, and so has no string yet. */
    const bool is_in_error =
        native == VALUE_MISSING &&
        ((!ups->device->is_gateway && is_critical(&tally)) || any_string_in_error(snapshot, ups));
    *facts = (struct facts){.is_fresh = ups->is_fresh, .metrics = ups->values};
    facts->values[FACT_STATUS] = status_of(ups->is_fresh, native, is_in_error);
    set_health(facts, ups->read_ms, snapshot->now_ms, &tally);
}
