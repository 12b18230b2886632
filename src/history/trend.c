#include "history/trend.h"

#include <stdlib.h>

#include "history/frame.h"
#include "util/mem.h"
#include "util/text.h"

enum {
    SAMPLE_ROWS_A_PAGE = 10000
};

/* Equal stretches of time, each with a value and the median that goes with it. */
struct buckets {
    const struct inquiry *inquiry;
    int64_t from_ms;
    int64_t span_ms;
    struct accumulator *values;
    struct accumulator *medians;
};

static struct buckets buckets_new(const struct inquiry *inquiry, int64_t from_ms, int64_t to_ms)
{
    return (struct buckets){inquiry, from_ms, MAX(to_ms - from_ms, 1),
                            mem_new(inquiry->count, sizeof(struct accumulator)),
                            mem_new(inquiry->count, sizeof(struct accumulator))};
}

static int64_t bucket_at(const struct buckets *buckets, int64_t at_ms)
{
    return CLAMP(at_ms - buckets->from_ms, 0, buckets->span_ms - 1) * buckets->inquiry->count /
           buckets->span_ms;
}

/* To every bucket that the time from `start_ms` to `last_ms` touches. */
static void pour(const struct buckets *buckets, int64_t start_ms, int64_t last_ms,
                 struct range value, int32_t median)
{
    for (int64_t at = bucket_at(buckets, start_ms);
         at <= bucket_at(buckets, last_ms) && at < buckets->inquiry->count; at++) {
        accumulator_add(&buckets->values[at], value);
        accumulator_add(&buckets->medians[at], range_of(median));
    }
}

/* Frees them too. */
static void buckets_list(const struct buckets *buckets, int64_t origin_ms, struct rows *rows)
{
    const uint32_t count = buckets->inquiry->count;
    for (uint32_t at = 0; at < count; at++) {
        *(struct trend_point *)rows_add(rows, INQUIRY_TREND) = (struct trend_point){
            origin_ms + buckets->from_ms + buckets->span_ms * at / count,
            accumulator_read(&buckets->values[at]), accumulator_read(&buckets->medians[at]).mean};
    }
    free(buckets->values);
    free(buckets->medians);
}

static void walk(struct database *database, const struct inquiry *inquiry, enum tier tier,
                 struct archive_visitor visitor)
{
    struct series_key key = {.ups = inquiry->string == 0 ? inquiry->ups : 0,
                             .string = inquiry->string};
    text_copy(key.device, sizeof key.device, inquiry->device);
    const int64_t series = database != NULL ? archive_find_series(database, &key) : 0;
    if (series != 0) {
        archive_walk(database, series, tier, inquiry->from_ms, inquiry->to_ms, visitor);
    }
}

static bool pour_sample(void *context, enum tier tier, int64_t wall_ms, struct unpacker packed)
{
    const struct buckets *buckets = context;
    const struct inquiry *inquiry = buckets->inquiry;
    struct column column;
    for (enum channel channel = 0; channel <= inquiry->channel; channel++) {
        unpack_column(&packed, &column);
    }
    pour(buckets, wall_ms, wall_ms + tier_step_ms[tier] - 1, column_get(&column, inquiry->cell),
         inquiry->cell != 0 ? column_median(&column) : VALUE_MISSING);
    return true;
}

void trend_of_series(struct database *database, const struct inquiry *inquiry, struct rows *rows)
{
    struct buckets buckets = buckets_new(inquiry, inquiry->from_ms, inquiry->to_ms);
    /* The coarsest that does not paint over much of a gap. */
    enum tier tier = TIER_DAY;
    while (tier > TIER_MINUTE && tier_step_ms[tier] * inquiry->count > 2 * buckets.span_ms) {
        tier--;
    }
    walk(database, inquiry, tier, (struct archive_visitor){pour_sample, &buckets});
    buckets_list(&buckets, 0, rows);
}

struct sample_list {
    const struct inquiry *inquiry;
    struct rows *rows;
    struct column columns[CHANNELS];
};

static bool list_sample(void *context, enum tier tier, int64_t wall_ms, struct unpacker packed)
{
    struct sample_list *list = context;
    for (enum channel channel = 0; channel < CHANNELS; channel++) {
        unpack_column(&packed, &list->columns[channel]);
    }
    const int32_t last = list->inquiry->cell != 0 ? list->inquiry->cell : STRING_MAX_CELLS;
    for (int32_t cell = list->inquiry->cell; cell <= last; cell++) {
        struct sample_row row = {wall_ms, (int32_t)(tier_step_ms[tier] / 1000), .cell = cell};
        bool has_any = false;
        for (enum channel channel = 0; channel < CHANNELS; channel++) {
            row.ranges[channel] = column_get(&list->columns[channel], (size_t)cell);
            has_any |= row.ranges[channel].mean != VALUE_MISSING;
        }
        if (has_any) {
            *(struct sample_row *)rows_add(list->rows, INQUIRY_SAMPLES) = row;
        }
    }
    return list->rows->count < SAMPLE_ROWS_A_PAGE;
}

void trend_samples(struct database *database, const struct inquiry *inquiry, struct rows *rows)
{
    struct sample_list list = {.inquiry = inquiry, .rows = rows};
    walk(database, inquiry, inquiry->tier, (struct archive_visitor){list_sample, &list});
}

/* A discharge's frames, played in order. A cell keeps its voltage until it is read again. */
struct playback {
    struct buckets buckets;
    struct column voltages;
    int64_t last_ms;
    int32_t last_ma;
    int64_t median_bucket;
    int32_t median;
    bool has_begun;
};

static void play(struct playback *playback, const struct discharge_frame *frame)
{
    const struct inquiry *inquiry = playback->buckets.inquiry;
    struct column *voltages = &playback->voltages;
    const bool follows_gap = !playback->has_begun || (frame->marks & FRAME_FOLLOWS_GAP) != 0;
    voltages->count = follows_gap ? 0 : voltages->count;
    for (size_t i = 0; i < frame->voltages.count; i++) {
        if (i == 0 || i >= voltages->count || frame->voltages.ranges[i].mean != VALUE_MISSING) {
            voltages->ranges[i] = frame->voltages.ranges[i];
        }
    }
    voltages->count = MAX(voltages->count, frame->voltages.count);

    const int64_t bucket = bucket_at(&playback->buckets, frame->offset_ms);
    if (inquiry->cell != 0 &&
        (bucket != playback->median_bucket || playback->median == VALUE_MISSING)) {
        playback->median_bucket = bucket;
        playback->median = column_median(voltages);
    }
    pour(&playback->buckets, follows_gap ? frame->offset_ms : playback->last_ms + 1,
         frame->offset_ms,
         inquiry->channel == CHANNEL_CURRENT ? range_of(frame->current_ma)
                                             : column_get(voltages, inquiry->cell),
         playback->median);
    playback->last_ms = frame->offset_ms;
    playback->last_ma = frame->current_ma;
    playback->has_begun = true;
}

void trend_of_discharge(struct database *database, const struct inquiry *inquiry, struct rows *rows)
{
    if (database == NULL) {
        return;
    }
    const struct datum *id = DATA(AS_INTEGER(inquiry->discharge));
    const int64_t start_ms =
        database_number(database, "SELECT start_ms FROM discharge WHERE id = ?", id, 0);
    const int64_t duration_ms =
        database_number(database, "SELECT duration_ms FROM discharge WHERE id = ?", id, 0);
    struct playback playback = {buckets_new(inquiry, 0, duration_ms), .median = VALUE_MISSING};
    sqlite3_stmt *row =
        database_query(database, "SELECT data FROM frames WHERE discharge = ? ORDER BY id", id);
    while (database_next(database, row)) {
        struct discharge_frame frame;
        for (struct unpacker from = column_packed(row, 0); frame_unpack(&from, &frame);) {
            if (frame_is_inside(&frame)) {
                play(&playback, &frame);
            } else if (frame.marks == FRAME_AFTER && playback.has_begun) {
                /* Its last values held until the end was seen. */
                frame.current_ma = playback.last_ma;
                frame.voltages = playback.voltages;
                play(&playback, &frame);
            }
        }
    }
    buckets_list(&playback.buckets, start_ms, rows);
    rows->count = playback.has_begun ? rows->count : 0;
}
