/* Robotina BM-GW: a gateway with a unit for each UPS and each string. */
#include "drivers/bmgw.h"

#include <modbus.h>

#include "drivers/choices.h"
#include "drivers/vet.h"

enum {
    CELL_STRIDE = 100,
    /* 109 registers, where the gap between two cells can be read. */
    CELLS_PER_STEP = 2,

    UPS_STATUS = 0,
    UPS_VOLTAGE = 1,
    UPS_SIZE = 6,
    STRING_UPS = 0,
    STRING_STATUS = 1,
    STRING_VOLTAGE = 2,
    STRING_STATE = 8,
    STRING_ALARM = 9,
    STRING_CELL_COUNT = 10,
    STRING_AMBIENT = 11,
    STRING_SIZE = 15,
    CELL_STATUS = 0,
    CELL_ALARM = 7,
    CELL_SIZE = 9,

    /* 62 silent units, the strings among them asked twice, must take under 15 seconds. */
    SHORT_TIMEOUT_MS = 120,
    /* Between two long waits for a silent unit, which may only have become slow. */
    HURRIED_READS = 10
};

static const struct field ups_fields[] = {
    {UPS_VOLTAGE, FIELD_S32_OR_NONE, BATTERY_VOLTAGE_MV, .times = 10},
    {3, FIELD_S32, BATTERY_CURRENT_MA, .times = 10},
    {5, FIELD_S16_OR_NONE, BATTERY_SOC_PERMILLE, .times = 10},
};

static const struct field string_fields[] = {
    {STRING_VOLTAGE, FIELD_S32_OR_NONE, BATTERY_VOLTAGE_MV, .times = 10},
    {4, FIELD_S32, BATTERY_CURRENT_MA, .times = 10},
    {6, FIELD_S16_OR_NONE, BATTERY_SOC_PERMILLE, .times = 10},
    {7, FIELD_S16_OR_NONE, BATTERY_BALANCE_PERMYRIAD, .times = 1},
    {STRING_AMBIENT, FIELD_S16, BATTERY_AMBIENT_DC, .times = 1},
    {12, FIELD_S16_OR_NONE, BATTERY_HUMIDITY_PERMILLE, .times = 1},
    {13, FIELD_S16_OR_NONE, BATTERY_RELAY, .times = 1},
    {14, FIELD_S16_OR_NONE, BATTERY_AUX_INPUT, .times = 1},
};

static const struct field cell_fields[] = {
    {1, FIELD_S16_OR_NONE, CELL_VOLTAGE_MV, .times = 1},
    {2, FIELD_S32_OR_NONE, CELL_RESISTANCE_UOHM, .times = 1},
    {4, FIELD_S16, CELL_TEMPERATURE_DC, .times = 1},
    {5, FIELD_S16_OR_NONE, CELL_SOC_PERMILLE, .times = 10},
    {6, FIELD_S16_OR_NONE, CELL_SOH_PERMILLE, .times = 10},
    {8, FIELD_S16_OR_NONE, CELL_REMAINING_DH, .times = 1},
};

static const enum state states[] = {STATE_FLOAT, STATE_EQUALIZING, STATE_DISCHARGING,
                                    STATE_IDLE, [5] = STATE_ABNORMAL};

static const struct key keys[] = {
    {"function", KEY_CHOICE, offsetof(struct bmgw_options, function),
     .choices = (const char *const[]){"auto", "3", "4", NULL}, .fallback = "auto",
     .help = "the Modbus function to read with; auto tries 3, then 4"},
    {"word_order", KEY_CHOICE, offsetof(struct bmgw_options, word_order),
     .choices = word_order_or_auto_choices, .fallback = "auto", .help = WORD_ORDER_HELP},
    {"remote", KEY_SWITCH, offsetof(struct bmgw_options, remote), .fallback = "no",
     .help = "whether the gateway is another batterytop's slave"},
    {"remote_ups", KEY_INTEGER, offsetof(struct bmgw_options, remote_ups), .min = 1,
     .max = SITE_MAX_UPS, .fallback = "32", .help = "the highest UPS of that batterytop to poll"},
    {0},
};

static bool check(const struct device_settings *settings, const char **key, struct problem *problem)
{
    const struct bmgw_options *options = settings->options;
    *key = "remote_ups";
    return options->remote || options->remote_ups == BMGW_PARTS ||
           problem_set(problem, "set `remote = yes` if this is a batterytop", "a BM-GW has %d UPS",
                       BMGW_PARTS);
}

static void extend(const struct device_settings *settings, struct extent *extent)
{
    const struct bmgw_options *options = settings->options;
    if (options->remote) {
        *extent =
            (struct extent){SITE_MAX_STRINGS, (uint16_t)options->remote_ups, STRING_MAX_CELLS};
    }
}

enum presence bmgw_presence(const struct session *session, uint32_t unit)
{
    const struct device *device = session->device;
    if (unit <= BMGW_STRING_BASE) {
        return unit <= device->ups_count ? device->ups[unit - 1].presence : PRESENCE_ABSENT;
    }
    const uint32_t index = unit - BMGW_STRING_BASE;
    return index <= device->string_count ? device->strings[index - 1].presence : PRESENCE_ABSENT;
}

static bool is_enabled(const struct block *block, uint32_t status_address)
{
    const int32_t status = block_word(block, status_address);
    return status != STATUS_DISABLED && status != UINT16_MAX && status != NO_WORD;
}

/* Index 0 is any UPS. */
static void detect_order(struct session *session, uint16_t index, const struct block *block)
{
    struct order_detector *detector = &((struct bmgw *)session->state)->detector;
    const struct bmgw_options *options = session->settings->options;
    const bool was_known = detector->is_known;
    detector->has_high_strings = remote_is_known(session);
    /* A reload there can change the order with no gap in the answers. */
    detector->is_known &= !remote_is_known(session);
    robotina_detect_order(session, detector, options->word_order, block,
                          index != 0 ? STRING_VOLTAGE : UPS_VOLTAGE, index);
    if (was_known && !detector->is_known) {
        robotina_settle_order(session, detector, detector->order);
    }
}

static void take_ups(struct session *session, uint16_t index, const struct block *block)
{
    const struct bmgw *self = session->state;
    if (remote_is_known(session)) {
        /* A remote site may have no strings at all. */
        detect_order(session, 0, block);
    }
    const struct decoder decoder = robotina_decoder(&self->detector, block, 0);
    struct reading *reading = session_new_reading(session);
    fields_decode(&decoder, ups_fields, COUNT_OF(ups_fields), reading->values, NULL);
    reading->native_status = field_raw(&decoder, UPS_STATUS, FIELD_S16);
    if (remote_is_known(session)) {
        remote_complete_ups(session, block, reading);
    }
    vet_ups(session, index);
}

static void take_string(struct session *session, uint16_t index, const struct block *block)
{
    struct bmgw *self = session->state;
    const bool is_remote = remote_is_known(session);
    detect_order(session, index, block);
    const struct decoder decoder = robotina_decoder(&self->detector, block, 0);
    struct reading *reading = session_new_reading(session);
    fields_decode(&decoder, string_fields, COUNT_OF(string_fields), reading->values, NULL);
    if (!is_remote && block_is_all(block, STRING_AMBIENT, 2, 0)) {
        /* The sensor is an option, and this is how its absence shows. */
        reading->values[BATTERY_AMBIENT_DC] = VALUE_MISSING;
        reading->values[BATTERY_HUMIDITY_PERMILLE] = VALUE_MISSING;
    }
    reading->native_status = field_raw(&decoder, STRING_STATUS, FIELD_S16);
    reading->native_state = field_raw(&decoder, STRING_STATE, FIELD_S16);
    field_state(reading, states, COUNT_OF(states), reading->native_state);
    reading->words[0] = field_flags(&decoder, STRING_ALARM, &robotina_string_flags);
    reading->own_alarm_word = reading->words[0].bits;
    if (is_remote) {
        remote_complete_string(session, block, reading);
    }

    const int32_t ups = block_word(block, STRING_UPS);
    const int32_t cell_count =
        robotina_cell_count(session, index, block_word(block, STRING_CELL_COUNT), STRING_MAX_CELLS);
    self->cell_counts[index] = (uint16_t)MAX(cell_count, 0);
    vet_string(session,
               (struct string_report){
                   .index = index,
                   .ups_index = (uint16_t)(ups > 0 && ups <= session->device->ups_count ? ups : 0),
                   .cell_count = cell_count,
                   .cell_flags = &robotina_cell_flags});
}

static void aim(struct session *session, uint32_t unit, uint8_t function)
{
    session->target.unit = (uint8_t)unit;
    session->target.function = function;
    session->target.sync_function = function;
}

static uint16_t cell_address(size_t number)
{
    return (uint16_t)(CELL_STRIDE * number);
}

static bool fetch_cells(struct session *session, uint16_t first, size_t count, struct block *block)
{
    struct bmgw *self = session->state;
    struct run runs[CELLS_PER_STEP];
    for (size_t i = 0; i < count; i++) {
        runs[i] = (struct run){.address = cell_address(first + i),
                               .count = remote_is_known(session) ? REMOTE_CELL_SIZE : CELL_SIZE};
    }
    self->has_read_cells = true;
    return session_read(session, runs, count, block) == OUTCOME_OK;
}

/* A batterytop that `remote` does not announce also gives status 2 for old values. The sweep's
 * first request, made a little early, tells it from a BM-GW. */
static bool proves_remote(struct session *session, const struct block *string)
{
    const struct bmgw *self = session->state;
    struct block cells;
    return !self->has_read_cells && block_word(string, STRING_STATUS) == STATUS_ERROR &&
           block_word(string, STRING_CELL_COUNT) >= CELLS_PER_STEP &&
           fetch_cells(session, 1, CELLS_PER_STEP, &cells) &&
           remote_study_cell(session, &cells, cell_address(1));
}

static enum outcome fetch_unit(struct session *session, bool is_string, struct block *block,
                               enum remote_news *news)
{
    if (!remote_is_known(session)) {
        const struct run run = {.count = is_string ? STRING_SIZE : UPS_SIZE};
        const enum outcome outcome = session_read(session, &run, 1, block);
        if (outcome != OUTCOME_OK || !is_enabled(block, is_string ? STRING_STATUS : UPS_STATUS)) {
            *news = REMOTE_ABSENT;
            return outcome;
        }
        if (!is_string || !proves_remote(session, block)) {
            *news = REMOTE_NEW;
            return outcome;
        }
    }
    return remote_read_unit(session, block, news);
}

enum outcome bmgw_read_unit(struct session *session, uint32_t unit, uint8_t function,
                            bool *is_there)
{
    struct bmgw *self = session->state;
    const bool is_string = unit > BMGW_STRING_BASE;
    const uint16_t index = (uint16_t)(is_string ? unit - BMGW_STRING_BASE : unit);
    struct block block;
    enum remote_news news = REMOTE_ABSENT;
    aim(session, unit, function);
    const enum outcome outcome = fetch_unit(session, is_string, &block, &news);
    *is_there = news != REMOTE_ABSENT;
    if (!*is_there) {
        return outcome;
    }
    self->function = function;
    details_set_number(&session->detected, "function_code", function, 0);
    if (news == REMOTE_NEW) {
        (is_string ? take_string : take_ups)(session, index, &block);
    } else if (news == REMOTE_STALE && is_string) {
        self->cell_counts[index] = 0;
        publish_string_presence(&session->publisher, index, PRESENCE_PRESENT);
    } else if (news == REMOTE_STALE) {
        publish_ups_presence(&session->publisher, index, PRESENCE_PRESENT);
    }
    return outcome;
}

void bmgw_hurry(struct session *session, int32_t factor)
{
    const int64_t short_ms =
        MAX((int64_t)SHORT_TIMEOUT_MS * factor, 3 * session->traffic.slowest_reply_us / 1000);
    session->target.timeout_ms = (int32_t)MIN(session->target.timeout_ms, short_ms);
}

static void read_present_unit(struct session *session, uint32_t unit)
{
    struct bmgw *self = session->state;
    const struct bmgw_options *options = session->settings->options;
    /* Silent units must not make the others stale, so a pass has one long wait at most. */
    uint8_t *hurried_reads = &self->hurried_reads[unit];
    const bool is_hurried = self->has_waited || (*hurried_reads > 0 && !session->is_down);
    if (is_hurried) {
        bmgw_hurry(session, 1);
    }
    bool is_there = false;
    const enum outcome outcome = bmgw_read_unit(session, unit, self->function, &is_there);
    if (outcome != OUTCOME_SILENT) {
        *hurried_reads = 0;
    } else if (!is_hurried) {
        *hurried_reads = HURRIED_READS;
        self->has_waited = true;
    } else if (*hurried_reads > 0) {
        (*hurried_reads)--;
    }
    if (outcome == OUTCOME_OK && !is_there) {
        session_complain(session, "if that is meant, accept the new layout",
                         "the gateway now has %s %u disabled",
                         unit > BMGW_STRING_BASE ? "string" : "UPS",
                         unit > BMGW_STRING_BASE ? unit - BMGW_STRING_BASE : unit);
    }
    if (outcome == OUTCOME_REFUSED && session->exception == MODBUS_EXCEPTION_ILLEGAL_FUNCTION &&
        options->function == BMGW_FUNCTION_AUTO) {
        self->function = FUNCTION_READ_HOLDING + FUNCTION_READ_INPUT - self->function;
    }
}

static enum step read_summary(struct session *session, uint32_t *cursor)
{
    struct bmgw *self = session->state;
    self->has_waited &= *cursor > 0;
    /* Strings first: they settle the word order that the UPS need. */
    while (self->function != 0 && *cursor < BMGW_UNITS - 1) {
        const uint32_t unit = (BMGW_STRING_BASE + (*cursor)++) % (BMGW_UNITS - 1) + 1;
        if (bmgw_presence(session, unit) == PRESENCE_PRESENT) {
            read_present_unit(session, unit);
            return STEP_MORE;
        }
    }
    return STEP_DONE;
}

static struct cell decode_cell(const struct bmgw *self, const struct block *block, uint16_t address)
{
    const struct decoder decoder = robotina_decoder(&self->detector, block, address);
    struct cell cell = cell_blank();
    cell.presence = is_enabled(block, address + CELL_STATUS) ? PRESENCE_PRESENT : PRESENCE_ABSENT;
    cell.native_status = field_raw(&decoder, CELL_STATUS, FIELD_S16);
    cell.alarm_bits = (uint16_t)block_word(block, address + CELL_ALARM);
    fields_decode(&decoder, cell_fields, COUNT_OF(cell_fields), cell.values, NULL);
    return cell;
}

/* A remote string that has just gone stale may give status 2 in every cell. A new error is
 * therefore believed only if it is read between two signs of freshness. */
static bool confirm_errors(struct session *session, uint16_t index, uint16_t first, size_t count,
                           struct block *block)
{
    const struct string *string = &session->device->strings[index - 1];
    bool has_new_error = false;
    for (size_t number = first; number < first + count; number++) {
        has_new_error |= block_word(block, cell_address(number) + CELL_STATUS) == STATUS_ERROR &&
                         string->cells[number - 1].native_status != STATUS_ERROR;
    }
    return !has_new_error ||
           (remote_is_fresh(session) && fetch_cells(session, first, count, block) &&
            remote_is_fresh(session));
}

static enum step read_cells(struct session *session, uint16_t index, uint32_t *cursor)
{
    struct bmgw *self = session->state;
    const uint32_t cell_count = self->cell_counts[index];
    if (*cursor >= cell_count) {
        return robotina_end_cells(session, &self->detector, index);
    }
    const uint16_t first = (uint16_t)(*cursor + 1);
    const size_t count = MIN(CELLS_PER_STEP, cell_count - *cursor);
    *cursor += CELLS_PER_STEP;

    struct block block;
    aim(session, BMGW_STRING_BASE + index, self->function);
    if (!fetch_cells(session, first, count, &block)) {
        return STEP_MORE;
    }
    if (remote_study_cell(session, &block, cell_address(first))) {
        return STEP_REREAD;
    }
    const bool is_remote = remote_is_known(session);
    if (is_remote && !confirm_errors(session, index, first, count, &block)) {
        return STEP_MORE;
    }
    struct cell cells[CELLS_PER_STEP];
    for (size_t i = 0; i < count; i++) {
        const uint16_t address = cell_address(first + i);
        cells[i] = decode_cell(self, &block, address);
        if (is_remote && remote_complete_cell(session, &block, address, &cells[i])) {
            vet_cells(session, index, (uint16_t)(first + i), &cells[i], 1);
        }
    }
    if (!is_remote) {
        vet_cells(session, index, first, cells, count);
    }
    return STEP_MORE;
}

static void distrust(struct session *session)
{
    struct bmgw *self = session->state;
    self->detector.is_known = false;
}

static const char *recognise(struct session *session)
{
    static const struct run run = {.count = STRING_SIZE};
    if (session->settings->unit <= BMGW_STRING_BASE) {
        return NULL;
    }
    for (uint32_t function = FUNCTION_READ_HOLDING; function <= FUNCTION_READ_INPUT; function++) {
        struct block block;
        aim(session, (uint32_t)session->settings->unit, (uint8_t)function);
        if (session_read(session, &run, 1, &block) == OUTCOME_OK &&
            block_is_within(&block, STRING_UPS, 0, BMGW_PARTS) &&
            block_is_within(&block, STRING_STATUS, STATUS_OK, STATUS_ERROR) &&
            block_is_within(&block, STRING_CELL_COUNT, 1, STRING_MAX_CELLS)) {
            return "";
        }
    }
    return NULL;
}

const struct driver bmgw_driver = {
    .name = "bmgw",
    .title = "Robotina BM-GW",
    .default_port = 502,
    .default_serial = {9600, 8, 'N', 1},
    .max_strings = BMGW_PARTS,
    .max_ups = BMGW_PARTS,
    .max_cells = 120,
    .is_gateway = true,
    .extend = extend,
    .keys = keys,
    .options_size = sizeof(struct bmgw_options),
    .check = check,
    .max_read = REQUEST_MAX_WORDS,
    .function = FUNCTION_READ_HOLDING,
    .state_size = sizeof(struct bmgw),
    .discover = bmgw_search,
    .read_summary = read_summary,
    .read_cells = read_cells,
    .distrust = distrust,
    .usual_units = {BMGW_STRING_BASE + 1, BMGW_STRING_BASE + BMGW_PARTS},
    .recognise = recognise,
};
