/* Discover Energy Systems SBAU: the stack is the UPS, and each cluster a string. */
#include <stdlib.h>

#include "drivers/choices.h"
#include "drivers/doubt.h"
#include "drivers/sbau_tables.h"
#include "drivers/session.h"

enum {
    STACK = 1001,
    STACK_SIZE = 52,
    STACK_CURRENT = 1002,
    STACK_SOC = 1003,
    HIGHEST_CELL = 1010,
    /* Each after its BMU and its place there. */
    HOTTEST = 1018,
    COLDEST = 1022,
    CLUSTER_COUNT = 1036,
    BMU_COUNT = 1037,
    CELLS_PER_BMU = 1038,
    SENSORS_PER_BMU = 1039,
    CHARGE_LIMIT = 1040,
    DISCHARGE_LIMIT = 1041,
    STATUS = 1101,
    IN_OPERATION = 1102,
    ALARMS = 1105,
    BIT_DISCHARGING = 2,
    BIT_CHARGING = 3,

    /* Cluster k's registers, cells and sensors count from 1 after base + stride x (k - 1). */
    CLUSTER_BASE = 1300,
    CLUSTER_STRIDE = 100,
    CLUSTER_SIZE = 32,
    CLUSTER_CURRENT = 2,
    CELL_BASE = 10000,
    CELL_STRIDE = 500,
    SENSOR_BASE = 30000,

    MAX_CLUSTERS = 32,
    MAX_READ = 123,
    IDLE_MA = 500,
    /* A current that the status word cannot have missed. */
    CLEAR_CURRENT_MA = 2000,
    /* Limits fall to zero when the stack is full or empty, so they alone set no bound. */
    MIN_SUSPECT_MA = 500000
};

static const struct run stack_runs[] = {{STACK, STACK_SIZE, false},
                                        {STATUS, 2, true},
                                        {ALARMS, SBAU_ALARM_WORDS, true},
                                        {1116, 1, true},
                                        {1118, 2, true}};

static const struct flag check_bits[] = {
    FLAG_WARNING("current_sign_suspect", "current contradicts the status: check current_sign",
                 KIND_OTHER),
    FLAG_WARNING("current_offset_suspect", "current far over the limits: check current_offset",
                 KIND_OTHER),
};
static const struct flag_table check_flags = {"Checks by batterytop", check_bits, 2, .width = 2};

struct options {
    int32_t current_offset;
    int32_t current_sign;
    int32_t word_order;
    int32_t alarm_layout;
    int32_t cluster_cells;
    int32_t temperature_stride;
};

static const struct key keys[] = {
    {"current_offset", KEY_INTEGER, offsetof(struct options, current_offset), 0, UINT16_MAX,
     .fallback = "32000", .help = "what the current's register reads at 0 A"},
    {"current_sign", KEY_CHOICE, offsetof(struct options, current_sign),
     .choices = current_sign_choices, .fallback = "charge_positive", .help = CURRENT_SIGN_HELP},
    {"word_order", KEY_CHOICE, offsetof(struct options, word_order), .choices = word_order_choices,
     .fallback = "high_first", .help = WORD_ORDER_HELP},
    {"alarm_layout", KEY_CHOICE, offsetof(struct options, alarm_layout),
     .choices = (const char *const[]){"unknown", "single", "paired", NULL}, .fallback = "unknown",
     .help = "whether each alarm level has a single word or a pair; unknown numbers the bits"},
    {"cluster_cells", KEY_INTEGER, offsetof(struct options, cluster_cells), 1, STRING_MAX_CELLS,
     .help = "cells in a cluster; if not given, BMUs a cluster times cells a BMU"},
    {"temperature_stride", KEY_INTEGER, offsetof(struct options, temperature_stride), 250, 500,
     .fallback = "250", .help = "registers from one cluster's temperatures to the next's"},
    {0},
};

struct sbau {
    /* The stack page, as last read. */
    struct block stack;
    bool has_stack;
    /* A search has found no cluster's page, so the stack stands in as one string. */
    bool is_stack_alone;
    bool is_searched;
    uint8_t silences;
    struct doubt sign_doubt;
    struct doubt offset_doubt;
};

static struct decoder decoder_for(const struct session *session, const struct block *block,
                                  uint32_t base)
{
    const struct options *options = session->settings->options;
    return (struct decoder){
        .block = block, .base = base, .order = (enum word_order)options->word_order};
}

static void decode_current(const struct session *session, const struct decoder *decoder,
                           uint16_t address, struct reading *reading)
{
    const struct options *options = session->settings->options;
    const struct field field = {address, FIELD_U16_OR_NONE, BATTERY_CURRENT_MA,
                                .offset = -options->current_offset, .times = 100};
    fields_decode(decoder, &field, 1, reading->values, NULL);
    int32_t *current_ma = &reading->values[BATTERY_CURRENT_MA];
    *current_ma = current_with_sign(*current_ma, options->current_sign);
    reading->state = state_of_current(*current_ma, IDLE_MA);
}

/* Registers 1105-1114 are 160 bits. The served word keeps three of them and folds the rest. */
static uint64_t fold_alarm_words(const struct block *stack)
{
    uint64_t folded = 0;
    for (uint32_t i = 0; i < SBAU_ALARM_WORDS; i++) {
        folded |= (uint64_t)MAX(block_word(stack, ALARMS + i), 0) << (16 * (3 - MIN(i, 3)));
    }
    return folded;
}

static struct reading *decode_stack(struct session *session)
{
    const struct sbau *self = session->state;
    const struct decoder decoder = decoder_for(session, &self->stack, 0);
    struct reading *reading = session_new_reading(session);
    sbau_decode_stack(&decoder, reading);
    decode_current(session, &decoder, STACK_CURRENT, reading);
    /* The status word does not depend on a guess at the current's sign. */
    const int32_t status = MAX(block_word(&self->stack, STATUS), 0);
    if (flag_is_set((uint64_t)status, BIT_DISCHARGING) !=
        flag_is_set((uint64_t)status, BIT_CHARGING)) {
        reading->state =
            flag_is_set((uint64_t)status, BIT_CHARGING) ? STATE_CHARGING : STATE_DISCHARGING;
    }
    reading->own_alarm_word = fold_alarm_words(&self->stack);
    return reading;
}

static uint64_t check_current(struct sbau *self, const struct reading *reading)
{
    const int32_t current_ma = reading->values[BATTERY_CURRENT_MA];
    const enum state by_current = state_of_current(current_ma, CLEAR_CURRENT_MA);
    const bool is_flowing = by_current == STATE_CHARGING || by_current == STATE_DISCHARGING;
    const int32_t limit_ma = 100 * MAX(block_word(&self->stack, CHARGE_LIMIT),
                                       block_word(&self->stack, DISCHARGE_LIMIT));
    const bool is_huge = is_flowing && abs(current_ma) > MAX(3 * limit_ma, MIN_SUSPECT_MA);
    return (doubt_holds(&self->sign_doubt, is_flowing && by_current != reading->state) ? 1U : 0U) |
           (doubt_holds(&self->offset_doubt, is_huge) ? 2U : 0U);
}

static uint16_t first_wanted(const struct session *session)
{
    uint16_t index = 1;
    while (!session_wants_string(session, index)) {
        index++;
    }
    return index;
}

static struct sensor sensor_of(int32_t word, int32_t module, int32_t number)
{
    /* 0 would be exactly -40 °C: an empty slot, or a wrong stride. */
    const bool is_fitted = word != 0 && word != UINT16_MAX;
    return (struct sensor){
        .temperature_dc = is_fitted ? 10 * (word - 40) : VALUE_MISSING,
        .presence = is_fitted ? PRESENCE_PRESENT : PRESENCE_ABSENT,
        .module = (int16_t)MIN(module, INT16_MAX),
        .number = (uint16_t)number,
    };
}

/* The stack as one string, with its hottest and its coldest sensor. */
static void stand_in(struct session *session, const struct reading *reading)
{
    const struct block *stack = &((const struct sbau *)session->state)->stack;
    struct sensor extremes[2];
    for (uint32_t i = 0; i < COUNT_OF(extremes); i++) {
        const uint32_t at = i == 0 ? HOTTEST : COLDEST;
        extremes[i] =
            sensor_of(block_word(stack, at), block_word(stack, at - 2), block_word(stack, at - 1));
    }
    publish_string(&session->publisher,
                   &(struct string_report){first_wanted(session), 1, 0, 2, .reading = reading});
    publish_sensors(&session->publisher, first_wanted(session), 1, extremes, 2);
}

static bool read_stack(struct session *session)
{
    struct sbau *self = session->state;
    const struct options *options = session->settings->options;
    struct block block;
    if (session_read(session, stack_runs, COUNT_OF(stack_runs), &block) != OUTCOME_OK) {
        return false;
    }
    if (block_is_all(&block, STACK, STACK_SIZE, 0)) {
        /* Decoded, that would be -3200 A and -40 °C. */
        session->log.answers = 0;
        session_complain(session, "check `driver` and `unit`, or let the stack finish starting",
                         "the stack page reads as all zeros");
        return false;
    }
    self->stack = block;
    self->has_stack = true;
    struct reading *reading = decode_stack(session);
    if (self->is_stack_alone) {
        stand_in(session, reading);
    }
    const struct decoder decoder = decoder_for(session, &block, 0);
    reading->words[0] = field_flags(&decoder, STATUS, &sbau_status_flags);
    for (uint32_t i = 0; i < SBAU_ALARM_WORDS; i++) {
        reading->words[1 + i] = field_flags(&decoder, (uint16_t)(ALARMS + i),
                                            &sbau_alarm_flags[options->alarm_layout][i]);
    }
    reading->words[1 + SBAU_ALARM_WORDS] =
        (struct flag_word){&check_flags, check_current(self, reading)};
    publish_ups(&session->publisher, 1, reading);
    return true;
}

/* Cells or sensors in a cluster; none if there would be more than its block can hold. */
static uint16_t count_in_cluster(const struct sbau *self, uint32_t per_bmu_address, int32_t most)
{
    const int64_t count =
        (int64_t)block_word(&self->stack, BMU_COUNT) * block_word(&self->stack, per_bmu_address);
    return count <= most ? (uint16_t)count : 0;
}

static void publish_cluster(struct session *session, uint16_t index, const struct decoder *decoder)
{
    const struct sbau *self = session->state;
    const struct options *options = session->settings->options;
    struct reading *reading = session_new_reading(session);
    sbau_decode_cluster(decoder, reading);
    decode_current(session, decoder, CLUSTER_CURRENT, reading);
    if (index <= 16 && block_word(&self->stack, STATUS) > 0) {
        const bool is_operating =
            flag_is_set((uint64_t)block_word(&self->stack, IN_OPERATION), (uint8_t)(index - 1));
        details_set_number(&reading->details, "in_operation", is_operating, 0);
        reading->state =
            !is_operating && reading->state == STATE_IDLE ? STATE_OPEN : reading->state;
    }
    reading->own_alarm_word = fold_alarm_words(&self->stack);
    const int32_t cells = options->cluster_cells != 0
                              ? options->cluster_cells
                              : count_in_cluster(self, CELLS_PER_BMU, STRING_MAX_CELLS);
    publish_string(&session->publisher,
                   &(struct string_report){
                       index, 1, cells,
                       count_in_cluster(self, SENSORS_PER_BMU, options->temperature_stride),
                       .reading = reading});
}

static enum outcome read_cluster(struct session *session, uint16_t index, bool *is_there)
{
    const uint16_t base = (uint16_t)(CLUSTER_BASE + CLUSTER_STRIDE * (index - 1));
    const struct run run = {(uint16_t)(base + 1), CLUSTER_SIZE, false};
    struct block block;
    const enum outcome outcome = session_read(session, &run, 1, &block);
    /* An empty page may still carry its own number, in the last register. */
    *is_there = outcome == OUTCOME_OK && !block_is_all(&block, run.address, CLUSTER_SIZE - 1, 0) &&
                !block_is_all(&block, run.address, CLUSTER_SIZE - 1, UINT16_MAX);
    if (*is_there) {
        const struct decoder decoder = decoder_for(session, &block, base);
        publish_cluster(session, index, &decoder);
    }
    return outcome;
}

static bool is_cluster(const struct session *session, uint32_t index)
{
    const struct sbau *self = session->state;
    return !self->is_stack_alone &&
           session->device->strings[index - 1].presence == PRESENCE_PRESENT;
}

static enum step read_summary(struct session *session, uint32_t *cursor)
{
    const struct sbau *self = session->state;
    if (*cursor == 0) {
        (*cursor)++;
        return read_stack(session) && self->is_searched ? STEP_MORE : STEP_DONE;
    }
    while (*cursor <= session->device->string_count) {
        const uint16_t index = (uint16_t)(*cursor)++;
        bool is_there = false;
        if (!is_cluster(session, index)) {
            continue;
        }
        if (read_cluster(session, index, &is_there) == OUTCOME_OK && !is_there) {
            session_complain(session, "if that is meant, accept the new layout",
                             "cluster %u reads as empty", index);
        }
        return STEP_MORE;
    }
    return STEP_DONE;
}

static enum step end_search(struct session *session)
{
    struct sbau *self = session->state;
    const struct device *device = session->device;
    const int32_t stated_count = block_word(&self->stack, CLUSTER_COUNT);
    int32_t found = 0;
    for (uint16_t index = 1; index <= device->string_count; index++) {
        const struct string *string = &device->strings[index - 1];
        /* One that is only remembered has cells, and no details yet. */
        found += string->cell_count > 0 ||
                 details_find(&string->reading.details, "cluster_number") != NULL;
    }
    const bool is_news = !self->is_searched && found == 0;
    self->is_stack_alone = found == 0;
    self->is_searched = true;
    for (uint16_t index = 1; index <= device->string_count; index++) {
        const bool is_missed = number_set_is_empty(&session->settings->strings)
                                   ? index <= stated_count && found < stated_count
                                   : session_wants_string(session, index);
        const bool is_first_look = device->strings[index - 1].presence == PRESENCE_UNKNOWN;
        const bool stands_in = self->is_stack_alone && index == first_wanted(session);
        publish_string_presence(&session->publisher, index,
                                stands_in || (found > 0 && is_first_look && is_missed)
                                    ? PRESENCE_PRESENT
                                    : PRESENCE_ABSENT);
    }
    details_set_text(&session->detected, "pages", found > 0 ? "stack and clusters" : "stack alone");
    return is_news ? STEP_REREAD : STEP_DONE;
}

/* Every cluster's page is tried, since the stack's own count drops when one trips. */
static enum step discover(struct session *session, uint32_t *cursor)
{
    struct sbau *self = session->state;
    if (!self->has_stack && !read_stack(session)) {
        return STEP_DONE;
    }
    while (*cursor < session->device->string_count) {
        const uint16_t index = (uint16_t)++(*cursor);
        if (!session_wants_string(session, index) ||
            (self->is_searched && is_cluster(session, index))) {
            continue;
        }
        const bool is_counted = index <= block_word(&self->stack, CLUSTER_COUNT);
        bool is_there = false;
        session->is_searching = true;
        const enum outcome outcome = read_cluster(session, index, &is_there);
        self->is_stack_alone &= !is_there;
        if (outcome == OUTCOME_NO_LINK) {
            return STEP_DONE;
        }
        /* One silence may be a missed reply; a second is how this unit says no. */
        if (outcome == OUTCOME_SILENT && is_counted && ++self->silences < 2) {
            (*cursor)--;
        } else if (outcome == OUTCOME_SILENT) {
            *cursor = MAX_CLUSTERS;
        }
        return STEP_MORE;
    }
    self->silences = 0;
    return end_search(session);
}

static void read_voltages(struct session *session, uint16_t index, uint32_t row, uint16_t count)
{
    static const struct field voltage = {1, FIELD_U16_OR_NONE, CELL_VOLTAGE_MV, .times = 1};
    const struct sbau *self = session->state;
    const uint32_t base = CELL_BASE + CELL_STRIDE * (index - 1U);
    const struct run run = {(uint16_t)(base + 1 + row), count, true};
    struct block block;
    if (session_read(session, &run, 1, &block) != OUTCOME_OK || block.count == 0) {
        return;
    }
    /* A block that the unit lacks may read as zeros; a whole row of dead cells is not credible. */
    const bool is_empty = count > 1 && block_is_all(&block, run.address, count, 0);
    const uint32_t per_bmu = (uint32_t)MAX(block_word(&self->stack, CELLS_PER_BMU), 1);
    struct cell cells[MAX_READ];
    for (uint32_t i = 0; i < count; i++) {
        cells[i] = cell_blank();
        fields_decode(&(struct decoder){.block = &block, .base = base, .row = row + i}, &voltage, 1,
                      cells[i].values, NULL);
        cells[i].module = (int16_t)((row + i) / per_bmu + 1);
        cells[i].presence = is_empty || cells[i].values[CELL_VOLTAGE_MV] == VALUE_MISSING
                                ? PRESENCE_ABSENT
                                : PRESENCE_PRESENT;
    }
    publish_cells(&session->publisher, index, (uint16_t)(row + 1), cells, count);
}

static void read_sensors(struct session *session, uint16_t index, uint32_t row, uint16_t count)
{
    const struct sbau *self = session->state;
    const struct options *options = session->settings->options;
    const uint32_t first =
        SENSOR_BASE + (uint32_t)options->temperature_stride * (index - 1U) + 1 + row;
    const struct run run = {(uint16_t)first, count, true};
    struct block block;
    if (session_read(session, &run, 1, &block) != OUTCOME_OK || block.count == 0) {
        return;
    }
    const uint32_t per_bmu = (uint32_t)MAX(block_word(&self->stack, SENSORS_PER_BMU), 1);
    struct sensor sensors[MAX_READ];
    for (uint32_t i = 0; i < count; i++) {
        sensors[i] = sensor_of(block_word(&block, first + i), (int32_t)((row + i) / per_bmu + 1),
                               (int32_t)((row + i) % per_bmu + 1));
    }
    publish_sensors(&session->publisher, index, (uint16_t)(row + 1), sensors, count);
}

/* The cursor runs through the cells, then on through the sensors. */
static enum step read_cells(struct session *session, uint16_t index, uint32_t *cursor)
{
    const struct sbau *self = session->state;
    const struct string *string = &session->device->strings[index - 1];
    const bool is_cells = *cursor < string->cell_count;
    const uint32_t row = is_cells ? *cursor : *cursor - string->cell_count;
    const uint32_t rows = is_cells ? string->cell_count : string->sensor_count;
    if (row >= rows || self->is_stack_alone) {
        return STEP_DONE;
    }
    const uint16_t count = (uint16_t)MIN(MAX_READ, rows - row);
    (is_cells ? read_voltages : read_sensors)(session, index, row, count);
    *cursor += count;
    return STEP_MORE;
}

static const char *recognise(struct session *session)
{
    struct block block;
    const bool is_like = session_read(session, stack_runs, 1, &block) == OUTCOME_OK &&
                         block_is_within(&block, STACK_SOC, 0, 1000) &&
                         block_is_within(&block, HIGHEST_CELL, 1000, 5000) &&
                         block_is_within(&block, CLUSTER_COUNT, 0, MAX_CLUSTERS);
    return is_like ? "" : NULL;
}

const struct driver sbau_driver = {
    .name = "sbau",
    .title = "Discover SBAU",
    .default_port = 2404,
    .default_serial = {9600, 8, 'N', 1},
    .max_strings = MAX_CLUSTERS,
    .max_ups = 1,
    .max_cells = STRING_MAX_CELLS,
    .max_sensors = STRING_MAX_CELLS,
    .keys = keys,
    .options_size = sizeof(struct options),
    .max_read = MAX_READ,
    .function = FUNCTION_READ_HOLDING,
    .sync_address = STACK,
    .state_size = sizeof(struct sbau),
    .discover = discover,
    .read_summary = read_summary,
    .read_cells = read_cells,
    .usual_units = {1, 1},
    .recognise = recognise,
};
