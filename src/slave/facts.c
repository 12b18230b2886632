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
        .cells_fresh_from_ms = MAX(snapshot->now_ms - cell_stale_after_ms(device), NEVER + 1),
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

/* The cells of a string that an active alarm may concern. Only they need a search of the list. */
struct alarmed_cells {
    /* Cell c is at [c]. [0] is set by an alarm on any module. */
    bool is_marked[STRING_MAX_CELLS + 1];
};

static void mark_cells(const struct string_facts *owner, struct alarmed_cells *alarmed)
{
    const struct alarms *alarms = &owner->snapshot->alarms;
    struct place place = {.device = (uint16_t)(owner->device - owner->snapshot->model.devices),
                          .string = owner->string->index};
    const size_t first = alarms_seek(alarms, place);
    place.string++;
    const size_t end = alarms_seek(alarms, place);
    const bool is_own = is_native(owner->string->cell_flags);
    *alarmed = (struct alarmed_cells){0};
    for (size_t at = first; at < end; at++) {
        const struct alarm *alarm = &alarms->items[at];
        const uint16_t cell = alarm->place.cell;
        if (!alarm->is_active || cell > owner->string->cell_count) {
            continue;
        }
        if (cell == 0) {
            alarmed->is_marked[0] |= alarm->place.module != 0;
        } else if (alarm->source == SOURCE_LIMIT || !is_own ||
                   owner->string->cells[cell - 1].native_status == VALUE_MISSING) {
            /* Otherwise the cell's own registers say it all. */
            alarmed->is_marked[cell] = true;
        }
    }
}

static void set_cell_alarms(const struct string_facts *owner, uint16_t number, bool is_marked,
                            struct facts *facts)
{
    const struct cell *cell = &owner->string->cells[number - 1];
    const struct flag_word word = {owner->string->cell_flags, cell->alarm_bits};
    if (!is_marked) {
        facts->values[FACT_STATUS] = status_of(facts->is_fresh, cell->native_status, false);
        facts->values[FACT_ALARM_BITS] = is_native(word.table) ? cell->alarm_bits : 0;
        return;
    }
    const struct tally tally = tally_cell(&owner->snapshot->model, &owner->snapshot->alarms,
                                          owner->device, owner->string, number);
    facts->values[FACT_STATUS] = status_by_alarms(facts->is_fresh, cell->native_status, &tally);
    facts->values[FACT_ALARM_BITS] = alarm_bits_of(word, &tally, cell_bits);
}

void facts_of_cells(const struct string_facts *owner, uint32_t first, size_t count,
                    bool with_alarms, struct facts *cells)
{
    const struct cell *const all = owner->string->cells;
    const size_t known = owner->string->cell_count;
    const bool is_string_fresh = owner->own.is_fresh;
    struct alarmed_cells alarmed;
    if (with_alarms) {
        mark_cells(owner, &alarmed);
    }
    struct facts *facts = cells;
    for (size_t number = first; number < first + count; number++, facts++) {
        if (number > known) {
            *facts = (struct facts){.values[FACT_STATUS] = STATUS_ERROR};
            continue;
        }
        const struct cell *cell = &all[number - 1];
        facts->is_absent = cell->presence == PRESENCE_ABSENT;
        facts->is_fresh = cell->presence == PRESENCE_PRESENT && is_string_fresh &&
                          cell->read_ms >= owner->cells_fresh_from_ms;
        /* In a fresh string, nothing else would warn a reader of the packed blocks of an old
         * value. */
        facts->metrics = facts->is_fresh || !is_string_fresh ? cell->values : NULL;
        if (with_alarms) {
            set_cell_alarms(owner, (uint16_t)number,
                            alarmed.is_marked[0] || alarmed.is_marked[number], facts);
        }
    }
}

const int32_t *facts_of_sensor(const struct string_facts *owner, uint16_t number)
{
    const struct sensor *sensor =
        number <= owner->string->sensor_count ? &owner->string->sensors[number - 1] : NULL;
    return sensor != NULL && (sensor->read_ms >= owner->cells_fresh_from_ms || !owner->own.is_fresh)
               ? &sensor->temperature_dc
               : NULL;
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
