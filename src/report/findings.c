/* The summary, the weakest cells, and the rules behind them. */
#include "report/chapter.h"

#include <stdlib.h>

#include "export/survey.h"
#include "model/fresh.h"
#include "util/text.h"

static void add_count(struct table *table, enum tone tone, size_t count)
{
    table_add_number(table, count > 0 ? tone : TONE_PLAIN, value_narrow((int64_t)count));
}

static void put_tiles(const struct dossier *dossier)
{
    static const struct heading headings[] = {{.title = "Cells"},         {.title = "Bad"},
                                              {.title = "To watch"},      {.title = "Not judged"},
                                              {.title = "Active alarms"}, {.title = "Discharges"}};
    const struct weak_list *weak = &dossier->weak;
    const struct tally tally = tally_all(&dossier->snapshot->alarms);
    struct table table = DOSSIER_TABLE(dossier, TABLE_TILES, headings);
    add_count(&table, TONE_PLAIN, weak->judged_count + weak->unjudged_count);
    add_count(&table, TONE_BAD, weak->bad_count);
    add_count(&table, TONE_WATCH, weak->count - weak->bad_count);
    add_count(&table, TONE_WATCH, weak->unjudged_count);
    add_count(&table, tone_of_severity(tally.worst_active), tally.active);
    add_count(&table, TONE_PLAIN, dossier->discharges.count);
    if (dossier->discharges.count == INQUIRY_MAX_COUNT) {
        table_qualify(&table, "≥");
    }
    dossier_table(dossier, &table, NULL);
}

static void add_finding(const struct dossier *dossier, struct ups_member at, struct table *table)
{
    const struct snapshot *snapshot = dossier->snapshot;
    const struct place place = dossier_place(dossier, at);
    const struct tally tally =
        tally_string(&snapshot->model, &snapshot->alarms, at.device, at.string);
    struct weak_list own = {0};
    weak_rank_string(snapshot, &dossier->sags, place, &own);
    const struct {
        size_t count;
        const char *words;
        enum tone tone;
    } parts[] = {
        {own.bad_count, "bad", TONE_BAD},
        {own.count - own.bad_count, "to watch", TONE_WATCH},
        {own.unjudged_count, "not judged", TONE_WATCH},
        {tally.active, tally.active == 1 ? "alarm" : "alarms",
         tone_of_severity(tally.worst_active)},
    };
    char text[NAME_SIZE] = "";
    enum tone tone = TONE_GOOD;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i].count > 0) {
            text_append(text, sizeof text, "%s%zu %s", text[0] != '\0' ? ", " : "", parts[i].count,
                        parts[i].words);
            tone = MAX(tone, parts[i].tone);
        }
    }
    if (text[0] == '\0' && !weak_is_healthy(&own)) {
        table_add_text(table, TONE_WATCH, "no cells known");
    } else {
        table_add_text(table, tone, "%s", text[0] != '\0' ? text : "nothing found");
    }
    free(own.cells);
}

static void put_overview(const struct dossier *dossier)
{
    static const struct heading headings[] = {
        {"String", .kind = HEADING_TEXT},
        {.title = "Cells"},
        {"State", .kind = HEADING_WORD},
        {"Voltage", .metric = &battery_metrics[BATTERY_VOLTAGE_MV]},
        {"Current", .metric = &battery_metrics[BATTERY_CURRENT_MA]},
        {"SOC", .metric = &battery_metrics[BATTERY_SOC_PERMILLE]},
        {"Finding", .kind = HEADING_TEXT},
    };
    const struct snapshot *snapshot = dossier->snapshot;
    struct table table = DOSSIER_TABLE(dossier, TABLE_LIST, headings);
    for (struct ups_member at = {0}; survey_next_string(snapshot, &at);) {
        const struct reading *reading = &at.string->reading;
        char where[DOSSIER_WHERE_SIZE];
        table_add_text(&table, TONE_PLAIN, "%s",
                       dossier_where(dossier, dossier_place(dossier, at), where));
        table_add_number(&table, TONE_PLAIN, string_fitted_cells(at.string));
        const enum tone tone = dossier_add_state(dossier, at, &table);
        table_add_number(&table, tone, reading->values[BATTERY_VOLTAGE_MV]);
        table_add_number(&table, tone, reading->values[BATTERY_CURRENT_MA]);
        table_add_number(&table, tone, reading->values[BATTERY_SOC_PERMILLE]);
        add_finding(dossier, at, &table);
    }
    dossier_table(dossier, &table, NULL);
}

static void put_troubles(const struct dossier *dossier)
{
    const struct snapshot *snapshot = dossier->snapshot;
    for (uint16_t i = 0; i < snapshot->model.device_count; i++) {
        const struct device *device = &snapshot->model.devices[i];
        char trouble[SURVEY_TROUBLE_SIZE];
        if (!device_is_online(device, snapshot->now_ms)) {
            dossier_note(dossier, TONE_BAD, "No data from %s: %s.", device->name,
                         survey_trouble(device, snapshot->now_ms, trouble));
        }
    }
    for (size_t topic = 0; topic < HEALTH_PROBLEMS; topic++) {
        const struct problem *problem = health_problem(&snapshot->health, topic);
        if (problem_is_set(problem)) {
            dossier_note(dossier, TONE_WATCH, "%s: %s.", health_topics[topic].label, problem->what);
        }
    }
}

void chapter_summary(const struct dossier *dossier)
{
    const struct weak_list *weak = &dossier->weak;
    const struct tally tally = tally_all(&dossier->snapshot->alarms);
    const enum tone of_cells = weak_is_healthy(weak) ? TONE_GOOD
                               : weak->bad_count > 0 ? TONE_BAD
                                                     : TONE_WATCH;
    char verdict[WEAK_TEXT_SIZE];
    weak_verdict(weak, verdict);
    if (tally.active > 0) {
        text_append(verdict, sizeof verdict, " %u alarm%s active.", tally.active,
                    tally.active == 1 ? " is" : "s are");
    }
    dossier_chapter(dossier, "Summary", "");
    dossier_note(dossier, MAX(of_cells, tone_of_severity(tally.worst_active)), "%s", verdict);
    put_troubles(dossier);
    put_tiles(dossier);
    put_overview(dossier);
}

void chapter_weakest(const struct dossier *dossier)
{
    static const struct heading headings[] = {{.title = "Rank"},
                                              {"Level", .kind = HEADING_WORD},
                                              {"Cell", .kind = HEADING_TEXT},
                                              {"Reasons", .kind = HEADING_TEXT}};
    struct table table = DOSSIER_TABLE(dossier, TABLE_LIST, headings);
    for (size_t i = 0; i < dossier->weak.count; i++) {
        const struct weak_cell *cell = &dossier->weak.cells[i];
        char where[DOSSIER_WHERE_SIZE];
        char reasons[WEAK_TEXT_SIZE];
        add_count(&table, TONE_PLAIN, i + 1);
        table_add_text(&table, tone_of_level(cell->level), "%s", weak_level_name(cell->level));
        table_add_text(&table, TONE_PLAIN, "%s", dossier_where(dossier, cell->place, where));
        table_add_text(
            &table, TONE_PLAIN, "%s",
            weak_describe(dossier->snapshot, cell, dossier->options->is_fahrenheit, reasons));
    }
    char verdict[WEAK_TEXT_SIZE];
    dossier_chapter(dossier, "Weakest cells", "");
    dossier_table(dossier, &table, weak_verdict(&dossier->weak, verdict));
}

void chapter_method(const struct dossier *dossier)
{
    static const struct heading headings[] = {{"Sign", .kind = HEADING_TEXT},
                                              {"Watch from", .kind = HEADING_WORD},
                                              {"Bad from", .kind = HEADING_WORD}};
    struct table table = DOSSIER_TABLE(dossier, TABLE_LIST, headings);
    for (enum weak_sign sign = SIGN_VOLTAGE_UNDER; sign < WEAK_SIGNS; sign++) {
        table_add_text(&table, TONE_PLAIN, "%s", weak_rules[sign].title);
        for (enum weak_level level = WEAK_WATCH; level <= WEAK_BAD; level++) {
            char text[METRIC_TEXT_SIZE];
            table_add_text(&table, TONE_PLAIN, "%s",
                           weak_threshold_text(sign, level, dossier->options->is_fahrenheit, text));
        }
    }
    dossier_chapter(dossier, "How cells are judged", "");
    dossier_note(dossier, TONE_PLAIN,
                 "A cell with no voltage is bad. These are general figures for finding the odd "
                 "cell out. They are no capacity "
                 "test, and the battery's data sheet governs. Stale readings are never judged.");
    dossier_table(dossier, &table, NULL);
}
