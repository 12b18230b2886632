#include "alarm/discharge.h"

#include "util/text.h"

enum {
    /* A current that hovers at the threshold would fill the journal. After a few discharges this
     * close together, one ends only when this long has passed without any. */
    FLICKER_MS = 60000,
    FLICKERS_ALLOWED = 2
};

bool discharge_follow(struct string *string, int64_t now_ms, int64_t wall_ms, enum event_type *type)
{
    struct discharge *discharge = &string->discharge;
    const bool is_open = discharge->since_wall_ms != 0;
    if (string->reading.state == STATE_DISCHARGING) {
        discharge->seen_ms = now_ms;
        if (!is_open) {
            const bool is_soon =
                discharge->ended_ms != NEVER && now_ms - discharge->ended_ms < FLICKER_MS;
            discharge->flickers = is_soon ? discharge->flickers + 1 : 0;
            discharge->since_wall_ms = wall_ms - (now_ms - string->reading.state_since_ms);
        }
        *type = EVENT_DISCHARGE_START;
        return !is_open;
    }
    if (!is_open ||
        (discharge->flickers > FLICKERS_ALLOWED && now_ms - discharge->seen_ms < FLICKER_MS)) {
        return false;
    }
    discharge->since_wall_ms = 0;
    discharge->ended_ms = discharge->seen_ms;
    *type = EVENT_DISCHARGE_END;
    return true;
}

void discharge_describe(const struct string *string, struct event *event)
{
    const int32_t voltage_mv = string->reading.values[BATTERY_VOLTAGE_MV];
    text_copy(event->text, sizeof event->text,
              event->type == EVENT_DISCHARGE_START ? "discharge began" : "discharge ended");
    if (voltage_mv != VALUE_MISSING) {
        metric_text(&battery_metrics[BATTERY_VOLTAGE_MV], voltage_mv, event->value);
    }
}
