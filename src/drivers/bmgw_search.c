/* Finds a BM-GW's units. An absent one may give zeros, an exception or silence. */
#include <modbus.h>

#include "drivers/bmgw.h"

/* A search makes these laps, each over all strings or UPS. */
enum lap {
    /* Strings known from an earlier run, while no unit has shown the function to use. */
    LAP_REMEMBERED,
    /* A UPS that a string names and the last search missed need not wait for this one's end. */
    LAP_MISSED_UPS,
    /* Nor need a string that was silent, on a gateway that says so when it has none. */
    LAP_MISSED_STRINGS,
    LAP_STRINGS,
    /* The same with function 4, if 3 found nothing. */
    LAP_OTHER_FUNCTION,
    /* Silent strings, which may only have been slow, or have lost a reply. */
    LAP_SECOND_LOOK,
    LAP_UPS,
    /* A UPS that a string names, in case its reply was lost. */
    LAP_UPS_AGAIN,
    LAPS
};

enum {
    /* Whole time-outs that one search may spend on silence. */
    MAX_LONG_WAITS = 3,
    /* Silence that the first search can afford, in short waits: 13.8 s with the default time-out,
     * which is as long as eight of them. Only a UPS that no string names is put off for it. */
    AFFORDABLE_WAITS = 115,
    WAITS_IN_A_LONG_ONE = 8,
    LAP_LENGTH = SITE_MAX_STRINGS
};

static uint8_t function_for(const struct session *session, enum lap lap)
{
    const struct bmgw *self = session->state;
    const struct bmgw_options *options = session->settings->options;
    if (self->function != 0) {
        return self->function;
    }
    return options->function == BMGW_FUNCTION_INPUT || lap == LAP_OTHER_FUNCTION
               ? FUNCTION_READ_INPUT
               : FUNCTION_READ_HOLDING;
}

bool bmgw_has_strings(const struct device *device, uint16_t ups_index)
{
    for (uint16_t i = 0; i < device->string_count; i++) {
        if (device->strings[i].presence == PRESENCE_PRESENT &&
            (ups_index == 0 || device->strings[i].ups_index == ups_index)) {
            return true;
        }
    }
    return false;
}

static bool is_for_ups(enum lap lap)
{
    return lap == LAP_MISSED_UPS || lap == LAP_UPS || lap == LAP_UPS_AGAIN;
}

static uint32_t unit_of(enum lap lap, uint16_t index)
{
    return is_for_ups(lap) ? index : BMGW_STRING_BASE + (uint32_t)index;
}

static bool is_worth_a_look(const struct session *session, enum lap lap, uint16_t index)
{
    const struct bmgw *self = session->state;
    if (index > (is_for_ups(lap) ? session->device->ups_count : session->device->string_count)) {
        return false;
    }
    const bool is_present = bmgw_presence(session, unit_of(lap, index)) == PRESENCE_PRESENT;
    if (is_present && self->function != 0) {
        /* The summary reads it. */
        return false;
    }
    switch (lap) {
    case LAP_REMEMBERED:
        return is_present;
    case LAP_MISSED_UPS:
        return self->is_searched && bmgw_has_strings(session->device, index);
    case LAP_MISSED_STRINGS:
        return number_set_has(&self->search.missed, index);
    case LAP_STRINGS:
        return !is_present && session_wants_string(session, index);
    case LAP_OTHER_FUNCTION:
        return session_wants_string(session, index);
    case LAP_SECOND_LOOK:
        return !self->is_searched && number_set_has(&self->search.silent, index) &&
               (self->search.has_answered || self->search.long_waits < MAX_LONG_WAITS);
    case LAP_UPS:
        return self->search.has_answered &&
               (remote_is_known(session) || bmgw_has_strings(session->device, index) ||
                (number_set_is_empty(&session->settings->strings) &&
                 (self->is_searched || self->search.waits < AFFORDABLE_WAITS)));
    default:
        return !self->is_searched && self->search.has_answered &&
               bmgw_has_strings(session->device, index);
    }
}

/* A long wait holds up the alarm reads, so it is for likely units in the first search alone. */
static bool deserves_long_wait(const struct session *session, enum lap lap, uint16_t index)
{
    const struct bmgw *self = session->state;
    if (self->is_searched) {
        return false;
    }
    if (lap == LAP_REMEMBERED || lap == LAP_STRINGS) {
        /* The first unit shows how quick the gateway is. */
        return !self->search.has_answered && self->search.long_waits == 0;
    }
    return (lap == LAP_SECOND_LOOK && self->search.long_waits < MAX_LONG_WAITS) ||
           (lap == LAP_UPS && bmgw_has_strings(session->device, index));
}

static enum outcome look(struct session *session, enum lap lap, uint16_t index)
{
    struct bmgw *self = session->state;
    struct bmgw_search *search = &self->search;
    const bool waits_long = deserves_long_wait(session, lap, index);
    if (!waits_long) {
        /* Every other fruitless search is slower, in case the gateway is. */
        bmgw_hurry(session, self->fruitless % 2 == 0 ? 1 : 4);
    }
    session->is_searching = true;
    bool is_there = false;
    const enum outcome outcome =
        bmgw_read_unit(session, unit_of(lap, index), function_for(session, lap), &is_there);
    search->has_answered |= outcome == OUTCOME_OK;
    if (!is_for_ups(lap) && outcome == OUTCOME_OK && !is_there) {
        number_set_add(&search->disabled, index);
    }
    search->has_denied |= !is_for_ups(lap) && !is_there && self->function != 0 &&
                          (outcome == OUTCOME_OK || outcome == OUTCOME_REFUSED);
    if (outcome == OUTCOME_SILENT) {
        search->waits += waits_long ? WAITS_IN_A_LONG_ONE : 1;
    }
    if (!is_for_ups(lap) && outcome == OUTCOME_SILENT) {
        number_set_add(&search->silent, index);
        search->long_waits += waits_long ? 1 : 0;
    }
    return outcome;
}

static enum step conclude(struct session *session)
{
    struct bmgw *self = session->state;
    const struct device *device = session->device;
    if (!self->search.has_answered) {
        self->fruitless++;
        session_complain(session, "check `driver` and the port; on a slow link, set `strings`",
                         "no data from any string unit (101-132)");
        return STEP_FAILED;
    }
    if (session->is_down && !self->is_searched) {
        /* Its silence on the other units says nothing about them. */
        return STEP_FAILED;
    }
    self->is_searched = true;
    self->fruitless = 0;
    for (uint16_t index = 1; index <= device->string_count; index++) {
        /* sites.ini says that it is there, and the gateway has not denied it. */
        const bool is_missed = number_set_has(&session->settings->strings, index) &&
                               device->strings[index - 1].presence == PRESENCE_UNKNOWN &&
                               !number_set_has(&self->search.disabled, index);
        publish_string_presence(&session->publisher, index,
                                is_missed ? PRESENCE_PRESENT : PRESENCE_ABSENT);
    }
    for (uint16_t index = 1; index <= device->ups_count; index++) {
        publish_ups_presence(&session->publisher, index, PRESENCE_ABSENT);
    }
    if (!bmgw_has_strings(device, 0)) {
        session_complain(session, "enable one in the gateway, or check `driver` and `strings`",
                         "the gateway has no string enabled");
    }
    return STEP_DONE;
}

enum step bmgw_search(struct session *session, uint32_t *cursor)
{
    struct bmgw *self = session->state;
    const struct bmgw_options *options = session->settings->options;
    if (*cursor == 0) {
        const struct bmgw_search last = self->search;
        self->search =
            (struct bmgw_search){.has_answered = self->is_searched || self->function != 0};
        if (self->is_searched && last.has_denied) {
            self->search.missed = last.silent;
        }
    }
    while (*cursor < LAPS * LAP_LENGTH) {
        if (*cursor == LAP_OTHER_FUNCTION * LAP_LENGTH &&
            (self->function != 0 || options->function != BMGW_FUNCTION_AUTO)) {
            *cursor += LAP_LENGTH;
        }
        const enum lap lap = (enum lap)(*cursor / LAP_LENGTH);
        const uint16_t index = (uint16_t)((*cursor)++ % LAP_LENGTH + 1);
        if (!is_worth_a_look(session, lap, index)) {
            continue;
        }
        const enum outcome outcome = look(session, lap, index);
        if (outcome == OUTCOME_REFUSED && self->function == 0 &&
            session->exception == MODBUS_EXCEPTION_ILLEGAL_FUNCTION) {
            *cursor = (lap + 1) * LAP_LENGTH;
        }
        return STEP_MORE;
    }
    return conclude(session);
}
