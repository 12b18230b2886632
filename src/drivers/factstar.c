/* Polytronics FACTSTAR and BTM. Addresses are the vendor's numbers less 30001 or 40001, and a long,
 * which the vendor lists by its low word, starts one before that. */
#include <stdlib.h>
#include <time.h>

#include "drivers/field.h"
#include "drivers/session.h"
#include "drivers/vet.h"

enum {
    /* Input registers. */
    SCAN_TIME = 1,
    DEVICE_TIME = 2,
    EVENT_DURATION = 6,
    EVENT = 9,
    ALARM = 10,
    CHANGES = 11,
    SAMPLE_TIME = 12,
    TOTAL_VOLTAGE = 100,
    TOTAL_PARAMETRIC = 400,
    /* Holding registers. */
    REFERENCE_DATE = 4,
    BUFFERING = 7,
    SEGMENT_COUNT = 9,

    STORED_RECORD = 0x8000,
    MAX_READ = 64,
    MAX_SEGMENTS = 298,
    MAX_TOTAL_MV = 655350
};

/* Reading address 8 consumes a record of the device's log; 99 opens its configuration memory. */
static const struct forbidden forbidden[] = {
    {FUNCTION_READ_INPUT, 8}, {FUNCTION_READ_HOLDING, 8}, {FUNCTION_READ_HOLDING, 99}};

static const struct run setup_runs[] = {
    {REFERENCE_DATE, 2, true}, {BUFFERING, 1, true}, {SEGMENT_COUNT, 1, false}};

/* 17 and 21 are marked as future features, so older firmware may refuse them. */
static const struct run status_runs[] = {
    {SCAN_TIME, 3, false},
    {EVENT_DURATION, 2, false},
    {EVENT, 7, false},
    {17, 1, true},
    {18, 3, false},
    {21, 1, true},
    {22, 1, false},
    {TOTAL_VOLTAGE, 1, false},
    {TOTAL_PARAMETRIC, 1, true},
};

static const struct field string_fields[] = {
    {TOTAL_VOLTAGE, FIELD_U16, BATTERY_VOLTAGE_MV, .times = 10},
    {18, FIELD_S32, BATTERY_CURRENT_MA, .times = 1},
    {22, FIELD_S16, BATTERY_AMBIENT_DC, .times = 1},
    {EVENT_DURATION, FIELD_U32, .key = "state_duration_s"},
    /* In 10 mA·s. */
    {14, FIELD_S32, .key = "used_capacity_ah", .decimals = 3, .over = 360},
    {17, FIELD_U16_OR_NONE, .key = "effective_capacity_ah"},
    {20, FIELD_U16_OR_NONE, .key = "ripple_current_a", .decimals = 1},
    {21, FIELD_U16_OR_NONE, .key = "ripple_voltage_v", .decimals = 2},
    {TOTAL_PARAMETRIC, FIELD_U16_OR_NONE, .key = "parametric_v", .decimals = 2},
    {SCAN_TIME, FIELD_U16, .key = "scan_time_s", .decimals = 1},
    {CHANGES, FIELD_U16, .key = "changed_bits"},
};

static const struct field segment_fields[] = {
    {TOTAL_VOLTAGE + 1, FIELD_U16_OR_NONE, CELL_VOLTAGE_MV, .times = 10},
    {TOTAL_PARAMETRIC + 1, FIELD_U16_OR_NONE, CELL_PARAMETRIC_MV, .times = 10},
};

static const enum state states[] = {STATE_UNKNOWN,    STATE_OPEN,     STATE_FLOAT,
                                    STATE_CHARGING,   STATE_CHARGING, STATE_EQUALIZING,
                                    STATE_DISCHARGING};
static const char *const events[COUNT_OF(states)] = {
    "unknown", "open", "floating", "float-charging", "charging", "equalizing", "discharging"};

static const struct flag flags[] = {
    [0] = FLAG_CRITICAL("exhausted", "string exhausted", KIND_VOLTAGE_LOW),
    [1] = FLAG_CRITICAL("string_open", "string open", KIND_OTHER),
    [2] = FLAG_CRITICAL("near_exhaustion", "string near exhaustion", KIND_SOC_LOW),
    [4] = FLAG_CELL_WARNING("segment_voltage_low", "segment voltage low", KIND_VOLTAGE_LOW),
    [5] = FLAG_CELL_WARNING("segment_voltage_high", "segment voltage high", KIND_VOLTAGE_HIGH),
    [6] = FLAG_WARNING("float_voltage_low", "float voltage low", KIND_VOLTAGE_LOW),
    [7] = FLAG_WARNING("float_voltage_high", "float voltage high", KIND_VOLTAGE_HIGH),
    [9] = FLAG_WARNING("ripple_high", "ripple current high", KIND_OTHER),
    [10] = FLAG_WARNING("temperature", "temperature out of limits", KIND_OTHER),
    [12] = FLAG_STATE("discharging", "discharging"),
    [13] = FLAG_STATE("equalizing", "equalizing"),
    [14] = FLAG_STATE("charging", "charging"),
};
static const struct flag_table alarm_flags = {"Pending alarms", flags, COUNT_OF(flags),
                                              .width = 16};

/* One summary in the making. It takes in the segments, since their sum may be the voltage. */
struct factstar {
    struct block setup;
    struct block status;
    int64_t status_ms;
    uint16_t segment_count;
    struct cell segments[MAX_SEGMENTS];
    /* Of the last segments that were read; 0 until then. */
    int64_t sum_mv;
};

static int32_t from_bcd(uint32_t digits)
{
    const uint32_t tens = digits >> 4 & 0xF;
    const uint32_t ones = digits & 0xF;
    return tens > 9 || ones > 9 ? -1 : (int32_t)(10 * tens + ones);
}

/* The device counts seconds from a date, 00MMDDYY in BCD, and knows no time zone. */
static void add_time(const struct factstar *self, const char *key, uint16_t address,
                     struct details *details)
{
    const uint32_t date =
        (uint32_t)field_raw(&(struct decoder){.block = &self->setup}, REFERENCE_DATE, FIELD_U32);
    const int32_t month = from_bcd(date >> 16);
    const int32_t day = from_bcd(date >> 8);
    const int32_t year = from_bcd(date);
    int64_t seconds = 0;
    if (month < 1 || month > 12 || day < 1 || day > 31 || year < 0 ||
        !field_get(&(struct decoder){.block = &self->status},
                   &(struct field){address, .type = FIELD_U32}, &seconds)) {
        details_set_missing(details, key);
        return;
    }
    struct tm midnight = {
        .tm_year = year < 70 ? year + 100 : year, .tm_mon = month - 1, .tm_mday = day};
    char text[CLOCK_ISO_SIZE];
    details_set_text(details, key, "%.19s", clock_iso((timegm(&midnight) + seconds) * 1000, text));
}

static bool is_live(struct session *session, const struct block *block)
{
    const bool is_stored = (block_word(block, CHANGES) & STORED_RECORD) != 0;
    if (is_stored) {
        session_complain(session, "switch its buffering off with the vendor's software",
                         "the device gives a stored record, not live values");
    }
    return !is_stored;
}

/* The values took several reads, and the device may have turned to its log between them. */
static bool is_still_live(struct session *session)
{
    struct block block;
    return session_read(session, &(struct run){CHANGES, 1, false}, 1, &block) == OUTCOME_OK &&
           is_live(session, &block);
}

/* The total's register tops out, and whether it then sticks or wraps is unknown. */
static int32_t string_voltage_mv(const struct factstar *self, int32_t total_mv, bool is_sum_whole)
{
    /* The segments are read later and leave out the cables, so they may lie just under the top. */
    const bool has_wrapped = llabs(total_mv + MAX_TOTAL_MV - self->sum_mv) < self->sum_mv / 8;
    if (self->sum_mv >= MAX_TOTAL_MV || has_wrapped) {
        return is_sum_whole ? value_narrow(self->sum_mv) : VALUE_MISSING;
    }
    return total_mv == MAX_TOTAL_MV || (!is_sum_whole && self->sum_mv == 0) ? VALUE_MISSING
                                                                            : total_mv;
}

/* False if a segment that has had a voltage has none now. It then counts as the others' mean. */
static bool add_up_segments(struct session *session)
{
    struct factstar *self = session->state;
    const struct string *string = &session->device->strings[0];
    int64_t sum_mv = 0;
    int64_t read = 0;
    int64_t lost = 0;
    for (uint16_t i = 0; i < self->segment_count; i++) {
        const int32_t voltage_mv = self->segments[i].values[CELL_VOLTAGE_MV];
        if (voltage_mv != VALUE_MISSING) {
            sum_mv += voltage_mv;
            read++;
        } else if (i < string->cell_count && string->cells[i].presence == PRESENCE_PRESENT) {
            lost++;
        }
    }
    if (read > 0 || lost == 0) {
        self->sum_mv = sum_mv + sum_mv * lost / MAX(read, 1);
    }
    return lost == 0;
}

static void publish(struct session *session, bool has_segments)
{
    struct factstar *self = session->state;
    const struct decoder decoder = {.block = &self->status};
    struct reading *reading = session_new_reading(session);
    const int32_t event = block_word(&self->status, EVENT);
    field_state(reading, states, COUNT_OF(states), event);
    if ((size_t)event < COUNT_OF(events)) {
        details_set_text(&reading->details, "event", "%s", events[event]);
    }
    const int32_t duration_s = field_raw(&decoder, EVENT_DURATION, FIELD_U32);
    if (duration_s != VALUE_MISSING) {
        reading->state_since_ms = self->status_ms - (int64_t)duration_s * 1000;
    }
    fields_decode(&decoder, string_fields, COUNT_OF(string_fields), reading->values,
                  &reading->details);
    add_time(self, "device_time", DEVICE_TIME, &reading->details);
    add_time(self, "sample_time", SAMPLE_TIME, &reading->details);
    fields_decode(&(struct decoder){.block = &self->setup},
                  &(struct field){BUFFERING, FIELD_U16, .key = "buffering"}, 1, NULL,
                  &reading->details);
    reading->words[0] = field_flags(&decoder, ALARM, &alarm_flags);
    reading->own_alarm_word = reading->words[0].bits;

    const bool is_sum_whole = has_segments && add_up_segments(session);
    int32_t *voltage_mv = &reading->values[BATTERY_VOLTAGE_MV];
    *voltage_mv = string_voltage_mv(self, *voltage_mv, is_sum_whole);
    vet_string(session, (struct string_report){1, 1, .cell_count = self->segment_count});
    if (has_segments) {
        vet_cells(session, 1, 1, self->segments, self->segment_count);
        publish_swept(&session->publisher, 1);
    }
}

static bool read_setup(struct session *session, struct block *block)
{
    session->target.function = FUNCTION_READ_HOLDING;
    const enum outcome outcome = session_read(session, setup_runs, COUNT_OF(setup_runs), block);
    session->target.function = FUNCTION_READ_INPUT;
    return outcome == OUTCOME_OK;
}

static bool read_status(struct session *session)
{
    struct factstar *self = session->state;
    if (session_read(session, status_runs, COUNT_OF(status_runs), &self->status) != OUTCOME_OK ||
        session_finds_blank(session, &self->status, SCAN_TIME, TOTAL_VOLTAGE) ||
        !read_setup(session, &self->setup)) {
        return false;
    }
    self->status_ms = clock_now_ms();
    const int32_t scan_ds =
        field_raw(&(struct decoder){.block = &self->status}, SCAN_TIME, FIELD_U16_OR_NONE);
    session->min_interval_ms = (int64_t)MAX(scan_ds, 0) * 100;
    if (!is_live(session, &self->status)) {
        return false;
    }
    const int32_t count = block_word(&self->setup, SEGMENT_COUNT);
    if (count > MAX_SEGMENTS) {
        session_complain(session, "check `driver` and `unit`", "the device claims %d segments",
                         count);
        return false;
    }
    self->segment_count = (uint16_t)count;
    details_set_number(&session->detected, "segments", count, 0);
    return true;
}

static bool read_segments(struct session *session, uint16_t row, uint16_t count)
{
    struct factstar *self = session->state;
    const struct run runs[] = {{(uint16_t)(TOTAL_VOLTAGE + 1 + row), count, false},
                               {(uint16_t)(TOTAL_PARAMETRIC + 1 + row), count, true}};
    struct block block;
    if (session_read(session, runs, COUNT_OF(runs), &block) != OUTCOME_OK) {
        return false;
    }
    for (uint32_t at = row; at < (uint32_t)row + count; at++) {
        struct cell *cell = &self->segments[at];
        *cell = cell_blank();
        fields_decode(&(struct decoder){.block = &block, .row = at}, segment_fields,
                      COUNT_OF(segment_fields), cell->values, NULL);
        cell->presence =
            cell->values[CELL_VOLTAGE_MV] == VALUE_MISSING ? PRESENCE_ABSENT : PRESENCE_PRESENT;
    }
    return true;
}

static enum step read_summary(struct session *session, uint32_t *cursor)
{
    struct factstar *self = session->state;
    if ((*cursor)++ == 0) {
        return read_status(session) ? STEP_MORE : STEP_DONE;
    }
    const uint16_t row = (uint16_t)((*cursor - 2) * MAX_READ);
    const bool has_segments = row >= self->segment_count;
    if (!has_segments &&
        read_segments(session, row, (uint16_t)MIN(MAX_READ, self->segment_count - row))) {
        return STEP_MORE;
    }
    if (!is_still_live(session)) {
        return STEP_DONE;
    }
    publish(session, has_segments);
    return STEP_DONE;
}

static const char *recognise(struct session *session)
{
    struct block block;
    const bool is_like =
        session_read(session, status_runs, COUNT_OF(status_runs), &block) == OUTCOME_OK &&
        block_is_within(&block, EVENT, 0, COUNT_OF(states) - 1) &&
        /* Robotina's maps have a status code or nothing here. */
        block_is_within(&block, TOTAL_VOLTAGE, STATUS_ERROR + 1, UINT16_MAX) &&
        read_setup(session, &block) && block_is_within(&block, SEGMENT_COUNT, 0, MAX_SEGMENTS);
    return is_like ? "" : NULL;
}

static bool check(const struct device_settings *settings, const char **key, struct problem *problem)
{
    *key = "address_offset";
    return settings->address_offset == 0 ||
           problem_set(problem, "remove it",
                       "a factstar takes no address_offset: a shifted read would consume its log");
}

const struct driver factstar_driver = {
    .name = "factstar",
    .title = "Polytronics FACTSTAR",
    .default_port = 502,
    .default_serial = {9600, 8, 'N', 1},
    .max_strings = 1,
    .max_ups = 1,
    .max_cells = MAX_SEGMENTS,
    .check = check,
    .max_read = MAX_READ,
    .forbidden = forbidden,
    .forbidden_count = COUNT_OF(forbidden),
    .function = FUNCTION_READ_INPUT,
    .sync_address = EVENT,
    .state_size = sizeof(struct factstar),
    .read_summary = read_summary,
    .usual_units = {31, 99},
    .recognise = recognise,
};
