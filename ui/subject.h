/* A UPS, string or cell, as history knows it. */
#ifndef UI_SUBJECT_H
#define UI_SUBJECT_H

#include "ui/console.h"
#include "ui/plot.h"
#include "ui/words.h"

enum time_span {
    SPAN_HOUR,
    SPAN_6_HOURS,
    SPAN_DAY,
    SPAN_WEEK,
    SPAN_MONTH,
    SPAN_QUARTER,
    SPAN_YEAR,
    SPANS
};

struct span_length {
    const char *name;
    int64_t ms;
};

extern const struct span_length spans[SPANS];

/* The most telling first. */
extern const enum channel channels_in_order[CHANNELS];

/* Points into the snapshot. */
struct chart_subject {
    /* NULL for what has no history, such as a gateway's own row. */
    const struct device *device;
    /* One of these two is set. */
    const struct ups_view *ups;
    const struct string *string;
    uint16_t cell;
};

struct chart_subject subject_selected(const struct outline *outline);
/* Zeroed if the model has no such string. `cell` may be 0. */
struct chart_subject subject_at(const struct model *model, int32_t device, int32_t string,
                                int32_t cell);
/* "Hall A / S2 / cell 17". Returns `out`. */
char *subject_name(const struct console *console, const struct chart_subject *subject,
                   char out[SENTENCE_SIZE]);
/* By its last reading; if it has had none, whatever its kind can have. */
bool subject_has_channel(const struct chart_subject *subject, enum channel channel);
const char *subject_channel_name(const struct chart_subject *subject, enum channel channel);
/* The channel behind a heatmap's metric; CHANNELS if history does not keep it. */
enum channel subject_channel_for(enum cell_metric metric);
/* How far back a channel is worth a glance: resistance moves over months. */
enum time_span subject_usual_span(enum channel channel);
/* The same for a chart, on which a discharge under way must be more than a cliff at the edge. */
enum time_span subject_first_span(const struct chart_subject *subject, enum channel channel);

/* For `count` points up to `end_ms`, or with 0 up to now. It stays the same for a while. */
struct inquiry subject_inquiry(const struct chart_subject *subject, enum channel channel,
                               enum time_span span, int count, int64_t end_ms, int64_t now_wall_ms);
/* Of an answer to that, or to INQUIRY_CURVE. */
struct plot subject_plot(const struct answer *answer);

#endif
