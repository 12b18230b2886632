#include "alarm/watch.h"

#include "model/fresh.h"
#include "util/text.h"

enum {
    WORD_BITS = 64
};

/* Whose values explain an alarm: a reading's or a cell's. */
struct subject {
    struct place place;
    const int32_t *values;
};

static char *explain(const struct subject *subject, enum alarm_kind kind, char *out)
{
    static const struct {
        enum alarm_kind kind;
        enum battery_metric battery;
        enum cell_metric cell;
    } evidence[] = {
        {KIND_CHARGE_CURRENT, BATTERY_CURRENT_MA, CELL_METRICS},
        {KIND_DISCHARGE_CURRENT, BATTERY_CURRENT_MA, CELL_METRICS},
        {KIND_VOLTAGE_HIGH, BATTERY_VOLTAGE_MV, CELL_VOLTAGE_MV},
        {KIND_VOLTAGE_LOW, BATTERY_VOLTAGE_MV, CELL_VOLTAGE_MV},
        {KIND_SOC_LOW, BATTERY_SOC_PERMILLE, CELL_SOC_PERMILLE},
        {KIND_SOH_LOW, BATTERY_SOH_PERMILLE, CELL_SOH_PERMILLE},
        {KIND_RESISTANCE_HIGH, BATTERY_METRICS, CELL_RESISTANCE_UOHM},
        {KIND_TEMPERATURE_HIGH, BATTERY_METRICS, CELL_TEMPERATURE_DC},
    };
    const bool is_cell = subject->place.cell != 0;
    const struct metric *metrics = is_cell ? cell_metrics : battery_metrics;
    const size_t count = is_cell ? CELL_METRICS : BATTERY_METRICS;
    for (size_t i = 0; i < COUNT_OF(evidence); i++) {
        const size_t at = is_cell ? (size_t)evidence[i].cell : (size_t)evidence[i].battery;
        if (evidence[i].kind == kind && at < count && subject->values[at] != VALUE_MISSING) {
            return metric_text(&metrics[at], subject->values[at], out);
        }
    }
    return text_copy(out, METRIC_TEXT_SIZE, "");
}

char *watch_value_now(const struct device *device, const struct alarm *alarm,
                      char out[METRIC_TEXT_SIZE])
{
    const struct place place = alarm->place;
    const struct string *string = place.string != 0 ? &device->strings[place.string - 1] : NULL;
    struct subject subject = {place, NULL};
    if (string != NULL && place.cell != 0) {
        subject.values =
            place.cell <= string->cell_count ? string->cells[place.cell - 1].values : NULL;
    } else if (string != NULL) {
        subject.values = string->reading.values;
    } else if (place.ups != 0) {
        subject.values = device->ups[place.ups - 1].reading.values;
    }
    return subject.values != NULL ? explain(&subject, alarm->condition.name.kind, out)
                                  : text_copy(out, METRIC_TEXT_SIZE, "");
}

static void report_one(const struct watch *watch, struct place place, enum alarm_source source,
                       bool holds, const struct condition *condition)
{
    alarms_report(watch->alarms, place, (uint8_t)source, condition, holds ? 1 : 0, watch->wall_ms);
}

/* Returns the kinds that are set, a bit each. */
static uint32_t watch_word(const struct watch *watch, const struct subject *subject, size_t slot,
                           struct flag_word word)
{
    /* A word that was not given says nothing, so its alarms stay as they are. */
    if (word.table == NULL) {
        return 0;
    }
    struct condition conditions[WORD_BITS];
    size_t count = 0;
    uint32_t kinds = 0;
    for (uint8_t bit = 0; bit < word.table->width; bit++) {
        if (!flag_is_set(word.bits, bit)) {
            continue;
        }
        struct condition *condition = &conditions[count];
        flag_describe(word.table, bit, &condition->name);
        const enum alarm_kind kind = condition->name.kind;
        const bool is_elsewhere = bit < word.table->count && word.table->flags[bit].is_about_a_cell;
        explain(subject, is_elsewhere ? KIND_OTHER : kind, condition->value);
        kinds |= 1U << kind;
        count += condition->name.severity != SEVERITY_NONE ? 1 : 0;
    }
    alarms_report(watch->alarms, subject->place, (uint8_t)(SOURCE_WORD + slot), conditions, count,
                  watch->wall_ms);
    return kinds;
}

static void watch_status(const struct watch *watch, struct place place, int32_t status)
{
    struct condition condition = {{"status_error", "status error", SEVERITY_CRITICAL, KIND_OTHER},
                                  ""};
    const bool is_bad = status != VALUE_MISSING && status != STATUS_OK;
    if (is_bad && status != STATUS_ERROR) {
        text_format(condition.name.code, sizeof condition.name.code, "status_%d", status);
        text_format(condition.name.text, sizeof condition.name.text, "status %d (meaning unknown)",
                    status);
    }
    report_one(watch, place, SOURCE_STATUS, is_bad, &condition);
}

static void watch_reading(const struct watch *watch, struct place place,
                          const struct reading *reading)
{
    static const struct condition abnormal = {
        {"state_abnormal", "abnormal state", SEVERITY_CRITICAL, KIND_OTHER}, ""};
    const struct subject subject = {place, reading->values};
    for (size_t slot = 0; slot < READING_WORDS; slot++) {
        watch_word(watch, &subject, slot, reading->words[slot]);
    }
    watch_status(watch, place, reading->native_status);
    report_one(watch, place, SOURCE_STATE, reading->state == STATE_ABNORMAL, &abnormal);
}

void watch_ups(const struct watch *watch, const struct ups *ups)
{
    watch_reading(watch, (struct place){.device = watch->position, .ups = ups->index},
                  &ups->reading);
}

void watch_string(const struct watch *watch, const struct string *string)
{
    watch_reading(watch, (struct place){.device = watch->position, .string = string->index},
                  &string->reading);
}

void watch_cell(const struct watch *watch, const struct string *string, uint16_t number,
                const struct cell *before)
{
    static const struct condition dead = {
        {"zero_voltage", "fitted cell reads 0 V", SEVERITY_CRITICAL, KIND_VOLTAGE_LOW}, "0.000 V"};
    const struct cell *cell = &string->cells[number - 1];
    const struct subject subject = {
        {.device = watch->position, .string = string->index, .cell = number}, cell->values};
    const uint32_t kinds =
        watch_word(watch, &subject, 0, (struct flag_word){string->cell_flags, cell->alarm_bits});
    watch_status(watch, subject.place, cell->native_status);

    /* One wild reading after a good one is not enough, and the device's own alarm comes first. */
    const bool is_dead = cell->values[CELL_VOLTAGE_MV] == 0 &&
                         (before->read_ms == NEVER || before->values[CELL_VOLTAGE_MV] == 0);
    report_one(watch, subject.place, SOURCE_VALUE, is_dead && (kinds & 1U << KIND_VOLTAGE_LOW) == 0,
               &dead);
}

static const struct condition no_contact = {
    {"no_contact", "no contact", SEVERITY_CRITICAL, KIND_OTHER}, ""};

/* What holds a part, and how long the part may stay silent while its holder answers. Measuring by
 * the holder's answers, not by the clock, gives one alarm for a pulled cable. */
struct holder {
    int64_t answered_ms;
    int64_t answering_since_ms;
    int64_t limit_ms;
    bool is_final;
};

enum verdict {
    VERDICT_HEARD,
    VERDICT_TOO_EARLY,
    VERDICT_LOST
};

static enum verdict judge(const struct holder *holder, int64_t read_ms)
{
    if (holder->answered_ms - MAX(read_ms, holder->answering_since_ms) > holder->limit_ms ||
        (holder->is_final && read_ms == NEVER)) {
        return VERDICT_LOST;
    }
    return read_ms != NEVER && holder->answered_ms - read_ms <= holder->limit_ms
               ? VERDICT_HEARD
               : VERDICT_TOO_EARLY;
}

static void report_contact(const struct watch *watch, struct place place, enum verdict verdict)
{
    if (verdict != VERDICT_TOO_EARLY) {
        report_one(watch, place, SOURCE_CONTACT, verdict == VERDICT_LOST, &no_contact);
    }
}

static void watch_cell_contact(const struct watch *watch, const struct string *string,
                               bool is_final)
{
    const struct holder holder = {string->reading.read_ms, string->fresh_since_ms,
                                  cell_stale_after_ms(watch->device), is_final};
    /* A cell that is stale only because the sweep is held up elsewhere has not failed to answer. */
    struct holder sweep = holder;
    sweep.answered_ms = string->swept_ms;
    enum verdict worst = VERDICT_HEARD;
    for (uint16_t number = 1; number <= string->cell_count; number++) {
        const struct cell *cell = &string->cells[number - 1];
        struct place place = {.device = watch->position, .string = string->index};
        if (cell->presence == PRESENCE_PRESENT) {
            const enum verdict verdict = judge(&holder, cell->read_ms);
            const bool is_unasked =
                verdict == VERDICT_LOST && judge(&sweep, cell->read_ms) != VERDICT_LOST;
            worst = MAX(worst, is_unasked ? VERDICT_TOO_EARLY : verdict);
        }
        /* A module has one alarm, settled at its last cell. */
        if (cell->module == NO_MODULE) {
            place.cell = number;
        } else if (number == string->cell_count || cell[1].module != cell->module) {
            place.module = (uint16_t)(cell->module + 1);
        } else {
            continue;
        }
        report_contact(watch, place, worst);
        worst = VERDICT_HEARD;
    }
}

void watch_contact(const struct watch *watch, bool is_final)
{
    const struct device *device = watch->device;
    const struct holder clock = {watch->now_ms, device->started_ms, device->stale_after_ms,
                                 is_final};
    report_contact(watch, (struct place){.device = watch->position},
                   judge(&clock, device->contact.answered_ms));
    if (!device_is_online(device, watch->now_ms)) {
        return;
    }

    const struct holder holder = {device->contact.answered_ms, device->contact.online_since_ms,
                                  device->stale_after_ms, is_final};
    for (uint16_t i = 0; i < device->ups_count; i++) {
        const struct ups *ups = &device->ups[i];
        if (ups->presence == PRESENCE_PRESENT) {
            report_contact(watch, (struct place){.device = watch->position, .ups = ups->index},
                           judge(&holder, ups->reading.read_ms));
        }
    }
    for (uint16_t i = 0; i < device->string_count; i++) {
        const struct string *string = &device->strings[i];
        if (string->presence == PRESENCE_PRESENT) {
            report_contact(watch,
                           (struct place){.device = watch->position, .string = string->index},
                           judge(&holder, string->reading.read_ms));
        }
        if (reading_is_fresh(device, &string->reading, watch->now_ms)) {
            watch_cell_contact(watch, string, is_final);
        }
    }
}
