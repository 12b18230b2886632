/* The checks on one cell or sensor by itself. */
#include "limit/report.h"
#include "limit/visit.h"
#include "model/fresh.h"

struct place visit_place(const struct visit *visit, int16_t module, uint16_t cell)
{
    return (struct place){.device = visit->watch->position,
                          .string = visit->string->index,
                          .module = (uint16_t)(module + 1),
                          .cell = cell};
}

bool visit_is_fresh(const struct visit *visit, int64_t read_ms)
{
    return cell_is_fresh(visit->watch->device, visit->string, read_ms, visit->watch->now_ms);
}

/* Nobody knows what a value did while it was stale, so that time counts for no delay. */
static void note_reading(const struct visit *visit, struct gauge *gauge)
{
    if (!visit_is_fresh(visit, gauge->read_ms)) {
        gauge_restart(gauge);
    }
    gauge->read_ms = visit->watch->now_ms;
}

/* An impossible figure breaks the limit on its own side, so that a failed sensor gets noticed. It
 * tells the other checks nothing, and so clears no alarm. */
static void judge_temperature(const struct visit *visit, struct gauge *gauge,
                              int32_t temperature_dc, int32_t impossible_dc,
                              struct finding findings[CHECKS])
{
    const int32_t ambient_dc = visit->string->reading.values[BATTERY_AMBIENT_DC];
    const int32_t over = temperature_dc == VALUE_MISSING || ambient_dc == VALUE_MISSING
                             ? VALUE_MISSING
                             : gauge_from_tenths((int64_t)temperature_dc - ambient_dc);
    for (enum check check = CHECK_TEMPERATURE_HIGH; check <= CHECK_RUNAWAY; check++) {
        const bool breaks = check == CHECK_TEMPERATURE_LOW ? impossible_dc < 0 : impossible_dc > 0;
        const int32_t own = gauge_from_tenths(breaks ? impossible_dc : temperature_dc);
        findings[check] =
            gauge_judge(gauge, visit->judge, check, check >= CHECK_OVER_AMBIENT ? over : own);
    }
}

static struct finding judge_float(const struct visit *visit, struct gauge *gauge, enum check check,
                                  int32_t voltage_mv)
{
    const enum phase phase = visit->memory->tracker.phase;
    const struct finding finding =
        gauge_judge(gauge, visit->judge, check, phase == PHASE_FLOAT ? voltage_mv : VALUE_MISSING);
    return phase == PHASE_WORKING ? (struct finding){.rulings = {RULING_CLEAR, RULING_CLEAR}}
                                  : finding;
}

void visit_cell(const struct visit *visit, uint16_t number)
{
    const struct string *string = visit->string;
    const int32_t *values = string->cells[number - 1].values;
    const int32_t voltage_mv = values[CELL_VOLTAGE_MV];
    struct gauge *gauge = &visit->memory->cells.items[number - 1];
    note_reading(visit, gauge);
    round_add(&visit->memory->round, string, gauge);

    struct finding findings[CHECKS] = {0};
    findings[CHECK_VOLTAGE_HIGH] = gauge_judge(gauge, visit->judge, CHECK_VOLTAGE_HIGH, voltage_mv);
    findings[CHECK_VOLTAGE_LOW] = gauge_judge(gauge, visit->judge, CHECK_VOLTAGE_LOW, voltage_mv);
    findings[CHECK_FLOAT_HIGH] = judge_float(visit, gauge, CHECK_FLOAT_HIGH, voltage_mv);
    findings[CHECK_FLOAT_LOW] = judge_float(visit, gauge, CHECK_FLOAT_LOW, voltage_mv);
    findings[CHECK_RESISTANCE_RISE] = gauge_judge(gauge, visit->judge, CHECK_RESISTANCE_RISE,
                                                  gauge_from_tenths(values[CELL_RISE_PERMILLE]));
    judge_temperature(visit, gauge, values[CELL_TEMPERATURE_DC],
                      string->cells[number - 1].impossible_dc, findings);
    report_findings(visit->watch, visit_place(visit, NO_MODULE, number), findings);
}

/* A module's sensors share its alarms. A string without cells gives only its extremes, which
 * move from module to module, so it takes them itself. */
static int16_t home_of(const struct string *string, size_t at)
{
    return (int16_t)(string->cell_count > 0 ? string->sensors[at].module : NO_MODULE);
}

/* Any sensor raises a shared alarm, and it takes all of them to clear it. */
static bool is_held_by_a_sensor(const struct visit *visit, int16_t home, enum check check,
                                enum level level)
{
    const struct string *string = visit->string;
    for (uint16_t i = 0; i < string->sensor_count; i++) {
        const struct gauge *gauge = &visit->memory->sensors.items[i];
        /* Where it belongs is not known until it has been read. */
        if (gauge->read_ms == NEVER && visit_is_fresh(visit, visit->memory->began_ms)) {
            visit->judge->has_doubted = true;
            return true;
        }
        if (home_of(string, i) == home && gauge_is_uncleared(gauge, check, level)) {
            return true;
        }
    }
    return false;
}

void visit_sensor(const struct visit *visit, size_t at)
{
    const struct sensor *sensor = &visit->string->sensors[at];
    struct gauge *gauge = &visit->memory->sensors.items[at];
    note_reading(visit, gauge);
    struct finding findings[CHECKS] = {0};
    judge_temperature(visit, gauge,
                      sensor->presence == PRESENCE_PRESENT ? sensor->temperature_dc : VALUE_MISSING,
                      sensor->presence == PRESENCE_PRESENT ? sensor->impossible_dc : 0, findings);
    const int16_t home = home_of(visit->string, at);
    const struct place place = visit_place(visit, home, 0);
    const bool has_alarms = report_has_alarms(visit->watch, place);
    for (enum check check = 0; check < CHECKS && has_alarms; check++) {
        for (enum level level = 0; level < LEVELS; level++) {
            if (findings[check].rulings[level] == RULING_CLEAR &&
                is_held_by_a_sensor(visit, home, check, level)) {
                findings[check].rulings[level] = RULING_KEEP;
            }
        }
    }
    report_findings(visit->watch, place, findings);
}
