/* Each string with its charts, and every cell's readings. */
#include "report/chapter.h"

#include <stdlib.h>

#include "export/survey.h"
#include "model/fresh.h"
#include "util/mem.h"
#include "util/number.h"
#include "util/text.h"

enum {
    /* The scales are fixed shares of the median, so that noise stays small. */
    VOLTAGE_SPAN_PERMILLE = 80,
    RESISTANCE_SPAN_PERMILLE = 2000
};

struct string_sheet {
    const struct dossier *dossier;
    struct ups_member at;
    uint16_t count;
    /* By cell number less 1; NULL for one that is not weak. */
    const struct weak_cell *weak[STRING_MAX_CELLS];
};

static bool is_fresh(const struct string_sheet *sheet, const struct cell *cell)
{
    return cell_is_fresh(sheet->at.device, sheet->at.string, cell->read_ms,
                         sheet->dossier->snapshot->now_ms);
}

/* What speaks against one value of the cell at that position. */
static enum tone tone_of(const struct string_sheet *sheet, uint16_t i, enum cell_metric metric)
{
    const struct weak_cell *weak = sheet->weak[i];
    if (!is_fresh(sheet, &sheet->at.string->cells[i])) {
        return TONE_STALE;
    }
    for (size_t k = 0; weak != NULL && k < weak->reason_count; k++) {
        if (weak_rules[weak->reasons[k].sign].metric == metric) {
            return tone_of_level(weak->reasons[k].level);
        }
    }
    return TONE_PLAIN;
}

/* A monitor that has not measured a resistance yet gives 0. */
static int32_t value_of(const struct string_sheet *sheet, uint16_t i, enum cell_metric metric)
{
    const int32_t value = sheet->at.string->cells[i].values[metric];
    return metric == CELL_RESISTANCE_UOHM && value <= 0 ? VALUE_MISSING : value;
}

static int32_t baseline_of(const struct string_sheet *sheet, uint16_t i)
{
    const struct baseline *baseline = string_baseline(sheet->at.string, i + 1);
    return baseline != NULL ? baseline->resistance_uohm : VALUE_MISSING;
}

/* Returns the median of the fresh bars, or else of the stale ones, or missing. */
static int32_t set_bars(const struct string_sheet *sheet, enum cell_metric metric,
                        struct chart *chart)
{
    int32_t values[2][STRING_MAX_CELLS];
    size_t counts[2] = {0};
    chart->metric = &cell_metrics[metric];
    chart->count = sheet->count;
    for (uint16_t i = 0; i < sheet->count; i++) {
        struct bar *bar = &chart->bars[i];
        *bar = (struct bar){value_of(sheet, i, metric), VALUE_MISSING, tone_of(sheet, i, metric)};
        if (metric == CELL_RESISTANCE_UOHM) {
            bar->mark = baseline_of(sheet, i);
            bar->tone = MAX(bar->tone, tone_of(sheet, i, CELL_RISE_PERMILLE));
            chart->legend = bar->mark != VALUE_MISSING ? "tick: baseline" : chart->legend;
        }
        const size_t kind = bar->tone == TONE_STALE ? 1 : 0;
        if (bar->value != VALUE_MISSING) {
            values[kind][counts[kind]++] = bar->value;
        }
    }
    const size_t kind = counts[0] > 0 ? 0 : 1;
    return counts[kind] > 0 ? number_median(values[kind], counts[kind]) : VALUE_MISSING;
}

static int32_t scaled(int32_t value, int32_t permille)
{
    return (int32_t)MIN((int64_t)value * permille / 1000, INT32_MAX);
}

static void put_charts(const struct string_sheet *sheet)
{
    const struct dossier *dossier = sheet->dossier;
    struct chart *charts = mem_new(2, sizeof *charts);
    struct chart *chart = charts;
    *chart = (struct chart){"Voltage", .legend = "centred on the median; dashed: usual range"};
    const int32_t median_mv = set_bars(sheet, CELL_VOLTAGE_MV, chart);
    if (median_mv > 0) {
        chart->low = scaled(median_mv, 1000 - VOLTAGE_SPAN_PERMILLE);
        chart->high = scaled(median_mv, 1000 + VOLTAGE_SPAN_PERMILLE);
        chart->limits[0] = scaled(median_mv, 1000 - weak_rules[SIGN_VOLTAGE_UNDER].watch);
        chart->limits[1] = scaled(median_mv, 1000 + weak_rules[SIGN_VOLTAGE_OVER].watch);
        chart++;
    }
    *chart = (struct chart){"Resistance", .legend = ""};
    const int32_t median_uohm = set_bars(sheet, CELL_RESISTANCE_UOHM, chart);
    if (median_uohm > 0) {
        chart->high = scaled(median_uohm, RESISTANCE_SPAN_PERMILLE);
        chart++;
    }
    dossier->format->charts(dossier->out, charts, (size_t)(chart - charts));
    free(charts);
}

static void add_note(const struct string_sheet *sheet, uint16_t i, struct table *table)
{
    const struct cell *cell = &sheet->at.string->cells[i];
    const enum weak_level level = sheet->weak[i] != NULL ? sheet->weak[i]->level : WEAK_NONE;
    const char *doubt = is_fresh(sheet, cell) ? "" : cell->read_ms == NEVER ? "unread" : "stale";
    table_add_text(table, level != WEAK_NONE ? tone_of_level(level) : TONE_STALE, "%s%s%s",
                   weak_level_name(level), level != WEAK_NONE && doubt[0] != '\0' ? ", " : "",
                   doubt);
}

static void put_cells(const struct string_sheet *sheet, const char *where)
{
    static const struct heading headings[] = {
        {.title = "Cell"},
        {"Voltage", .metric = &cell_metrics[CELL_VOLTAGE_MV]},
        {"Temp.", .metric = &cell_metrics[CELL_TEMPERATURE_DC]},
        {"SOC", .metric = &cell_metrics[CELL_SOC_PERMILLE]},
        {"SOH", .metric = &cell_metrics[CELL_SOH_PERMILLE]},
        {"Resist.", .metric = &cell_metrics[CELL_RESISTANCE_UOHM]},
        {"Rise", .metric = &cell_metrics[CELL_RISE_PERMILLE]},
        {"Baseline", .metric = &cell_metrics[CELL_RESISTANCE_UOHM]},
        {"Baseline taken", .kind = HEADING_SHARED},
        {"Note", .kind = HEADING_WORD},
    };
    static const enum cell_metric readings[] = {CELL_VOLTAGE_MV,      CELL_TEMPERATURE_DC,
                                                CELL_SOC_PERMILLE,    CELL_SOH_PERMILLE,
                                                CELL_RESISTANCE_UOHM, CELL_RISE_PERMILLE};
    struct table table = DOSSIER_TABLE(sheet->dossier, TABLE_CELLS, headings);
    table.owner = where;
    for (uint16_t i = 0; i < sheet->count; i++) {
        const struct baseline *baseline = string_baseline(sheet->at.string, i + 1);
        char date[CLOCK_ISO_SIZE];
        if (sheet->at.string->cells[i].presence == PRESENCE_ABSENT) {
            continue;
        }
        table_add_number(&table, TONE_PLAIN, i + 1);
        for (size_t k = 0; k < COUNT_OF(readings); k++) {
            table_add_number(&table, tone_of(sheet, i, readings[k]),
                             value_of(sheet, i, readings[k]));
        }
        table_add_number(&table, TONE_PLAIN, baseline_of(sheet, i));
        table_add_text(&table, TONE_PLAIN, "%s",
                       baseline != NULL ? table_time(baseline->wall_ms, true, date) : "");
        add_note(sheet, i, &table);
    }
    dossier_table(sheet->dossier, &table, "None of its cells is known.");
}

/* Of the fresh sensors that belong to no one cell. */
static int32_t hottest_sensor_dc(const struct string_sheet *sheet)
{
    const struct string *string = sheet->at.string;
    int32_t hottest_dc = VALUE_MISSING;
    for (uint16_t i = 0; i < string->sensor_count; i++) {
        if (cell_is_fresh(sheet->at.device, string, string->sensors[i].read_ms,
                          sheet->dossier->snapshot->now_ms)) {
            hottest_dc = MAX(hottest_dc, string->sensors[i].temperature_dc);
        }
    }
    return hottest_dc;
}

static void put_facts(const struct string_sheet *sheet)
{
    /* Those after the state are in the order of enum battery_metric. */
    static const struct heading headings[] = {
        {"State", .kind = HEADING_WORD},
        {"Voltage", .metric = &battery_metrics[BATTERY_VOLTAGE_MV]},
        {"Current", .metric = &battery_metrics[BATTERY_CURRENT_MA]},
        {"SOC", .metric = &battery_metrics[BATTERY_SOC_PERMILLE]},
        {"SOH", .metric = &battery_metrics[BATTERY_SOH_PERMILLE]},
        {"Ambient", .metric = &battery_metrics[BATTERY_AMBIENT_DC]},
        {"Humidity", .metric = &battery_metrics[BATTERY_HUMIDITY_PERMILLE]},
        {"Hottest sensor", .metric = &cell_metrics[CELL_TEMPERATURE_DC]},
    };
    struct table table = DOSSIER_TABLE(sheet->dossier, TABLE_FACTS, headings);
    const enum tone tone = dossier_add_state(sheet->dossier, sheet->at, &table);
    for (size_t metric = BATTERY_VOLTAGE_MV; metric <= BATTERY_HUMIDITY_PERMILLE; metric++) {
        table_add_number(&table, tone, sheet->at.string->reading.values[metric]);
    }
    table_add_number(&table, TONE_PLAIN, hottest_sensor_dc(sheet));
    dossier_table(sheet->dossier, &table, NULL);
}

static void put_string(const struct dossier *dossier, struct ups_member at)
{
    const struct place place = dossier_place(dossier, at);
    struct string_sheet sheet = {dossier, at,
                                 .count = MIN(at.string->cell_count, STRING_MAX_CELLS)};
    for (size_t i = 0; i < dossier->weak.count; i++) {
        const struct weak_cell *cell = &dossier->weak.cells[i];
        if (cell->place.device == place.device && cell->place.string == place.string) {
            sheet.weak[cell->place.cell - 1] = cell;
        }
    }
    char where[DOSSIER_WHERE_SIZE];
    char id[NAME_SIZE];
    dossier->format->heading(dossier->out, RANK_STRING, dossier_where(dossier, place, where),
                             text_format(id, sizeof id, "%s/s%u", at.device->id, place.string));
    put_facts(&sheet);
    if (dossier->format->charts != NULL) {
        put_charts(&sheet);
    }
    put_cells(&sheet, where);
}

void chapter_strings(const struct dossier *dossier)
{
    struct ups_member at = {0};
    dossier_chapter(dossier, "Strings and cells", "");
    dossier_note(dossier, TONE_PLAIN,
                 "Rise is over the cell's own baseline. Charging current is positive. A stale "
                 "value is only the last one known.");
    while (survey_next_string(dossier->snapshot, &at)) {
        put_string(dossier, at);
    }
    if (at.string == NULL) {
        dossier_note(dossier, TONE_WATCH, "No string has been found.");
    }
}
