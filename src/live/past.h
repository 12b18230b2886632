/* Questions about the stored past, and the rows that answer them. Times are by the wall clock. */
#ifndef LIVE_PAST_H
#define LIVE_PAST_H

#include "alarm/order.h"

/* What history keeps, in the units of the model. These numbers are stored. */
enum channel {
    CHANNEL_VOLTAGE,
    CHANNEL_CURRENT,
    CHANNEL_SOC,
    CHANNEL_SOH,
    /* For a string: its hottest cell or sensor. */
    CHANNEL_TEMPERATURE,
    CHANNEL_AMBIENT,
    CHANNEL_RESISTANCE,
    CHANNELS
};

/* Where a channel is in the model; BATTERY_METRICS or CELL_METRICS where it is not. */
struct channel_source {
    enum battery_metric battery;
    enum cell_metric cell;
};

extern const struct channel_source channel_sources[CHANNELS];
/* Its name, unit and scale. */
const struct metric *channel_metric(enum channel channel, bool is_cell);

/* History is kept at each of these steps, the coarser for longer. */
enum tier {
    TIER_MINUTE,
    TIER_HOUR,
    TIER_DAY,
    TIERS
};

extern const int64_t tier_step_ms[TIERS];

/* Over some stretch of time. All three are VALUE_MISSING in a gap. */
struct range {
    int32_t low;
    int32_t mean;
    int32_t high;
};

enum inquiry_kind {
    /* `count` struct trend_point, evenly from `from_ms` to `to_ms`, of a UPS, string or cell. */
    INQUIRY_TREND,
    /* struct sample_row of a UPS, or of a string and its cells (or only `cell`), oldest first,
     * from `from_ms` to `to_ms`, at `tier` where that is still kept. It may stop early, between two
     * times: ask again from the last row's end, until there are none. */
    INQUIRY_SAMPLES,
    /* Up to `count` struct discharge_row that began from `from_ms` to `to_ms`, newest first. With
     * no `device`, of all. */
    INQUIRY_DISCHARGES,
    /* `count` struct trend_point, evenly over `discharge`: the string's voltage or current, or a
     * cell's voltage. None if the size cap has taken its readings. */
    INQUIRY_CURVE,
    /* struct sag_row of `discharge`, the lowest cell first; or with 0, of each string's last one.
     */
    INQUIRY_SAGS,
    /* struct baseline_row, old ones too, by place and then oldest first. With no `device`, of all;
     * likewise `string` and `cell`. */
    INQUIRY_BASELINES,
    INQUIRY_KINDS
};

enum {
    INQUIRY_MAX_COUNT = 2000
};

struct inquiry {
    enum inquiry_kind kind;
    /* A device's id and its own numbers, as in struct place. A served UPS is asked for by the
     * first device that takes it up. */
    char device[ID_SIZE];
    uint16_t ups;
    uint16_t string;
    uint16_t cell;
    enum channel channel;
    enum tier tier;
    int64_t from_ms;
    int64_t to_ms;
    uint32_t count;
    int64_t discharge;
};

struct trend_point {
    /* The start of its stretch. */
    int64_t wall_ms;
    struct range range;
    /* For a cell: the median of its string's cells. Otherwise missing. */
    int32_t median;
};

struct sample_row {
    int64_t wall_ms;
    int32_t step_s;
    /* 0 for the UPS or string itself. */
    int32_t cell;
    struct range ranges[CHANNELS];
    int32_t unused;
};

/* In the rows below, `device` is a position in the engine's model. A reload may have changed that
 * since the last snapshot, so look them up with past_string. */
struct discharge_row {
    int64_t id;
    int64_t start_ms;
    int64_t duration_ms;
    /* How much of it went unseen, and so is missing from the charge. */
    int64_t gap_ms;
    int64_t removed_mah;
    int32_t device;
    int32_t string;
    /* Each may be missing. The peak is the largest discharge current, and negative. */
    int32_t lowest_mv;
    int32_t peak_ma;
    int32_t weakest_cell;
    int32_t weakest_mv;
    /* These two are 0 or 1. One that is not whole began, ended or went on while nobody saw it. */
    int32_t is_running;
    int32_t is_whole;
};

struct sag_row {
    /* Of the discharge. */
    int64_t start_ms;
    int32_t device;
    int32_t string;
    int32_t cell;
    int32_t lowest_mv;
    /* The median of the string's lowest voltages, and how far under that this cell went. */
    int32_t median_mv;
    int32_t sag_mv;
};

struct baseline_row {
    int64_t wall_ms;
    int32_t device;
    int32_t string;
    int32_t cell;
    int32_t resistance_uohm;
};

/* Zeroed is empty; free `items`. */
struct rows {
    void *items;
    size_t count;
    size_t capacity;
};

extern const size_t inquiry_row_size[INQUIRY_KINDS];
/* Adds a zeroed row of that kind's type. */
void *rows_add(struct rows *rows, enum inquiry_kind kind);
/* NULL if the model has no such string. */
const struct string *past_string(const struct model *model, int32_t device, int32_t string);

#endif
