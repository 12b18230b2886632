#include "limit/gauge.h"

#include <stdlib.h>

#include "util/mem.h"

_Static_assert(32 >= CHECKS * LEVELS, "each alarm has a bit in `uncleared`");

static uint32_t bit_of(enum check check, enum level level)
{
    return 1U << (check * LEVELS + level);
}

/* Positive on the bad side of the level. */
static int64_t excess_of(enum side side, int64_t value, int64_t level)
{
    if (side == SIDE_BELOW) {
        return level - value;
    }
    return (side == SIDE_EITHER ? llabs(value) : value) - level;
}

static enum ruling await_delay(struct gauge *gauge, struct judge *judge, enum check check,
                               enum level level)
{
    if (gauge->since_ms == NULL) {
        gauge->since_ms = mem_new(CHECKS, sizeof *gauge->since_ms);
    }
    int64_t *since_ms = &gauge->since_ms[check][level];
    /* The first reading only starts the clock, so one wild value never alarms. */
    if (*since_ms == NEVER) {
        *since_ms = judge->now_ms;
        judge->has_doubted = true;
        return RULING_KEEP;
    }
    return judge->skips_delays || judge->now_ms - *since_ms >= judge->limits->of[check].delay_ms
               ? RULING_RAISE
               : RULING_KEEP;
}

struct finding gauge_judge(struct gauge *gauge, struct judge *judge, enum check check,
                           int32_t value)
{
    const struct limit *limit = &judge->limits->of[check];
    struct finding finding = {.value = value};
    for (enum level level = 0; level < LEVELS; level++) {
        if (value != VALUE_MISSING && limit->levels[level] != LEVEL_OFF) {
            const int64_t excess = excess_of(check_types[check].side, value, limit->levels[level]);
            gauge->uncleared |= bit_of(check, level);
            if (excess > 0) {
                finding.rulings[level] = await_delay(gauge, judge, check, level);
                continue;
            }
            if (excess <= -limit->deadband) {
                finding.rulings[level] = RULING_CLEAR;
                gauge->uncleared &= ~bit_of(check, level);
            }
        }
        if (gauge->since_ms != NULL) {
            gauge->since_ms[check][level] = NEVER;
        }
    }
    return finding;
}

void gauge_restart(struct gauge *gauge)
{
    free(gauge->since_ms);
    gauge->since_ms = NULL;
}

bool gauge_is_uncleared(const struct gauge *gauge, enum check check, enum level level)
{
    return (gauge->uncleared & bit_of(check, level)) != 0;
}

int32_t gauge_from_tenths(int64_t tenths)
{
    return tenths == VALUE_MISSING ? VALUE_MISSING : value_narrow(100 * tenths);
}
