#include "limit/round.h"

#include <stdlib.h>

#include "model/fresh.h"
#include "util/number.h"

enum {
    /* The mean cell may move by one part in this many of the deviation level. */
    DRIFT_SHARE = 3,
    /* A smaller step in current is no change of load. */
    LOAD_STEP_MA = 2000
};

void round_add(struct round *round, const struct string *string, struct gauge *cell)
{
    const struct reading *reading = &string->reading;
    if (!round->has_cells) {
        *round = (struct round){true, reading->state, reading->values[BATTERY_VOLTAGE_MV],
                                reading->values[BATTERY_CURRENT_MA]};
    }
    cell->is_in_round = true;
}

void round_end(struct round *round, const struct string *string, struct gauge *cells)
{
    round->has_cells = false;
    for (uint16_t i = 0; i < string->cell_count; i++) {
        cells[i].is_in_round = false;
    }
}

/* 0 where either is missing. */
static int64_t distance(int32_t a, int32_t b)
{
    return a == VALUE_MISSING || b == VALUE_MISSING ? 0 : llabs((int64_t)a - b);
}

bool round_is_steady(const struct round *round, const struct limits *limits,
                     const struct string *string)
{
    const struct reading *reading = &string->reading;
    const int64_t step_ma = distance(reading->values[BATTERY_CURRENT_MA], round->current_ma);
    if (reading->state != round->state ||
        step_ma > MAX(LOAD_STEP_MA, distance(round->current_ma, 0) / 2)) {
        return false;
    }
    const int32_t level_mv = limit_first_level(&limits->of[CHECK_DEVIATION]);
    const int64_t drift_mv = distance(reading->values[BATTERY_VOLTAGE_MV], round->voltage_mv);
    return level_mv == LEVEL_OFF ||
           drift_mv * DRIFT_SHARE <= (int64_t)level_mv * string_fitted_cells(string);
}

bool round_is_whole(const struct watch *watch, const struct string *string,
                    const struct gauge *cells)
{
    for (uint16_t i = 0; i < string->cell_count; i++) {
        const struct cell *cell = &string->cells[i];
        if (!cells[i].is_in_round && cell->presence != PRESENCE_ABSENT &&
            cell_is_fresh(watch->device, string, MAX(cell->read_ms, string->fresh_since_ms),
                          watch->now_ms)) {
            return false;
        }
    }
    return true;
}

int32_t round_median_mv(const struct string *string, const struct gauge *cells)
{
    int32_t voltages_mv[STRING_MAX_CELLS];
    size_t count = 0;
    for (int32_t i = 0; i < MIN(string->cell_count, STRING_MAX_CELLS); i++) {
        const int32_t voltage_mv = string->cells[i].values[CELL_VOLTAGE_MV];
        if (cells[i].is_in_round && voltage_mv != VALUE_MISSING) {
            voltages_mv[count++] = voltage_mv;
        }
    }
    return string_has_quorum(string, count) ? number_median(voltages_mv, count) : VALUE_MISSING;
}
