/* The SBAU's stack page, status and alarm words, which make its UPS. */
#include <stdlib.h>

#include "drivers/sbau.h"
#include "drivers/vet.h"

enum {
    STACK_SIZE = 52,
    STACK_CURRENT = 1002,
    STACK_SOC = 1003,
    HIGHEST_CELL = 1010,
    /* Each after its BMU and its place there. */
    HOTTEST = 1018,
    COLDEST = 1022,
    CHARGE_LIMIT = 1040,
    DISCHARGE_LIMIT = 1041,
    ALARMS = 1105,
    BIT_DISCHARGING = 2,
    BIT_CHARGING = 3,

    /* A current that the status word cannot have missed. */
    CLEAR_CURRENT_MA = 2000,
    /* Limits fall to zero when the stack is full or empty, so they alone set no bound. */
    MIN_SUSPECT_MA = 500000
};

static const struct run stack_runs[] = {{SBAU_STACK, STACK_SIZE, false},
                                        {SBAU_STATUS, 2, true},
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

uint64_t sbau_served_alarm_word(const struct block *stack)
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
    const struct decoder decoder = sbau_decoder(session, &self->stack, 0);
    struct reading *reading = session_new_reading(session);
    sbau_decode_stack(&decoder, reading);
    sbau_decode_current(session, &decoder, STACK_CURRENT, reading);
    /* The status word does not depend on a guess at the current's sign. */
    const int32_t status = MAX(block_word(&self->stack, SBAU_STATUS), 0);
    if (flag_is_set((uint64_t)status, BIT_DISCHARGING) !=
        flag_is_set((uint64_t)status, BIT_CHARGING)) {
        reading->state =
            flag_is_set((uint64_t)status, BIT_CHARGING) ? STATE_CHARGING : STATE_DISCHARGING;
    }
    reading->own_alarm_word = sbau_served_alarm_word(&self->stack);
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

/* The stack as one string, with its hottest and its coldest sensor. */
static void stand_in(struct session *session)
{
    const struct block *stack = &((const struct sbau *)session->state)->stack;
    struct sensor extremes[2];
    for (uint32_t i = 0; i < COUNT_OF(extremes); i++) {
        const uint32_t at = i == 0 ? HOTTEST : COLDEST;
        extremes[i] = sbau_sensor(block_word(stack, at), block_word(stack, at - 2),
                                  block_word(stack, at - 1));
    }
    vet_string(session,
               (struct string_report){sbau_stand_in_index(session), 1, 0, .sensor_count = 2});
    vet_sensors(session, sbau_stand_in_index(session), 1, extremes, 2);
}

bool sbau_read_stack(struct session *session)
{
    struct sbau *self = session->state;
    const struct sbau_options *options = session->settings->options;
    struct block block;
    if (session_read(session, stack_runs, COUNT_OF(stack_runs), &block) != OUTCOME_OK ||
        session_finds_blank(session, &block, SBAU_STACK, STACK_SIZE)) {
        return false;
    }
    self->stack = block;
    self->has_stack = true;
    struct reading *reading = decode_stack(session);
    if (self->is_stack_alone) {
        stand_in(session);
    }
    const struct decoder decoder = sbau_decoder(session, &block, 0);
    reading->words[0] = field_flags(&decoder, SBAU_STATUS, &sbau_status_flags);
    for (uint32_t i = 0; i < SBAU_ALARM_WORDS; i++) {
        reading->words[1 + i] = field_flags(&decoder, (uint16_t)(ALARMS + i),
                                            &sbau_alarm_flags[options->alarm_layout][i]);
    }
    reading->words[1 + SBAU_ALARM_WORDS] =
        (struct flag_word){&check_flags, check_current(self, reading)};
    vet_ups(session, 1);
    return true;
}

const char *sbau_recognise(struct session *session)
{
    struct block block;
    const bool is_like = session_read(session, stack_runs, 1, &block) == OUTCOME_OK &&
                         block_is_within(&block, STACK_SOC, 0, 1000) &&
                         block_is_within(&block, HIGHEST_CELL, 1000, 5000) &&
                         block_is_within(&block, SBAU_CLUSTER_COUNT, 0, SBAU_MAX_CLUSTERS);
    return is_like ? "" : NULL;
}
