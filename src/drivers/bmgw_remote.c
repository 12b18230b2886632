#include "drivers/bmgw_remote.h"

#include <modbus.h>

#include "drivers/bmgw.h"
#include "drivers/choices.h"

enum {
    AGE_S = 20,
    ACTIVE_ALARMS = 21,
    UNACKED_ALARMS = 22,
    WORST_SEVERITY = 23,
    OWN_WORD = 24,
    IS_STALE = 28,
    UNIT_SIZE = 29,
    NEVER_READ_S = INT16_MAX,

    CELL_SHORT_MV = 1,
    CELL_LONG_MV = 10,
    MAX_CELL_MV = 1000000
};

/* Each pair is a warning and a critical one. */
enum {
    BIT_ALARM = 0,
    BIT_ANOTHER_ALARM = 2
};

static const struct flag flags[] = {
    FLAG_WARNING("remote_warning", "alarm at the remote site", KIND_OTHER),
    FLAG_CRITICAL("remote_critical", "critical alarm at the remote site", KIND_OTHER),
    FLAG_WARNING("remote_new_warning", "one more alarm at the remote site", KIND_OTHER),
    FLAG_CRITICAL("remote_new_critical", "one more alarm at the remote site", KIND_OTHER),
};

static const struct flag_table remote_flags = {"Remote site", flags, COUNT_OF(flags),
                                               .width = COUNT_OF(flags)};

bool remote_is_known(const struct session *session)
{
    const struct bmgw *self = session->state;
    const struct bmgw_options *options = session->settings->options;
    return options->remote || self->is_found_remote;
}

/* False unless the long agrees with the short voltage in exactly one word order. */
static bool find_order(const struct block *block, uint16_t address, enum word_order *found)
{
    struct decoder decoder = {.block = block, .base = address};
    const int32_t short_mv = field_raw(&decoder, CELL_SHORT_MV, FIELD_S16);
    size_t fits = 0;
    for (size_t order = 0; order < 2; order++) {
        decoder.order = (enum word_order)order;
        const int32_t long_mv = field_raw(&decoder, CELL_LONG_MV, FIELD_S32);
        /* 32768 is left out, being the marker for a missing value with its words swapped. */
        if (short_mv != VALUE_MISSING ? long_mv == short_mv
                                      : long_mv > INT16_MAX + 1 && long_mv < MAX_CELL_MV) {
            *found = decoder.order;
            fits++;
        }
    }
    return fits == 1;
}

bool remote_study_cell(struct session *session, const struct block *block, uint16_t address)
{
    struct bmgw *self = session->state;
    const struct bmgw_options *options = session->settings->options;
    enum word_order order = WORD_ORDER_HIGH_FIRST;
    if (!find_order(block, address, &order)) {
        return false;
    }
    const bool is_news = !remote_is_known(session);
    const bool is_other_order = options->word_order == WORD_ORDER_AUTO &&
                                (!self->detector.is_known || self->detector.order != order);
    self->is_found_remote = true;
    for (size_t unit = 0; is_other_order && unit < BMGW_UNITS; unit++) {
        self->remote[unit].taken_ms = NEVER;
    }
    if (is_other_order) {
        robotina_settle_order(session, &self->detector, order);
    }
    return is_news || is_other_order;
}

static enum outcome read_from(struct session *session, uint16_t address, struct block *block)
{
    const struct run run = {.address = address, .count = (uint16_t)(UNIT_SIZE - address)};
    return session_read(session, &run, 1, block);
}

static bool is_stale(const struct session *session, const struct block *block)
{
    return block_word(block, IS_STALE) != 0 ||
           block_word(block, AGE_S) * INT64_C(1000) > session->device->stale_after_ms;
}

bool remote_is_fresh(struct session *session)
{
    struct block block;
    return read_from(session, AGE_S, &block) == OUTCOME_OK && !is_stale(session, &block);
}

/* A device that the remote site has never reached may have any of its numbers, or none. The first
 * of them stands for all, so that a dead gateway does not leave 64 parts behind. */
static enum remote_news judge_stale(struct session *session, const struct block *block)
{
    struct bmgw *self = session->state;
    const uint32_t unit = session->target.unit;
    const bool is_string = unit > BMGW_STRING_BASE;
    const bool was_read = block_word(block, AGE_S) != NEVER_READ_S;
    self->remote[unit].is_dark = is_string && !was_read && block_word(block, ACTIVE_ALARMS) > 0;
    const bool stands_for_all = self->remote[unit].is_dark && !self->remote[unit - 1].is_dark;
    if (!was_read && !stands_for_all && bmgw_presence(session, unit) != PRESENCE_PRESENT) {
        return REMOTE_ABSENT;
    }
    if (!session->is_searching) {
        session_complain(session, "look there; `stale_after` here must be no shorter than there",
                         "the remote site has no fresh reading of %s %u",
                         is_string ? "string" : "UPS", is_string ? unit - BMGW_STRING_BASE : unit);
    }
    return REMOTE_STALE;
}

enum outcome remote_read_unit(struct session *session, struct block *block, enum remote_news *news)
{
    struct bmgw *self = session->state;
    struct remote_unit *known = &self->remote[session->target.unit];
    details_set_text(&session->detected, "remote", "yes");
    *news = REMOTE_ABSENT;
    enum outcome outcome = read_from(session, 0, block);
    if (outcome == OUTCOME_REFUSED && session->exception == MODBUS_EXCEPTION_GATEWAY_PATH) {
        /* Past the first 32 numbers, this stands for the zeros of a disabled unit. */
        return OUTCOME_OK;
    }
    const bool is_withheld =
        outcome == OUTCOME_REFUSED && session->exception == MODBUS_EXCEPTION_GATEWAY_TARGET;
    if (is_withheld) {
        outcome = read_from(session, AGE_S, block);
    }
    if (outcome != OUTCOME_OK) {
        return outcome;
    }
    known->is_dark = false;
    if (is_withheld || is_stale(session, block)) {
        *news = judge_stale(session, block);
    } else if (!block_is_all(block, 0, UNIT_SIZE, 0)) {
        /* To publish one reading again and again would keep it young. */
        const int64_t now_ms = clock_now_ms();
        const bool is_new = known->taken_ms == NEVER ||
                            block_word(block, AGE_S) * INT64_C(1000) <= now_ms - known->taken_ms;
        known->taken_ms = is_new ? now_ms : known->taken_ms;
        *news = is_new ? REMOTE_NEW : REMOTE_SEEN_BEFORE;
    }
    return outcome;
}

/* The counts cannot tell which alarms the bits already show, so any alarm at all is passed on. One
 * that has come and gone between two polls is still unacknowledged there. */
static void take_alarms(struct session *session, const struct block *block, struct reading *reading)
{
    struct bmgw *self = session->state;
    struct remote_unit *known = &self->remote[session->target.unit];
    const int32_t active = block_word(block, ACTIVE_ALARMS);
    const int32_t unacked = block_word(block, UNACKED_ALARMS);
    enum severity severity = active > 0 || unacked > 0 ? SEVERITY_WARNING : SEVERITY_NONE;
    if (block_word(block, WORST_SEVERITY) >= SEVERITY_CRITICAL) {
        severity = SEVERITY_CRITICAL;
    }
    const uint64_t bit = severity == SEVERITY_NONE ? 0 : UINT64_C(1) << (severity - 1);
    /* The standing alarm may have been acknowledged here, and must not hide the next. */
    const bool has_more =
        severity == known->severity && (active > known->active || unacked > known->unacked);
    reading->words[1] = (struct flag_word){
        &remote_flags, bit << BIT_ALARM | (has_more ? bit << BIT_ANOTHER_ALARM : 0)};
    known->active = active;
    known->unacked = unacked;
    known->severity = severity;
    details_set_number(&reading->details, "remote_active_alarms", active, 0);
    details_set_number(&reading->details, "remote_unacked_alarms", unacked, 0);
}

void remote_complete_string(struct session *session, const struct block *block,
                            struct reading *reading)
{
    /* These two codes stand for several states there. One that is abnormal is among its alarms. */
    if (reading->state == STATE_EQUALIZING) {
        reading->state = STATE_CHARGING;
    } else if (reading->state == STATE_ABNORMAL) {
        reading->state = STATE_UNKNOWN;
    }
    reading->own_alarm_word =
        field_flags(&(struct decoder){.block = block}, OWN_WORD, &(struct flag_table){.width = 64})
            .bits;
    take_alarms(session, block, reading);
}

void remote_complete_ups(struct session *session, const struct block *block,
                         struct reading *reading)
{
    if (bmgw_has_strings(session->device, session->target.unit)) {
        /* They count its alarms too. */
        reading->words[1] = (struct flag_word){&remote_flags, 0};
    } else {
        take_alarms(session, block, reading);
    }
}

bool remote_complete_cell(const struct session *session, const struct block *block,
                          uint16_t address, struct cell *cell)
{
    const struct bmgw *self = session->state;
    if (cell->values[CELL_VOLTAGE_MV] == VALUE_MISSING) {
        const struct decoder decoder = robotina_decoder(&self->detector, block, address);
        cell->values[CELL_VOLTAGE_MV] = field_raw(&decoder, CELL_LONG_MV, FIELD_S32);
    }
    bool has_value = false;
    for (size_t i = 0; i < CELL_METRICS; i++) {
        has_value |= cell->values[i] != VALUE_MISSING;
    }
    return has_value || cell->native_status != STATUS_ERROR;
}
