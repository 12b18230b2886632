#include "report/chapter.h"

#include <inttypes.h>
#include <stdlib.h>

#include "util/number.h"
#include "util/text.h"

enum {
    MOST_SAGS = 3
};

static bool add_curve(const struct dossier *dossier, const struct discharge_row *discharge,
                      struct table *table, struct problem *problem)
{
    const struct feed *feed = dossier->feed;
    const struct inquiry inquiry = {INQUIRY_CURVE, .channel = CHANNEL_VOLTAGE,
                                    .count = CURVE_POINTS, .discharge = discharge->id};
    struct rows points = {0};
    const bool is_read =
        dossier->format->charts == NULL || feed->inquire(feed->context, &inquiry, &points, problem);
    table_add_curve(table, &points);
    free(points.items);
    return is_read;
}

static bool add_sags(const struct dossier *dossier, const struct discharge_row *discharge,
                     struct table *table, struct problem *problem)
{
    const struct feed *feed = dossier->feed;
    struct rows rows = {0};
    const bool is_read = feed->inquire(
        feed->context, &(struct inquiry){INQUIRY_SAGS, .discharge = discharge->id}, &rows, problem);
    const struct sag_row *sags = rows.items;
    char lowest[NAME_SIZE] = "";
    char next[NAME_SIZE] = "";
    char value[METRIC_TEXT_SIZE];
    for (size_t i = 0; i < MIN(rows.count, MOST_SAGS); i++) {
        /* A no-break space keeps a cell with its voltage. */
        text_append(i == 0 ? lowest : next, NAME_SIZE, "%s#%d:\u00A0%s", i > 1 ? ", " : "",
                    sags[i].cell,
                    metric_number(&cell_metrics[CELL_VOLTAGE_MV], sags[i].lowest_mv, value));
    }
    table_add_number(table, TONE_PLAIN, rows.count > 0 ? sags[0].median_mv : VALUE_MISSING);
    table_add_text(table, rows.count > 0 ? tone_of_level(weak_level_of_sag(sags)) : TONE_PLAIN,
                   "%s", lowest);
    table_add_text(table, TONE_PLAIN, "%s", next);
    free(rows.items);
    return is_read;
}

static void add_figures(const struct dossier *dossier, const struct discharge_row *discharge,
                        struct table *table)
{
    const struct place place = {(uint16_t)discharge->device, .string = (uint16_t)discharge->string};
    const int64_t seconds = number_divide(discharge->duration_ms, 1000);
    const char *bound = !discharge->is_whole || discharge->is_running ? "at least" : NULL;
    char where[DOSSIER_WHERE_SIZE];
    table_add_time(table, discharge->start_ms);
    table_add_text(table, TONE_PLAIN, "%s%s", dossier_where(dossier, place, where),
                   discharge->is_running ? " (still running)" : "");
    table_add_text(table, TONE_PLAIN, "%" PRId64 ":%02" PRId64 ":%02" PRId64, seconds / 3600,
                   seconds / 60 % 60, seconds % 60);
    table_qualify(table, bound);
    /* With no current there is no charge, which is not the same as none taken. */
    table_add_number(table, TONE_PLAIN,
                     discharge->peak_ma != VALUE_MISSING ? value_narrow(discharge->removed_mah)
                                                         : VALUE_MISSING);
    table_qualify(table, bound);
    table_add_number(table, TONE_PLAIN, discharge->peak_ma);
    table_add_number(table, TONE_PLAIN, discharge->lowest_mv);
}

bool chapter_discharges(const struct dossier *dossier, struct problem *problem)
{
    static const struct metric charge = {.unit = "Ah", .scale = 3, .decimals = 2};
    static const struct metric duration = {.unit = "h:min:s"};
    static const struct heading headings[] = {
        {"Began", .kind = HEADING_TEXT},
        {"String", .kind = HEADING_TEXT},
        {"Duration", .metric = &duration},
        {"Removed", .metric = &charge},
        {"Peak", .metric = &battery_metrics[BATTERY_CURRENT_MA]},
        {"Lowest", .metric = &battery_metrics[BATTERY_VOLTAGE_MV]},
        {"Voltage", .kind = HEADING_CURVE},
        {"Median", .metric = &cell_metrics[CELL_VOLTAGE_MV]},
        {"Sagged most", HEADING_WORD, &cell_metrics[CELL_VOLTAGE_MV]},
        {"Next", HEADING_TEXT, &cell_metrics[CELL_VOLTAGE_MV]},
    };
    struct table table = DOSSIER_TABLE(dossier, TABLE_LIST, headings);
    bool is_read = true;
    for (size_t i = 0; is_read && i < dossier->discharges.count; i++) {
        const struct discharge_row *row =
            (const struct discharge_row *)dossier->discharges.items + i;
        if (past_string(&dossier->snapshot->model, row->device, row->string) != NULL) {
            add_figures(dossier, row, &table);
            is_read =
                add_curve(dossier, row, &table, problem) && add_sags(dossier, row, &table, problem);
        }
    }
    if (!is_read) {
        table_free(&table);
        return false;
    }
    dossier_chapter(dossier, "Discharges", "newest first");
    if (dossier->discharges.count == INQUIRY_MAX_COUNT) {
        dossier_note(dossier, TONE_WATCH, "Only the newest %d are listed.", INQUIRY_MAX_COUNT);
    }
    dossier_table(dossier, &table, "No discharge was recorded in this period.");
    return true;
}
