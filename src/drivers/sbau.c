/* Discover Energy Systems SBAU: a stack of clusters, shown as a UPS of strings. */
#include "drivers/sbau.h"

#include "drivers/choices.h"

enum {
    IDLE_MA = 500
};

static const struct key keys[] = {
    {"current_offset", KEY_INTEGER, offsetof(struct sbau_options, current_offset), 0, UINT16_MAX,
     .fallback = "32000", .help = "what the current's register reads at 0 A"},
    {"current_sign", KEY_CHOICE, offsetof(struct sbau_options, current_sign),
     .choices = current_sign_choices, .fallback = "charge_positive", .help = CURRENT_SIGN_HELP},
    {"word_order", KEY_CHOICE, offsetof(struct sbau_options, word_order),
     .choices = word_order_choices, .fallback = "high_first", .help = WORD_ORDER_HELP},
    {"alarm_layout", KEY_CHOICE, offsetof(struct sbau_options, alarm_layout),
     .choices = (const char *const[]){"unknown", "single", "paired", NULL}, .fallback = "unknown",
     .help = "whether each alarm level has a single word or a pair; unknown numbers the bits"},
    {"cluster_cells", KEY_INTEGER, offsetof(struct sbau_options, cluster_cells), 1,
     STRING_MAX_CELLS,
     .help = "cells in a cluster; if not given, BMUs a cluster times cells a BMU"},
    {"temperature_stride", KEY_INTEGER, offsetof(struct sbau_options, temperature_stride), 250, 500,
     .fallback = "250", .help = "registers from one cluster's temperatures to the next's"},
    {0},
};

struct decoder sbau_decoder(const struct session *session, const struct block *block, uint32_t base)
{
    const struct sbau_options *options = session->settings->options;
    return (struct decoder){
        .block = block, .base = base, .order = (enum word_order)options->word_order};
}

void sbau_decode_current(const struct session *session, const struct decoder *decoder,
                         uint16_t address, struct reading *reading)
{
    const struct sbau_options *options = session->settings->options;
    const enum field_type type =
        options->current_offset != 0 ? FIELD_U16_OR_BLANK : FIELD_U16_OR_NONE;
    const struct field field = {address, type, BATTERY_CURRENT_MA,
                                .offset = -options->current_offset, .times = 100};
    fields_decode(decoder, &field, 1, reading->values, NULL);
    int32_t *current_ma = &reading->values[BATTERY_CURRENT_MA];
    *current_ma = current_with_sign(*current_ma, options->current_sign);
    reading->state = state_of_current(*current_ma, IDLE_MA);
}

struct sensor sbau_sensor(int32_t word, int32_t module, int32_t number)
{
    /* 0 would be exactly -40 °C: an empty slot, or a wrong stride. */
    const bool is_fitted = word != NO_WORD && word != 0 && word != UINT16_MAX;
    return (struct sensor){
        .temperature_dc = is_fitted ? 10 * (word - 40) : VALUE_MISSING,
        .presence = is_fitted ? PRESENCE_PRESENT : PRESENCE_ABSENT,
        .module = (int16_t)MIN(module, INT16_MAX),
        .number = (uint16_t)number,
    };
}

static enum step read_summary(struct session *session, uint32_t *cursor)
{
    const struct sbau *self = session->state;
    if (*cursor == 0) {
        (*cursor)++;
        return sbau_read_stack(session) && self->is_searched ? STEP_MORE : STEP_DONE;
    }
    while (*cursor <= session->device->string_count) {
        const uint16_t index = (uint16_t)(*cursor)++;
        bool is_there = false;
        if (!sbau_has_cluster(session, index)) {
            continue;
        }
        if (sbau_read_cluster(session, index, &is_there) == OUTCOME_OK && !is_there) {
            session_complain(session, "if that is meant, accept the new layout",
                             "cluster %u reads as empty", index);
        }
        return STEP_MORE;
    }
    return STEP_DONE;
}

const struct driver sbau_driver = {
    .name = "sbau",
    .title = "Discover SBAU",
    .default_port = 2404,
    .default_serial = {9600, 8, 'N', 1},
    .max_strings = SBAU_MAX_CLUSTERS,
    .max_ups = 1,
    .max_cells = STRING_MAX_CELLS,
    .max_sensors = STRING_MAX_CELLS,
    .keys = keys,
    .options_size = sizeof(struct sbau_options),
    .max_read = SBAU_MAX_READ,
    .function = FUNCTION_READ_HOLDING,
    .sync_address = SBAU_STACK,
    .state_size = sizeof(struct sbau),
    .discover = sbau_search,
    .read_summary = read_summary,
    .read_cells = sbau_read_cells,
    .usual_units = {1, 1},
    .recognise = sbau_recognise,
};
