#include "history/discharges.h"

#include <stdlib.h>

/* It is brought up to date with each batch of frames, so a crash loses none of what is stored. */
struct summary {
    int64_t duration_ms;
    int64_t gap_ms;
    /* mA x ms */
    int64_t removed_uas;
    int64_t peak_ma;
    /* The frame before. */
    int64_t last_ms;
    int64_t last_ma;
    int64_t has_start;
    int64_t has_end;
    struct column lowest;
};

static void integrate(struct summary *summary, const struct discharge_frame *frame)
{
    const int64_t step_ms = MAX(frame->offset_ms - summary->last_ms, 0);
    const bool is_seen = (frame->marks & FRAME_FOLLOWS_GAP) == 0 &&
                         summary->last_ma != VALUE_MISSING && frame->current_ma != VALUE_MISSING;
    if ((frame->marks & FRAME_BEFORE) != 0) {
        summary->has_start = true;
    } else if (is_seen) {
        /* A trapezium. At either edge that counts half a step, which is right on average. */
        summary->removed_uas -=
            step_ms * (MIN(summary->last_ma, 0) + MIN(frame->current_ma, 0)) / 2;
    } else if (frame_is_inside(frame)) {
        summary->gap_ms += step_ms;
    }
    const bool is_seen_end = (frame->marks & FRAME_AFTER) != 0 && is_seen;
    summary->has_end |= is_seen_end;
    if (frame_is_inside(frame) || is_seen_end) {
        summary->duration_ms = MAX(summary->duration_ms, frame->offset_ms);
    }
    summary->last_ms = frame->offset_ms;
    summary->last_ma = frame->current_ma;
}

static void take_extremes(struct summary *summary, const struct discharge_frame *frame)
{
    struct column *lowest = &summary->lowest;
    if (frame->current_ma != VALUE_MISSING) {
        summary->peak_ma = summary->peak_ma == VALUE_MISSING
                               ? frame->current_ma
                               : MIN(summary->peak_ma, frame->current_ma);
    }
    for (size_t i = 0; i < frame->voltages.count; i++) {
        const int32_t voltage_mv = frame->voltages.ranges[i].mean;
        const int32_t lowest_mv = column_get(lowest, i).mean;
        if (lowest_mv == VALUE_MISSING || (voltage_mv != VALUE_MISSING && voltage_mv < lowest_mv)) {
            lowest->ranges[i] = range_of(voltage_mv);
        }
    }
    lowest->count = MAX(lowest->count, frame->voltages.count);
}

static void load(struct database *database, int64_t series, int64_t start_ms,
                 struct summary *summary)
{
    *summary = (struct summary){.peak_ma = VALUE_MISSING, .last_ma = VALUE_MISSING};
    int64_t *const fields[] = {&summary->duration_ms, &summary->gap_ms,  &summary->removed_uas,
                               &summary->peak_ma,     &summary->last_ms, &summary->last_ma,
                               &summary->has_start,   &summary->has_end};
    sqlite3_stmt *row = database_query(
        database,
        "SELECT duration_ms, gap_ms, removed_uas, peak_ma, last_ms, last_ma, has_start, has_end,"
        " lowest FROM discharge WHERE series = ? AND start_ms = ?",
        DATA(AS_INTEGER(series), AS_INTEGER(start_ms)));
    while (database_next(database, row)) {
        for (size_t i = 0; i < COUNT_OF(fields); i++) {
            *fields[i] = sqlite3_column_int64(row, (int)i);
        }
        struct unpacker lowest = column_packed(row, COUNT_OF(fields));
        unpack_column(&lowest, &summary->lowest);
    }
}

void discharges_add(struct database *database, int64_t series, int64_t start_ms,
                    const struct bytes *frames)
{
    struct summary summary;
    struct discharge_frame frame;
    load(database, series, start_ms, &summary);
    for (struct unpacker from = {frames->items, frames->count}; frame_unpack(&from, &frame);) {
        integrate(&summary, &frame);
        if (frame_is_inside(&frame)) {
            take_extremes(&summary, &frame);
        }
    }
    struct bytes lowest = {0};
    pack_column(&lowest, &summary.lowest);
    const int64_t id = database_number(
        database,
        "INSERT INTO discharge VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)"
        " ON CONFLICT (series, start_ms) DO UPDATE SET duration_ms = ?3, gap_ms = ?4,"
        " removed_uas = ?5, peak_ma = ?6, last_ms = ?7, last_ma = ?8, has_start = ?9,"
        " has_end = ?10, frame_bytes = frame_bytes + ?11, lowest = ?12 RETURNING id",
        DATA(AS_INTEGER(series), AS_INTEGER(start_ms), AS_INTEGER(summary.duration_ms),
             AS_INTEGER(summary.gap_ms), AS_INTEGER(summary.removed_uas),
             AS_INTEGER(summary.peak_ma), AS_INTEGER(summary.last_ms), AS_INTEGER(summary.last_ma),
             AS_INTEGER(summary.has_start), AS_INTEGER(summary.has_end), AS_INTEGER(frames->count),
             AS_BLOB(lowest.items, lowest.count)),
        0);
    database_run(database, "INSERT INTO frames VALUES (NULL, ?, ?)",
                 DATA(AS_INTEGER(id), AS_BLOB(frames->items, frames->count)));
    free(lowest.items);
}

int64_t discharges_frame_bytes(struct database *database)
{
    return database_number(database, "SELECT sum(frame_bytes) FROM discharge", NULL, 0);
}

bool discharges_drop_frames(struct database *database)
{
    const int64_t last = database_number(
        database, "SELECT max(id) FROM (SELECT id FROM frames ORDER BY id LIMIT 64)", NULL, 0);
    database_run(database,
                 "UPDATE discharge SET frame_bytes = frame_bytes - dropped.bytes FROM (SELECT"
                 " discharge, sum(length(data)) AS bytes FROM frames NOT INDEXED WHERE id <= ?"
                 " GROUP BY discharge) AS dropped WHERE discharge.id = dropped.discharge",
                 DATA(AS_INTEGER(last)));
    database_run(database, "DELETE FROM frames WHERE id <= ?", DATA(AS_INTEGER(last)));
    return last != 0;
}
