#include "limit/trend.h"

#include "util/number.h"

enum {
    /* Under this, a rise in current is the sensor's noise. */
    LEAST_RISE_MA = 100,
    /* 100 %, in thousandths. */
    WHOLE = 100 * 1000
};

static void remember(struct trend *trend, const struct judge *judge, int32_t temperature_dc,
                     int32_t current_ma)
{
    const int64_t now_ms = judge->now_ms;
    trend->began_ms = trend->began_ms != NEVER ? trend->began_ms : now_ms;
    struct trend_slot *slot = &trend->slots[trend->newest];
    if (slot->count == 0 ||
        now_ms - slot->began_ms >= judge->limits->trend_window_ms / TREND_SLOTS) {
        trend->newest = (trend->newest + 1) % TREND_SLOTS;
        slot = &trend->slots[trend->newest];
        *slot = (struct trend_slot){.began_ms = now_ms};
    }
    slot->temperature_dc += temperature_dc;
    slot->current_ma += current_ma;
    slot->count++;
}

static int64_t mean_dc(const struct trend_slot *slot)
{
    return number_divide(slot->temperature_dc, slot->count);
}

static const struct trend_slot *coolest_slot(const struct trend *trend, const struct judge *judge)
{
    const struct trend_slot *coolest = &trend->slots[trend->newest];
    for (const struct trend_slot *slot = trend->slots; slot < trend->slots + TREND_SLOTS; slot++) {
        if (slot->count > 0 && judge->now_ms - slot->began_ms <= judge->limits->trend_window_ms &&
            mean_dc(slot) < mean_dc(coolest)) {
            coolest = slot;
        }
    }
    return coolest;
}

/* The rise in temperature, if the current has risen with it. */
static int32_t joint_rise(const struct trend *trend, const struct judge *judge,
                          int32_t temperature_dc, int32_t current_ma)
{
    const struct trend_slot *before = coolest_slot(trend, judge);
    const int64_t before_ma = MAX(number_divide(before->current_ma, before->count), 0);
    const int64_t needed_ma =
        MAX(before_ma * judge->limits->trend_current_rise / WHOLE, LEAST_RISE_MA);
    const int64_t rise_ma = current_ma - before_ma;
    const int32_t rise = gauge_from_tenths(temperature_dc - mean_dc(before));
    if (rise_ma >= needed_ma) {
        return rise;
    }
    /* The upper half is the current's deadband. */
    return 2 * rise_ma >= needed_ma && rise > 0 ? VALUE_MISSING : 0;
}

struct finding trend_judge(struct trend *trend, struct gauge *gauge, struct judge *judge,
                           int32_t temperature_dc, int32_t current_ma)
{
    if (temperature_dc == VALUE_MISSING || current_ma == VALUE_MISSING) {
        return gauge_judge(gauge, judge, CHECK_RUNAWAY_TREND, VALUE_MISSING);
    }
    remember(trend, judge, temperature_dc, current_ma);
    struct finding finding = gauge_judge(gauge, judge, CHECK_RUNAWAY_TREND,
                                         joint_rise(trend, judge, temperature_dc, current_ma));
    trend->has_risen |=
        MAX(finding.rulings[LEVEL_WARNING], finding.rulings[LEVEL_CRITICAL]) == RULING_RAISE;
    /* A short past shows no rise even in the middle of one, so it cannot clear an older alarm. */
    if (!trend->has_risen && judge->now_ms - trend->began_ms < judge->limits->trend_window_ms) {
        return (struct finding){0};
    }
    return finding;
}
