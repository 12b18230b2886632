/* LiBat BMS: the pack. Its cells are in pages; see libat_modules.c. */
#include "drivers/libat.h"

#include <stdlib.h>

#include "drivers/choices.h"
#include "drivers/field.h"
#include "drivers/vet.h"
#include "util/text.h"
#include "util/wire.h"

enum {
    IDENTITY = 88,
    PACK_VOLTAGE = 103,
    SOC = 107,
    LOWEST_CELL = 108,
    HIGHEST_CELL = 109,
    TEMPERATURES = 110,
    STATUS = 114,
    STATUS_SIZE = 4,

    IDLE_MA = 200,
    NEAR_ZERO_DC = 20,
    NEAR_ZERO_MEMORY_MS = 600000
};

static const struct run identity_run = {IDENTITY, 15, true};
static const struct run pack_runs[] = {
    {PACK_VOLTAGE, 2, false}, {SOC, 5, false}, {STATUS, STATUS_SIZE, false}};

static const struct field pack_fields[] = {
    {PACK_VOLTAGE, FIELD_U16_OR_NONE, BATTERY_VOLTAGE_MV, .times = 100},
    {104, FIELD_S16, BATTERY_CURRENT_MA, .times = 100},
    {SOC, FIELD_U16_OR_NONE, BATTERY_SOC_PERMILLE, .times = 10},
    {LOWEST_CELL, FIELD_U16_OR_NONE, .key = "min_cell_voltage_mv"},
    {HIGHEST_CELL, FIELD_U16_OR_NONE, .key = "max_cell_voltage_mv"},
};

static const struct {
    const char *key;
    uint16_t address;
    uint16_t count;
    const char *separator;
} identity_fields[] = {
    {"software_version", IDENTITY, 3, "."},
    {"hardware_version", 91, 3, "."},
    {"serial_number", 94, 4, "-"},
    {"bootloader_version", 98, 4, "."},
};

static const struct flag status_bits[] = {
    [0] = FLAG_WARNING("attention_required", "user attention required", KIND_OTHER),
    [1] = FLAG_CRITICAL("over_temperature_protection", "over-temperature protection",
                        KIND_TEMPERATURE_HIGH),
    [2] =
        FLAG_WARNING("over_temperature_warning", "over-temperature warning", KIND_TEMPERATURE_HIGH),
    [3] = FLAG_CRITICAL("discharge_cold_protection", "discharge under-temperature protection",
                        KIND_OTHER),
    [4] = FLAG_WARNING("discharge_cold_warning", "discharge under-temperature warning", KIND_OTHER),
    [5] =
        FLAG_CRITICAL("charge_cold_protection", "charge under-temperature protection", KIND_OTHER),
    [6] = FLAG_WARNING("charge_cold_warning", "charge under-temperature warning", KIND_OTHER),
    [7] = FLAG_CELL_CRITICAL("cell_over_voltage_protection", "cell over-voltage protection",
                             KIND_VOLTAGE_HIGH),
    [8] = FLAG_CELL_WARNING("cell_over_voltage_warning", "cell over-voltage warning",
                            KIND_VOLTAGE_HIGH),
    [9] = FLAG_CELL_CRITICAL("cell_under_voltage_protection", "cell under-voltage protection",
                             KIND_VOLTAGE_LOW),
    [10] = FLAG_CELL_WARNING("cell_under_voltage_warning", "cell under-voltage warning",
                             KIND_VOLTAGE_LOW),
    [11] = FLAG_CRITICAL("cell_spread_protection", "cell voltage spread protection", KIND_OTHER),
    [12] =
        FLAG_CRITICAL("temperature_spread_protection", "temperature spread protection", KIND_OTHER),
    [13] = FLAG_WARNING("discharge_current_warning", "discharge over-current warning",
                        KIND_DISCHARGE_CURRENT),
    [14] = FLAG_CRITICAL("discharge_current_protection", "discharge over-current protection",
                         KIND_DISCHARGE_CURRENT),
    [15] = FLAG_CRITICAL("discharge_current_protection_2",
                         "discharge over-current second protection", KIND_DISCHARGE_CURRENT),
    [16] =
        FLAG_WARNING("charge_current_warning", "charge over-current warning", KIND_CHARGE_CURRENT),
    [17] = FLAG_CRITICAL("charge_current_protection", "charge over-current protection",
                         KIND_CHARGE_CURRENT),
    [18] = FLAG_CRITICAL("short_circuit_protection", "short-circuit protection",
                         KIND_DISCHARGE_CURRENT),
    [19] = FLAG_WARNING("soc_low_warning_1", "low SOC first warning", KIND_SOC_LOW),
    [20] = FLAG_WARNING("soc_low_warning_2", "low SOC second warning", KIND_SOC_LOW),
    [21] = FLAG_WARNING("pcb_temperature_warning", "PCB over-temperature warning", KIND_OTHER),
    [22] =
        FLAG_CRITICAL("pcb_temperature_protection", "PCB over-temperature protection", KIND_OTHER),
    [23] = FLAG_WARNING("fet_temperature_warning", "FET over-temperature warning", KIND_OTHER),
    [24] =
        FLAG_CRITICAL("fet_temperature_protection", "FET over-temperature protection", KIND_OTHER),
    [25] = FLAG_CRITICAL("internal_error", "internal error", KIND_OTHER),
    [26] = FLAG_CRITICAL("cell_connection_error", "cell connection error", KIND_OTHER),
    [27] = FLAG_WARNING("cannot_sleep", "cannot go to sleep", KIND_OTHER),
    [28] = FLAG_CRITICAL("parallel_spread_protection", "parallel group voltage spread protection",
                         KIND_OTHER),
    [29] = FLAG_CRITICAL("module_communication_error", "module communication error", KIND_OTHER),
    [30] = FLAG_CRITICAL("main_contactor_fault", "main contactor fault", KIND_OTHER),
    [31] = FLAG_CRITICAL("precharge_fault", "pre-charge fault", KIND_OTHER),
    [32] = FLAG_STATE("power_on", "system power on"),
    [33] = FLAG_STATE("power_out_sequence", "multi-master power-out sequence"),
    [34] = FLAG_CRITICAL("multi_master_timeout", "multi-master communication time-out", KIND_OTHER),
    [35] =
        FLAG_CRITICAL("multi_master_spread", "multi-master pack voltage spread error", KIND_OTHER),
    [36] = FLAG_CRITICAL("charge_contactor_fault", "charge contactor fault", KIND_OTHER),
    [37] = FLAG_CRITICAL("discharge_contactor_fault", "discharge contactor fault", KIND_OTHER),
    [38] = FLAG_WARNING("balancing_temperature_warning", "balancing over-temperature warning",
                        KIND_OTHER),
};
static const struct flag_table status_flags = {"Battery status", status_bits, COUNT_OF(status_bits),
                                               .width = 64};

static const struct flag check_bits[] = {
    FLAG_WARNING("cell_sum_mismatch", "cells do not add up to the pack voltage", KIND_OTHER)};
static const struct flag_table check_flags = {"Checks by batterytop", check_bits, 1, .width = 1};

static const struct key keys[] = {
    {"modules", KEY_NUMBERS, offsetof(struct libat_options, modules), 0, PAGE_SELECTS - 1,
     .help = "the modules to read, by the number that selects them; found if not given"},
    {"page_wait", KEY_DURATION, offsetof(struct libat_options, page_wait_ms), 0, 10000,
     .fallback = "100ms", .help = "how long a module's page takes to follow its selection"},
    {"write_guard", KEY_SWITCH, offsetof(struct libat_options, write_guard), .fallback = "yes",
     .help = "select pages only if register 154 holds the unit being polled"},
    {"current_sign", KEY_CHOICE, offsetof(struct libat_options, current_sign),
     .choices = current_sign_choices, .fallback = "charge_positive", .help = CURRENT_SIGN_HELP},
    {0},
};

bool libat_vouch_by(struct session *session, const struct block *block)
{
    struct libat *self = session->state;
    const struct libat_options *options = session->settings->options;
    const int32_t address = block_word(block, LIBAT_ADDRESS_REGISTER);
    self->is_vouched_for = !options->write_guard || address == session->settings->unit;
    if (!self->is_vouched_for) {
        /* Whatever answered, it is not the device, and its numbers are not a pack's. */
        session->log.answers = 0;
        session_complain(session,
                         "check `driver`; behind a gateway that renumbers units, set "
                         "`write_guard = no`",
                         "unit %d may not be a LiBat: register 154 holds %d, not its address",
                         session->settings->unit, address);
    }
    return self->is_vouched_for;
}

bool libat_vouch(struct session *session)
{
    struct libat *self = session->state;
    const struct libat_options *options = session->settings->options;
    /* With the guard waived, a write must still follow a read that was answered. */
    const struct run run = {options->write_guard ? LIBAT_ADDRESS_REGISTER : SOC, 1, false};
    struct block block;
    self->is_vouched_for = false;
    return session_read(session, &run, 1, &block) == OUTCOME_OK && libat_vouch_by(session, &block);
}

int32_t libat_temperature_dc(struct thermometer *thermometer, uint16_t word, int64_t now_ms)
{
    const int32_t temperature_dc = (int16_t)word;
    if (word != PAGE_NOT_FITTED) {
        thermometer->near_zero_ms = abs(temperature_dc) <= NEAR_ZERO_DC ? now_ms : NEVER;
        return temperature_dc == INT16_MIN ? VALUE_MISSING : temperature_dc;
    }
    return thermometer->near_zero_ms != NEVER &&
                   now_ms - thermometer->near_zero_ms <= NEAR_ZERO_MEMORY_MS
               ? temperature_dc
               : VALUE_MISSING;
}

static void add_identity(const struct block *block, struct details *details)
{
    for (size_t i = 0; i < COUNT_OF(identity_fields); i++) {
        char text[DETAIL_TEXT_SIZE] = "";
        bool is_whole = true;
        for (uint32_t at = 0; at < identity_fields[i].count; at++) {
            const int32_t word = block_word(block, identity_fields[i].address + at);
            text_append(text, sizeof text, "%s%d", at > 0 ? identity_fields[i].separator : "",
                        word);
            is_whole &= word != NO_WORD;
        }
        if (is_whole) {
            details_set_text(details, identity_fields[i].key, "%s", text);
        } else {
            details_set_missing(details, identity_fields[i].key);
        }
    }
    fields_decode(&(struct decoder){.block = block},
                  &(struct field){102, FIELD_U16, .key = "model_number"}, 1, NULL, details);
}

static void publish_pack(struct session *session, const struct block *block)
{
    static const char *const extreme_keys[] = {"min_temperature_c", "max_temperature_c"};
    struct libat *self = session->state;
    const struct libat_options *options = session->settings->options;
    const struct decoder decoder = {.block = block};
    struct reading *reading = session_new_reading(session);
    fields_decode(&decoder, pack_fields, COUNT_OF(pack_fields), reading->values, &reading->details);
    int32_t *current_ma = &reading->values[BATTERY_CURRENT_MA];
    *current_ma = current_with_sign(*current_ma, options->current_sign);
    reading->state = state_of_current(*current_ma, IDLE_MA);
    self->pack_mv = reading->values[BATTERY_VOLTAGE_MV];

    for (uint32_t i = 0; i < COUNT_OF(extreme_keys); i++) {
        const int32_t temperature_dc = libat_temperature_dc(
            &self->extremes[i], (uint16_t)block_word(block, TEMPERATURES + i), clock_now_ms());
        if (temperature_dc != VALUE_MISSING) {
            details_set_number(&reading->details, extreme_keys[i], temperature_dc, 1);
        } else {
            details_set_missing(&reading->details, extreme_keys[i]);
        }
    }
    add_identity(&self->identity, &reading->details);
    reading->words[0] = field_flags(&decoder, STATUS, &status_flags);
    reading->own_alarm_word = reading->words[0].bits;
    if (self->is_sum_checked) {
        reading->words[1] = (struct flag_word){&check_flags, self->is_sum_wrong ? 1 : 0};
    }
    vet_string(session, (struct string_report){1, 1, VALUE_MISSING, .sensor_count = VALUE_MISSING});
}

static enum step read_summary(struct session *session, uint32_t *cursor)
{
    struct libat *self = session->state;
    struct block block;
    (*cursor)++;
    if (!self->is_vouched_for && !libat_vouch(session)) {
        return STEP_DONE;
    }
    if (!self->has_identity) {
        self->has_identity = session_read(session, &identity_run, 1, &self->identity) == OUTCOME_OK;
    }
    if (session_read(session, pack_runs, COUNT_OF(pack_runs), &block) == OUTCOME_OK &&
        !session_finds_blank(session, &block, PACK_VOLTAGE, STATUS + STATUS_SIZE - PACK_VOLTAGE)) {
        publish_pack(session, &block);
    } else {
        self->is_vouched_for = false;
    }
    return STEP_DONE;
}

static void distrust(struct session *session)
{
    struct libat *self = session->state;
    self->is_vouched_for = false;
    self->has_identity = false;
}

static const char *recognise(struct session *session)
{
    static const struct run address_run = {LIBAT_ADDRESS_REGISTER, 1, false};
    struct block block;
    if (session_read(session, pack_runs, COUNT_OF(pack_runs), &block) != OUTCOME_OK ||
        !block_is_within(&block, SOC, 0, 100) ||
        !block_is_within(&block, HIGHEST_CELL, 1000, 5000) ||
        !block_is_within(&block, LOWEST_CELL, 0, block_word(&block, HIGHEST_CELL)) ||
        session_read(session, &address_run, 1, &block) != OUTCOME_OK ||
        !block_is_within(&block, LIBAT_ADDRESS_REGISTER, 1, WIRE_MAX_UNIT)) {
        return NULL;
    }
    if (block_word(&block, LIBAT_ADDRESS_REGISTER) != session->settings->unit) {
        /* Waiving the guard is for a person to decide. */
        return "; Register 154 holds another address. If this is a LiBat behind a gateway that\n"
               "; renumbers units, take the semicolon off the next line.\n"
               ";write_guard = no\n";
    }
    return "";
}

static bool check(const struct device_settings *settings, const char **key, struct problem *problem)
{
    const struct libat_options *options = settings->options;
    *key = "address_offset";
    return settings->address_offset == 0 || options->write_guard ||
           problem_set(problem, "remove one of the two",
                       "a libat takes address_offset only with write_guard on: a shifted write "
                       "could land on another register");
}

const struct driver libat_driver = {
    .name = "libat",
    .title = "LiBat BMS",
    .default_port = 502,
    .default_serial = {115200, 8, 'N', 1},
    .max_strings = 1,
    .max_ups = 1,
    /* One more module than the vendor allows, since every selection that answers is kept. */
    .max_cells = PAGE_SELECTS * PAGE_CELLS,
    .max_sensors = PAGE_SELECTS * PAGE_SENSORS,
    .keys = keys,
    .options_size = sizeof(struct libat_options),
    .check = check,
    .max_read = REQUEST_MAX_WORDS,
    .gap_ms = 10,
    .function = FUNCTION_READ_HOLDING,
    .sync_address = LOWEST_CELL,
    .state_size = sizeof(struct libat),
    .read_summary = read_summary,
    .read_cells = libat_read_cells,
    .distrust = distrust,
    .usual_units = {1, 16},
    .recognise = recognise,
};
