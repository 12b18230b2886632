#include "model/reading.h"

void reading_reset(struct reading *reading)
{
    *reading = (struct reading){
        .native_status = VALUE_MISSING,
        .native_state = VALUE_MISSING,
        .details = {.items = reading->details.items},
    };
    values_clear(reading->values, BATTERY_METRICS);
}

void reading_copy(struct reading *copy, const struct reading *source)
{
    struct details details = copy->details;
    details_copy(&details, &source->details);
    *copy = *source;
    copy->details = details;
}

void reading_free(struct reading *reading)
{
    details_free(&reading->details);
}

const char *state_name(enum state state)
{
    static const char *const names[STATES] = {
        [STATE_UNKNOWN] = "unknown",
        [STATE_FLOAT] = "float",
        [STATE_CHARGING] = "charging",
        [STATE_EQUALIZING] = "equalizing",
        [STATE_DISCHARGING] = "discharging",
        [STATE_IDLE] = "idle",
        [STATE_OPEN] = "open",
        [STATE_ABNORMAL] = "abnormal",
    };
    return names[state];
}
