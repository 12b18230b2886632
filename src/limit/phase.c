#include "limit/phase.h"

static bool is_at_float_voltage(const struct limits *limits, const struct string *string)
{
    const int32_t low_mv = limit_first_level(&limits->of[CHECK_FLOAT_LOW]);
    const int32_t voltage_mv = string->reading.values[BATTERY_VOLTAGE_MV];
    return low_mv == LEVEL_OFF || (voltage_mv != VALUE_MISSING &&
                                   voltage_mv >= (int64_t)low_mv * string_fitted_cells(string));
}

static bool is_within(int64_t then_ms, int64_t now_ms, int64_t duration_ms)
{
    return then_ms != NEVER && now_ms - then_ms < duration_ms;
}

void phase_follow(struct phase_tracker *tracker, const struct judge *judge,
                  const struct string *string)
{
    const struct limits *limits = judge->limits;
    const enum state state = string->reading.state;
    const int64_t now_ms = string->reading.read_ms;
    if (state == STATE_DISCHARGING || state == STATE_CHARGING || state == STATE_EQUALIZING) {
        tracker->phase = PHASE_WORKING;
        tracker->disturbed_ms = now_ms;
        return;
    }
    /* The model keeps this over a reload or a restart. */
    const int64_t discharged_ms = string->discharge.seen_ms;
    const bool is_recent = is_within(discharged_ms, now_ms, limits->recharge_ms);
    if (discharged_ms != tracker->discharged_ms) {
        tracker->discharged_ms = discharged_ms;
        tracker->is_recharging = true;
        /* A new tracker cannot tell how long ago the recharge ended. For a single reading, to wait
         * would be never to judge. */
        if (tracker->disturbed_ms == NEVER && !judge->skips_delays) {
            tracker->disturbed_ms = is_recent ? now_ms : discharged_ms;
        }
    }
    tracker->is_recharging &= is_recent && !is_at_float_voltage(limits, string);
    if (tracker->is_recharging) {
        tracker->disturbed_ms = now_ms;
        tracker->phase = PHASE_UNSURE;
        return;
    }
    const bool is_resting = state == STATE_FLOAT || state == STATE_IDLE;
    tracker->phase = is_resting && !is_within(tracker->disturbed_ms, now_ms, limits->settle_ms)
                         ? PHASE_FLOAT
                         : PHASE_UNSURE;
}
