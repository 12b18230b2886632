#include "weak/weak.h"

#include <stdlib.h>

#include "model/fresh.h"
#include "util/mem.h"
#include "util/number.h"
#include "weak/peers.h"

/* Voltages go by their share of the median, so that one rule serves a 2 V cell and a 100 V block.
 */
const struct weak_rule weak_rules[WEAK_SIGNS] = {
    [SIGN_NO_VOLTAGE] = {"No voltage", CELL_VOLTAGE_MV, 1, 1},
    [SIGN_VOLTAGE_UNDER] = {"Voltage under the string's median", CELL_VOLTAGE_MV, 30, 60},
    [SIGN_VOLTAGE_OVER] = {"Voltage over the string's median", CELL_VOLTAGE_MV, 50, 100},
    [SIGN_RISE] = {"Resistance over the cell's baseline", CELL_RISE_PERMILLE, 200, 500},
    [SIGN_RESISTANCE] = {"Resistance over the string's median (with a baseline, only if bad)",
                         CELL_RESISTANCE_UOHM, 300, 1000},
    [SIGN_OVER_AMBIENT] = {"Temperature over ambient", CELL_TEMPERATURE_DC, 50, 100},
    [SIGN_OVER_NEIGHBOURS] = {"Temperature over the string's median", CELL_TEMPERATURE_DC, 40, 80},
    [SIGN_SOH] = {"State of health (SOH) lost", CELL_SOH_PERMILLE, 200, 400},
    [SIGN_SAG] = {"Lowest voltage in the last discharge, under the median cell's", CELL_METRICS, 30,
                  60},
    [SIGN_ALARM] = {"An active alarm on the cell", CELL_METRICS, SEVERITY_WARNING,
                    SEVERITY_CRITICAL},
};

/* One string, with all that its cells are judged by. */
struct trial {
    const struct snapshot *snapshot;
    const struct device *device;
    const struct string *string;
    struct peers peers;
    /* By cell number. */
    const struct sag_row *sags[STRING_MAX_CELLS + 1];
    /* Most cells have had a baseline since that discharge, so it tells of no replacement. */
    bool is_rebased;
};

static enum weak_level level_of(enum weak_sign sign, int64_t figure)
{
    const struct weak_rule *rule = &weak_rules[sign];
    return figure >= rule->bad ? WEAK_BAD : figure >= rule->watch ? WEAK_WATCH : WEAK_NONE;
}

/* True if the figure is enough to be a reason. */
static bool weigh(struct weak_cell *weak, enum weak_sign sign, int32_t value, int64_t figure,
                  int64_t wall_ms)
{
    const enum weak_level level = level_of(sign, figure);
    if (level == WEAK_NONE) {
        return false;
    }
    const int64_t held = MIN(figure, INT32_MAX / 1000);
    const struct weak_reason reason = {
        sign, level, value, (int32_t)held, (int32_t)(1000 * held / weak_rules[sign].bad), wall_ms};
    size_t at = weak->reason_count++;
    for (; at > 0 && weak->reasons[at - 1].share < reason.share; at--) {
        weak->reasons[at] = weak->reasons[at - 1];
    }
    weak->reasons[at] = reason;
    weak->level = weak->reasons[0].level;
    return true;
}

static int64_t permille_over(int64_t value, int64_t reference)
{
    return number_divide(1000 * (value - reference), reference);
}

/* These two return whether there was anything to compare. */
static bool judge_voltage(const struct trial *trial, const struct cell *cell,
                          struct weak_cell *weak)
{
    const int32_t voltage_mv = cell->values[CELL_VOLTAGE_MV];
    if (voltage_mv != VALUE_MISSING && voltage_mv <= 0) {
        /* Nothing is graver. */
        return weigh(weak, SIGN_NO_VOLTAGE, voltage_mv, INT32_MAX, 0);
    }
    if (trial->peers.voltage_mv <= 0 || !peers_include(trial->string, cell)) {
        return false;
    }
    const int64_t over = permille_over(voltage_mv, trial->peers.voltage_mv);
    weigh(weak, over < 0 ? SIGN_VOLTAGE_UNDER : SIGN_VOLTAGE_OVER, voltage_mv, llabs(over), 0);
    return true;
}

static bool judge_resistance(const struct trial *trial, const struct cell *cell,
                             struct weak_cell *weak)
{
    const int32_t resistance_uohm = cell->values[CELL_RESISTANCE_UOHM];
    const struct baseline *baseline = string_baseline(trial->string, weak->place.cell);
    /* A monitor that has not measured it yet gives 0. */
    if (resistance_uohm <= 0) {
        return false;
    }
    if (baseline != NULL && weigh(weak, SIGN_RISE, resistance_uohm,
                                  cell->values[CELL_RISE_PERMILLE], baseline->wall_ms)) {
        return true;
    }
    if (trial->peers.resistance_uohm == VALUE_MISSING) {
        return baseline != NULL;
    }
    /* A baseline explains a long connector, but must not excuse a cell that was bad already. */
    const int64_t over = permille_over(resistance_uohm, trial->peers.resistance_uohm);
    if (baseline == NULL || over >= weak_rules[SIGN_RESISTANCE].bad) {
        weigh(weak, SIGN_RESISTANCE, resistance_uohm, over, 0);
    }
    return true;
}

static void judge_temperature(const struct trial *trial, const struct cell *cell,
                              struct weak_cell *weak)
{
    const int32_t cell_dc = cell->values[CELL_TEMPERATURE_DC];
    const int32_t ambient_dc = trial->string->reading.values[BATTERY_AMBIENT_DC];
    if (cell_dc == VALUE_MISSING) {
        return;
    }
    const int64_t over_ambient_dc = ambient_dc == VALUE_MISSING ? 0 : (int64_t)cell_dc - ambient_dc;
    const int64_t over_peers_dc = trial->peers.temperature_dc == VALUE_MISSING
                                      ? 0
                                      : (int64_t)cell_dc - trial->peers.temperature_dc;
    /* One heat is one reason. */
    if (level_of(SIGN_OVER_NEIGHBOURS, over_peers_dc) >
        level_of(SIGN_OVER_AMBIENT, over_ambient_dc)) {
        weigh(weak, SIGN_OVER_NEIGHBOURS, cell_dc, over_peers_dc, 0);
    } else {
        weigh(weak, SIGN_OVER_AMBIENT, cell_dc, over_ambient_dc, 0);
    }
}

static int64_t sag_permille(const struct sag_row *sag)
{
    return sag->median_mv > 0 ? -permille_over(sag->lowest_mv, sag->median_mv) : 0;
}

enum weak_level weak_level_of_sag(const struct sag_row *sag)
{
    return level_of(SIGN_SAG, sag_permille(sag));
}

static bool has_baseline_since(const struct string *string, const struct sag_row *sag)
{
    const struct baseline *baseline = string_baseline(string, (uint16_t)sag->cell);
    return baseline != NULL && baseline->wall_ms > sag->start_ms;
}

static void judge_sag(const struct trial *trial, struct weak_cell *weak)
{
    const struct sag_row *sag = trial->sags[weak->place.cell];
    /* A later baseline of its own marks a cell that has been replaced. */
    if (sag != NULL && (trial->is_rebased || !has_baseline_since(trial->string, sag))) {
        weigh(weak, SIGN_SAG, sag->lowest_mv, sag_permille(sag), sag->start_ms);
    }
}

static void judge_alarms(const struct alarms *alarms, struct weak_cell *weak)
{
    enum severity worst = SEVERITY_NONE;
    for (size_t at = alarms_seek(alarms, weak->place);
         at < alarms->count && place_compare(alarms->items[at].place, weak->place) == 0; at++) {
        if (weak_counts_alarm(&alarms->items[at])) {
            worst = MAX(worst, alarms->items[at].condition.name.severity);
        }
    }
    weigh(weak, SIGN_ALARM, 0, worst, 0);
}

static void judge_cell(const struct trial *trial, struct place place, struct weak_list *list)
{
    const struct cell *cell = &trial->string->cells[place.cell - 1];
    struct weak_cell weak = {.place = place};
    bool is_judged = false;
    if (cell_is_fresh(trial->device, trial->string, cell->read_ms, trial->snapshot->now_ms)) {
        const int32_t soh_permille = cell->values[CELL_SOH_PERMILLE];
        is_judged |= judge_voltage(trial, cell, &weak);
        is_judged |= judge_resistance(trial, cell, &weak);
        judge_temperature(trial, cell, &weak);
        /* As with resistance, 0 is not known yet. */
        weigh(&weak, SIGN_SOH, soh_permille, soh_permille > 0 ? 1000 - soh_permille : 0, 0);
    }
    judge_sag(trial, &weak);
    judge_alarms(&trial->snapshot->alarms, &weak);
    *(is_judged ? &list->judged_count : &list->unjudged_count) += 1;
    if (weak.level != WEAK_NONE) {
        list->cells = mem_reserve(list->cells, &list->capacity, list->count + 1, sizeof weak);
        list->cells[list->count++] = weak;
        list->bad_count += weak.level == WEAK_BAD ? 1 : 0;
    }
}

/* The rows of one string lie together. */
struct sag_run {
    const struct sag_row *first;
    size_t count;
};

/* By device position times SITE_MAX_STRINGS, plus string index less 1. The caller frees it. */
static struct sag_run *index_sags(const struct model *model, const struct rows *sags)
{
    struct sag_run *runs = mem_new((size_t)model->device_count * SITE_MAX_STRINGS, sizeof *runs);
    for (size_t i = 0; i < sags->count; i++) {
        const struct sag_row *row = (const struct sag_row *)sags->items + i;
        if (past_string(model, row->device, row->string) != NULL) {
            struct sag_run *run = &runs[row->device * SITE_MAX_STRINGS + row->string - 1];
            run->first = run->count == 0 ? row : run->first;
            run->count += row == run->first + run->count ? 1 : 0;
        }
    }
    return runs;
}

static void judge_string(const struct snapshot *snapshot, struct place place, struct sag_run run,
                         struct weak_list *list)
{
    const struct device *device = &snapshot->model.devices[place.device];
    const struct string *string = &device->strings[place.string - 1];
    struct trial trial = {snapshot, device, string,
                          .peers = peers_of(device, string, snapshot->now_ms)};
    const size_t sag_count = string_has_quorum(string, run.count) ? run.count : 0;
    size_t rebased = 0;
    for (size_t i = 0; i < sag_count; i++) {
        const struct sag_row *row = &run.first[i];
        if (row->cell >= 1 && row->cell <= STRING_MAX_CELLS) {
            trial.sags[row->cell] = row;
            rebased += has_baseline_since(string, row) ? 1 : 0;
        }
    }
    trial.is_rebased = 2 * rebased > sag_count;
    for (place.cell = 1; place.cell <= MIN(string->cell_count, STRING_MAX_CELLS); place.cell++) {
        if (string->cells[place.cell - 1].presence != PRESENCE_ABSENT) {
            judge_cell(&trial, place, list);
        }
    }
    list->unseen_count += string_fitted_cells(string) == 0 ? 1 : 0;
}

/* By the gravest reason, then by the next, and so on. */
static int compare_weakness(const void *a, const void *b)
{
    const struct weak_cell *left = a;
    const struct weak_cell *right = b;
    for (size_t i = 0; i < MAX(left->reason_count, right->reason_count); i++) {
        if (left->reasons[i].share != right->reasons[i].share) {
            return left->reasons[i].share > right->reasons[i].share ? -1 : 1;
        }
    }
    return place_compare(left->place, right->place);
}

/* With `only`, of that string alone. */
static void rank(const struct snapshot *snapshot, const struct rows *sags, const struct place *only,
                 struct weak_list *list)
{
    const struct model *model = &snapshot->model;
    struct sag_run *runs = index_sags(model, sags);
    *list = (struct weak_list){list->cells, .capacity = list->capacity};
    for (struct place place = {0}; place.device < model->device_count; place.device++) {
        const struct device *device = &model->devices[place.device];
        bool has_strings = false;
        for (place.string = 1; place.string <= device->string_count; place.string++) {
            if (device->strings[place.string - 1].presence == PRESENCE_PRESENT &&
                (only == NULL || place_compare(*only, place) == 0)) {
                judge_string(snapshot, place,
                             runs[place.device * SITE_MAX_STRINGS + place.string - 1], list);
                has_strings = true;
            }
        }
        list->unseen_count += has_strings || only != NULL ? 0 : 1;
    }
    if (list->count > 0) {
        qsort(list->cells, list->count, sizeof *list->cells, compare_weakness);
    }
    free(runs);
}

void weak_rank(const struct snapshot *snapshot, const struct rows *sags, struct weak_list *list)
{
    rank(snapshot, sags, NULL, list);
}

void weak_rank_string(const struct snapshot *snapshot, const struct rows *sags, struct place place,
                      struct weak_list *list)
{
    rank(snapshot, sags, &place, list);
}

bool weak_is_healthy(const struct weak_list *list)
{
    return list->judged_count > 0 && list->count + list->unjudged_count + list->unseen_count == 0;
}

bool weak_counts_alarm(const struct alarm *alarm)
{
    return alarm->is_active && alarm->source != SOURCE_CONTACT;
}
