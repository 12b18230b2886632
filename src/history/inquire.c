#include "history/inquire.h"

#include <stdlib.h>

#include "history/trend.h"
#include "store/journal.h"
#include "util/number.h"

/* The year 2500: far enough, and no product of a time and a count overflows. */
#define LATEST_MS INT64_C(16725225600000)

/* The position of the device that a row names, or -1 if its string is not in sites.ini. */
static int32_t locate(struct live *live, sqlite3_stmt *row, int64_t *discharging_since_ms)
{
    char id[ID_SIZE];
    column_text(row, 0, id, sizeof id);
    const struct model *model = &live_lock(live)->model;
    const struct device *device = model_find_device(model, id);
    const int32_t position = device != NULL ? (int32_t)(device - model->devices) : -1;
    const struct string *string = past_string(model, position, sqlite3_column_int(row, 1));
    *discharging_since_ms = string != NULL ? string->discharge.since_wall_ms : 0;
    live_unlock(live);
    return string != NULL ? position : -1;
}

#define SELECT_DISCHARGES                                                                      \
    "SELECT device, string, lowest, start_ms, discharge.id, duration_ms, gap_ms, removed_uas," \
    " peak_ma, has_start AND has_end AND gap_ms = 0, has_start AND gap_ms = 0"                 \
    " FROM discharge JOIN series ON series.id = discharge.series WHERE "

static struct discharge_row read_discharge(struct live *live, sqlite3_stmt *row,
                                           struct column *lowest)
{
    struct unpacker packed = column_packed(row, 2);
    unpack_column(&packed, lowest);
    int64_t since_ms = 0;
    struct discharge_row discharge = {
        .device = locate(live, row, &since_ms),
        .string = sqlite3_column_int(row, 1),
        .start_ms = sqlite3_column_int64(row, 3),
        .id = sqlite3_column_int64(row, 4),
        .duration_ms = sqlite3_column_int64(row, 5),
        .gap_ms = sqlite3_column_int64(row, 6),
        .removed_mah = number_divide(sqlite3_column_int64(row, 7), 3600000),
        .peak_ma = sqlite3_column_int(row, 8),
        .lowest_mv = column_get(lowest, 0).mean,
        .weakest_cell = VALUE_MISSING,
        .weakest_mv = VALUE_MISSING,
    };
    discharge.is_running = since_ms == discharge.start_ms;
    discharge.is_whole = sqlite3_column_int(row, discharge.is_running ? 10 : 9);
    for (int32_t cell = 1; cell < lowest->count; cell++) {
        const int32_t lowest_mv = lowest->ranges[cell].mean;
        if (lowest_mv != VALUE_MISSING &&
            (discharge.weakest_mv == VALUE_MISSING || lowest_mv < discharge.weakest_mv)) {
            discharge.weakest_cell = cell;
            discharge.weakest_mv = lowest_mv;
        }
    }
    return discharge;
}

static void list_discharges(struct database *database, struct live *live,
                            const struct inquiry *inquiry, struct rows *rows)
{
    sqlite3_stmt *row = database_query(
        database,
        SELECT_DISCHARGES "(?1 = '' OR device = ?1) AND (?2 = 0 OR string = ?2) AND start_ms >= ?3"
                          " AND start_ms < ?4 ORDER BY start_ms DESC, series LIMIT ?5",
        DATA(AS_TEXT(inquiry->device), AS_INTEGER(inquiry->string), AS_INTEGER(inquiry->from_ms),
             AS_INTEGER(inquiry->to_ms), AS_INTEGER(inquiry->count)));
    while (database_next(database, row)) {
        struct column lowest;
        const struct discharge_row discharge = read_discharge(live, row, &lowest);
        if (discharge.device >= 0) {
            *(struct discharge_row *)rows_add(rows, INQUIRY_DISCHARGES) = discharge;
        }
    }
}

static int compare_sags(const void *a, const void *b)
{
    const struct sag_row *left = a;
    const struct sag_row *right = b;
    return left->sag_mv != right->sag_mv ? (left->sag_mv < right->sag_mv ? 1 : -1)
                                         : left->cell - right->cell;
}

static void list_sags(struct database *database, struct live *live, const struct inquiry *inquiry,
                      struct rows *rows)
{
    /* A flicker too short to read a cell in must not hide the discharge before it. */
    sqlite3_stmt *row = inquiry->discharge != 0
                            ? database_query(database, SELECT_DISCHARGES "discharge.id = ?",
                                             DATA(AS_INTEGER(inquiry->discharge)))
                            : database_query(database,
                                             SELECT_DISCHARGES
                                             "discharge.id IN (SELECT max(id) FROM discharge"
                                             " WHERE substr(lowest, 1, 1) > x'01' GROUP BY series)",
                                             NULL);
    while (database_next(database, row)) {
        struct column lowest;
        const struct discharge_row discharge = read_discharge(live, row, &lowest);
        const int32_t median_mv = column_median(&lowest);
        const size_t first = rows->count;
        for (int32_t cell = 1; discharge.device >= 0 && cell < lowest.count; cell++) {
            const int32_t lowest_mv = lowest.ranges[cell].mean;
            if (lowest_mv != VALUE_MISSING) {
                *(struct sag_row *)rows_add(rows, INQUIRY_SAGS) =
                    (struct sag_row){discharge.start_ms,
                                     discharge.device,
                                     discharge.string,
                                     cell,
                                     lowest_mv,
                                     median_mv,
                                     value_narrow((int64_t)median_mv - lowest_mv)};
            }
        }
        if (rows->count > first) {
            qsort((struct sag_row *)rows->items + first, rows->count - first,
                  sizeof(struct sag_row), compare_sags);
        }
    }
}

static void list_baselines(struct database *database, struct live *live,
                           const struct inquiry *inquiry, struct rows *rows)
{
    sqlite3_stmt *row = database_query(
        database,
        "SELECT device, string, cell, time_ms, resistance_uohm FROM baseline WHERE (?1 = '' OR"
        " device = ?1) AND (?2 = 0 OR string = ?2) AND (?3 = 0 OR cell = ?3)"
        " ORDER BY device, string, cell, id",
        DATA(AS_TEXT(inquiry->device), AS_INTEGER(inquiry->string), AS_INTEGER(inquiry->cell)));
    while (database_next(database, row)) {
        int64_t unused_ms = 0;
        const int32_t device = locate(live, row, &unused_ms);
        if (device >= 0) {
            *(struct baseline_row *)rows_add(rows, INQUIRY_BASELINES) = (struct baseline_row){
                sqlite3_column_int64(row, 3), device, sqlite3_column_int(row, 1),
                sqlite3_column_int(row, 2), sqlite3_column_int(row, 4)};
        }
    }
}

bool inquire(const char *folder, struct live *live, const struct inquiry *inquiry,
             struct rows *rows, struct problem *problem)
{
    struct inquiry bounded = *inquiry;
    bounded.count = MIN(inquiry->count, INQUIRY_MAX_COUNT);
    bounded.from_ms = CLAMP(inquiry->from_ms, 0, LATEST_MS);
    bounded.to_ms = CLAMP(inquiry->to_ms, 0, LATEST_MS);
    rows->count = 0;
    const enum inquiry_kind kind = inquiry->kind;
    struct database *database = database_open_to_read(
        folder, kind == INQUIRY_BASELINES ? &journal_schema : &archive_schema, problem);
    if (problem_is_set(problem)) {
        return false;
    }
    if (database != NULL) {
        /* One view of the file for all the statements. */
        database_run(database, "BEGIN", NULL);
    }
    if (kind == INQUIRY_TREND) {
        trend_of_series(database, &bounded, rows);
    } else if (kind == INQUIRY_SAMPLES) {
        trend_samples(database, &bounded, rows);
    } else if (kind == INQUIRY_CURVE) {
        trend_of_discharge(database, &bounded, rows);
    } else if (database != NULL) {
        (kind == INQUIRY_DISCHARGES ? list_discharges
         : kind == INQUIRY_SAGS     ? list_sags
                                    : list_baselines)(database, live, &bounded, rows);
    }
    const bool is_well = database == NULL || database_is_well(database, problem);
    database_close(database, NULL);
    return is_well;
}
