/* Robotina BM-SS: the sensor of one string, read without a gateway. */
#include "drivers/choices.h"
#include "drivers/robotina.h"
#include "drivers/vet.h"

enum {
    VOLTAGE = 0,
    SOC = 4,
    STATE = 7,
    CELL_COUNT = 10,
    ALARM = 13,

    CELL_STATUS = 1300,
    CELL_VOLTAGE = 1600,
    CELL_ALARM = 3400,
    CELL_REMAINING = 3700,
    /* The columns lie this far apart. */
    MAX_CELLS = 300,
    /* Under a second at 9600 baud, so that alarm reads are not held up. */
    CELLS_PER_STEP = 30
};

static const struct run summary_runs[] = {
    {VOLTAGE, 5, false}, {6, 2, false}, {CELL_COUNT, 1, false}, {ALARM, 1, false}};

static const struct field string_fields[] = {
    {VOLTAGE, FIELD_U32, BATTERY_VOLTAGE_MV, .times = 10},
    {2, FIELD_S32, BATTERY_CURRENT_MA, .times = 10},
    {SOC, FIELD_U16_OR_NONE, BATTERY_SOC_PERMILLE, .times = 10},
    {6, FIELD_U16_OR_NONE, BATTERY_BALANCE_PERMYRIAD, .times = 1},
};

/* Each quantity is a column with a row a cell; `count` is the registers in a row. */
static const struct run columns[] = {
    {CELL_STATUS, 1, true}, {CELL_VOLTAGE, 1, false},  {1900, 2, false},
    {2500, 1, false},       {2800, 1, false},          {3100, 1, false},
    {CELL_ALARM, 1, false}, {CELL_REMAINING, 1, true},
};

static const struct field cell_fields[] = {
    {CELL_VOLTAGE, FIELD_U16_OR_NONE, CELL_VOLTAGE_MV, .times = 1},
    {1900, FIELD_U32, CELL_RESISTANCE_UOHM, .times = 1},
    {2500, FIELD_S16, CELL_TEMPERATURE_DC, .times = 1},
    {2800, FIELD_U16_OR_NONE, CELL_SOC_PERMILLE, .times = 10},
    {3100, FIELD_U16_OR_NONE, CELL_SOH_PERMILLE, .times = 10},
    {CELL_REMAINING, FIELD_U16_OR_NONE, CELL_REMAINING_DH, .times = 1},
};

static const enum state states[] = {STATE_FLOAT, STATE_EQUALIZING, STATE_DISCHARGING,
                                    STATE_IDLE,  STATE_ABNORMAL,   STATE_ABNORMAL};

/* Harmless here, but this keeps a FACTSTAR's log safe from a mistaken `driver` or `unit`. */
static const struct forbidden forbidden[] = {{FUNCTION_READ_HOLDING, 8}};

struct options {
    int32_t word_order;
};

static const struct key keys[] = {
    {"word_order", KEY_CHOICE, offsetof(struct options, word_order),
     .choices = word_order_or_auto_choices, .fallback = "auto", .help = WORD_ORDER_HELP},
    {0},
};

enum status_column {
    COLUMN_UNKNOWN,
    COLUMN_LACKING,
    COLUMN_FILLED
};

struct bmss {
    struct order_detector detector;
    /* As far as this sweep has shown. */
    enum status_column status_column;
    uint16_t cell_count;
};

/* A BM-GW answers on the same units with a UPS: status 1 or 2, and nothing past register 5. That
 * would pass for a floating string with no alarm, with the current for its SOC. */
static bool finds_gateway(struct session *session, const struct block *block)
{
    if (!block_is_within(block, 0, STATUS_OK, STATUS_ERROR) || !block_is_all(block, 6, 2, 0) ||
        block_word(block, CELL_COUNT) != 0 || block_word(block, ALARM) != 0) {
        return false;
    }
    session->log.answers = 0;
    session_complain(session, "for a gateway, set `driver = bmgw`",
                     "unit %u has no cells, and reads like a BM-GW's UPS", session->target.unit);
    return true;
}

static enum step read_summary(struct session *session, uint32_t *cursor)
{
    struct bmss *self = session->state;
    const struct options *options = session->settings->options;
    struct block block;
    (*cursor)++;
    if (session_read(session, summary_runs, COUNT_OF(summary_runs), &block) != OUTCOME_OK ||
        session_finds_blank(session, &block, VOLTAGE, ALARM + 1) ||
        finds_gateway(session, &block)) {
        return STEP_DONE;
    }
    robotina_detect_order(session, &self->detector, options->word_order, &block, VOLTAGE, 1);
    const struct decoder decoder = robotina_decoder(&self->detector, &block, 0);
    struct reading *reading = session_new_reading(session);
    fields_decode(&decoder, string_fields, COUNT_OF(string_fields), reading->values, NULL);
    field_state(reading, states, COUNT_OF(states), field_raw(&decoder, STATE, FIELD_U16));
    reading->words[0] = field_flags(&decoder, ALARM, &robotina_string_flags);
    reading->own_alarm_word = reading->words[0].bits;

    const int32_t count =
        robotina_cell_count(session, 1, block_word(&block, CELL_COUNT), MAX_CELLS);
    self->cell_count = (uint16_t)MAX(count, 0);
    vet_string(session, (struct string_report){.index = 1,
                                               .ups_index = 1,
                                               .cell_count = count,
                                               .cell_flags = &robotina_cell_flags});
    return STEP_DONE;
}

/* A unit that lacks a column may read it as zeros; cells with a voltage are not disabled. The last
 * few cells may all be dead, or all disabled, so the earlier ones speak for them. */
static bool lacks_status_column(struct bmss *self, const struct block *block, uint32_t first_row,
                                uint32_t count)
{
    if (first_row == 0) {
        self->status_column = COLUMN_UNKNOWN;
    }
    if (!block_is_all(block, CELL_STATUS + first_row, count, 0)) {
        self->status_column = COLUMN_FILLED;
    } else if (self->status_column == COLUMN_UNKNOWN &&
               !block_is_all(block, CELL_VOLTAGE + first_row, count, 0)) {
        self->status_column = COLUMN_LACKING;
    }
    return self->status_column == COLUMN_LACKING ||
           block_word(block, CELL_STATUS + first_row) == NO_WORD;
}

static void decode_cells(struct bmss *self, const struct block *block, uint32_t first_row,
                         uint32_t count, struct cell *cells)
{
    const bool lacks_status = lacks_status_column(self, block, first_row, count);
    const bool lacks_remaining =
        lacks_status && block_is_all(block, CELL_REMAINING + first_row, count, 0);
    struct decoder decoder = robotina_decoder(&self->detector, block, 0);
    for (uint32_t i = 0; i < count; i++) {
        struct cell *cell = &cells[i];
        decoder.row = first_row + i;
        *cell = cell_blank();
        fields_decode(&decoder, cell_fields, COUNT_OF(cell_fields), cell->values, NULL);
        if (lacks_remaining) {
            cell->values[CELL_REMAINING_DH] = VALUE_MISSING;
        }
        cell->alarm_bits = (uint16_t)field_raw(&decoder, CELL_ALARM, FIELD_U16);
        int32_t status = field_raw(&decoder, CELL_STATUS, FIELD_U16_OR_NONE);
        if (lacks_status) {
            status = cell->values[CELL_VOLTAGE_MV] == VALUE_MISSING ? STATUS_DISABLED : STATUS_OK;
        }
        cell->presence = status > STATUS_DISABLED ? PRESENCE_PRESENT : PRESENCE_ABSENT;
        /* "OK" is left out, so that a critical alarm still turns the served status to error. */
        cell->native_status = status > STATUS_OK ? status : VALUE_MISSING;
    }
}

static enum step read_cells(struct session *session, uint16_t index, uint32_t *cursor)
{
    struct bmss *self = session->state;
    const uint32_t row = *cursor;
    if (row >= self->cell_count) {
        return robotina_end_cells(session, &self->detector, index);
    }
    const uint32_t count = MIN(CELLS_PER_STEP, self->cell_count - row);
    *cursor += count;

    struct run runs[COUNT_OF(columns)];
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        runs[i] = (struct run){(uint16_t)(columns[i].address + row * columns[i].count),
                               (uint16_t)(count * columns[i].count), columns[i].is_optional};
    }
    struct block block;
    if (session_read(session, runs, COUNT_OF(runs), &block) == OUTCOME_OK) {
        struct cell cells[CELLS_PER_STEP];
        decode_cells(self, &block, row, count, cells);
        vet_cells(session, index, (uint16_t)(row + 1), cells, count);
    }
    return STEP_MORE;
}

static void distrust(struct session *session)
{
    struct bmss *self = session->state;
    self->detector.is_known = false;
}

static const char *recognise(struct session *session)
{
    static const struct run first_cell[] = {{CELL_VOLTAGE, 2, false}};
    struct block block;
    const bool is_like =
        session_read(session, summary_runs, COUNT_OF(summary_runs), &block) == OUTCOME_OK &&
        block_is_within(&block, SOC, 0, 100) &&
        block_is_within(&block, STATE, 0, COUNT_OF(states) - 1) &&
        block_is_within(&block, CELL_COUNT, 1, MAX_CELLS) &&
        session_read(session, first_cell, 1, &block) == OUTCOME_OK &&
        !block_is_all(&block, CELL_VOLTAGE, 2, 0);
    return is_like ? "" : NULL;
}

const struct driver bmss_driver = {
    .name = "bmss",
    .title = "Robotina BM-SS",
    .default_port = 502,
    .default_serial = {9600, 8, 'N', 1},
    .max_strings = 1,
    .max_ups = 1,
    .max_cells = MAX_CELLS,
    .keys = keys,
    .options_size = sizeof(struct options),
    .max_read = REQUEST_MAX_WORDS,
    .forbidden = forbidden,
    .forbidden_count = COUNT_OF(forbidden),
    .function = FUNCTION_READ_HOLDING,
    .sync_address = 6,
    .state_size = sizeof(struct bmss),
    .read_summary = read_summary,
    .read_cells = read_cells,
    .distrust = distrust,
    .usual_units = {1, 32},
    .recognise = recognise,
};
