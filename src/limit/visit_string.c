/* The checks that take a whole string. */
#include "limit/report.h"
#include "limit/visit.h"

static void judge_deviations(const struct visit *visit)
{
    const struct string *string = visit->string;
    struct gauge *gauges = visit->memory->cells.items;
    const int32_t median_mv = round_median_mv(string, gauges);
    for (uint16_t i = 0; i < string->cell_count; i++) {
        const int32_t voltage_mv = string->cells[i].values[CELL_VOLTAGE_MV];
        const bool is_known =
            gauges[i].is_in_round && voltage_mv != VALUE_MISSING && median_mv != VALUE_MISSING;
        struct finding findings[CHECKS] = {0};
        findings[CHECK_DEVIATION] =
            gauge_judge(&gauges[i], visit->judge, CHECK_DEVIATION,
                        is_known ? value_narrow((int64_t)voltage_mv - median_mv) : VALUE_MISSING);
        report_findings(visit->watch, visit_place(visit, NO_MODULE, (uint16_t)(i + 1)), findings);
    }
}

/* Ambient stands in where the battery has no sensor of its own. */
static int32_t warmest_dc(const struct visit *visit)
{
    const struct string *string = visit->string;
    /* A missing value is less than any other. */
    int32_t warmest = VALUE_MISSING;
    for (uint16_t i = 0; i < string->cell_count; i++) {
        if (visit->memory->cells.items[i].is_in_round) {
            warmest = MAX(warmest, string->cells[i].values[CELL_TEMPERATURE_DC]);
        }
    }
    for (uint16_t i = 0; i < string->sensor_count; i++) {
        const struct sensor *sensor = &string->sensors[i];
        if (sensor->presence == PRESENCE_PRESENT && visit_is_fresh(visit, sensor->read_ms)) {
            warmest = MAX(warmest, sensor->temperature_dc);
        }
    }
    return warmest != VALUE_MISSING ? warmest : string->reading.values[BATTERY_AMBIENT_DC];
}

void visit_round(const struct visit *visit)
{
    struct memory *memory = visit->memory;
    judge_deviations(visit);
    if (memory->tracker.phase == PHASE_FLOAT) {
        struct finding findings[CHECKS] = {0};
        findings[CHECK_RUNAWAY_TREND] =
            trend_judge(&memory->trend, &memory->own, visit->judge, warmest_dc(visit),
                        visit->string->reading.values[BATTERY_CURRENT_MA]);
        report_findings(visit->watch, visit_place(visit, NO_MODULE, 0), findings);
    }
    round_end(&memory->round, visit->string, memory->cells.items);
}

void visit_string(const struct visit *visit)
{
    const struct string *string = visit->string;
    struct memory *memory = visit->memory;
    phase_follow(&memory->tracker, visit->judge, string);
    if (memory->tracker.phase != PHASE_FLOAT) {
        memory->trend = (struct trend){0};
        gauge_restart(&memory->own);
    }
    if (!memory->round.has_cells) {
        return;
    }
    if (!round_is_steady(&memory->round, visit->judge->limits, string)) {
        round_end(&memory->round, string, memory->cells.items);
    } else if (round_is_whole(visit->watch, string, memory->cells.items)) {
        visit_round(visit);
    }
}
