#include "ui/screens/graph.h"

#include <string.h>

#include "ui/units.h"
#include "util/text.h"

enum {
    /* "2026-03-02 03:14" */
    MINUTES_LENGTH = 16,
    /* From this span on, seconds are not worth ink. */
    MINUTES_FROM_MS = 3600000,
    LEAST_SPARKLINE = 8,
    MOST_LINE_SPARKLINE = 48,
    /* What a legend with a baseline and its date takes. */
    WIDE_LEGEND = 72,
    SAMPLE_WIDTH = 3
};

static int columns_of(const struct box *box)
{
    return MAX(box->inside.width - 1 - PLOT_GUTTER, 1);
}

int graph_points(const struct box *box)
{
    return MIN(columns_of(box) * PLOT_POINTS_A_COLUMN, INQUIRY_MAX_COUNT);
}

static char *value_text(const struct canvas *canvas, const struct plot *plot, int32_t value,
                        char out[METRIC_TEXT_SIZE])
{
    const struct metric *metric = channel_metric(plot->channel, plot->is_cell);
    return units_text(canvas->is_fahrenheit, metric, units_round(metric, value), out);
}

/* "13.21 to 13.65 V" */
static char *range_text(const struct canvas *canvas, const struct plot *plot, struct range range,
                        char out[WORDS_SIZE])
{
    char low[METRIC_TEXT_SIZE];
    char high[METRIC_TEXT_SIZE];
    value_text(canvas, plot, range.low, low);
    value_text(canvas, plot, range.high, high);
    return strcmp(low, high) == 0
               ? text_copy(out, WORDS_SIZE, high)
               : text_format(out, WORDS_SIZE, "%.*s to %s", (int)strcspn(low, " "), low, high);
}

static char *time_text(const struct plot *plot, int64_t wall_ms, char out[WORDS_SIZE])
{
    words_date(wall_ms, true, out);
    if (plot->to_ms - plot->from_ms >= MINUTES_FROM_MS) {
        out[MINUTES_LENGTH] = '\0';
    }
    return out;
}

/* Of the cursor's column, or else of the whole plot. */
static void draw_figures(struct pen pen, const struct plot *plot, int columns, bool is_curve)
{
    const struct canvas *canvas = pen.canvas;
    const int cursor = plot_cursor_column(plot, columns);
    const struct trend_point point = plot_part(plot, cursor < 0 ? 1 : columns, MAX(cursor, 0));
    char text[WORDS_SIZE];
    pen_right(&pen, ROLE_LABEL, PLOT_GUTTER - 2,
              units_metric(canvas->is_fahrenheit, channel_metric(plot->channel, false)).unit);
    pen_take(&pen, 1);
    time_text(plot, point.wall_ms, text);
    if (cursor >= 0) {
        /* A discharge's date is in its row, and its plot is narrow. */
        widget_offer(&pen, "", ROLE_KEY, is_curve ? strchr(text, ' ') + 1 : text);
    } else if (!is_curve) {
        widget_offer(&pen, "from ", ROLE_TEXT, text);
    }
    if (point.range.mean == VALUE_MISSING) {
        widget_offer(&pen, "", ROLE_LABEL, "nothing was recorded");
        return;
    }
    widget_offer(&pen, cursor < 0 ? "mean " : "", cursor < 0 ? ROLE_TEXT : ROLE_TITLE,
                 value_text(canvas, plot, point.range.mean, text));
    if (cursor >= 0 && point.median != VALUE_MISSING) {
        widget_offer(&pen, "median ", ROLE_TEXT, value_text(canvas, plot, point.median, text));
    }
    if (point.range.low != point.range.high) {
        widget_offer(&pen, "", ROLE_TEXT, range_text(canvas, plot, point.range, text));
    }
}

static void offer_key(struct pen *border, enum plot_layer layer, const char *text)
{
    if (SAMPLE_WIDTH + pen_measure(border, text) + 3 <= pen_room(border)) {
        pen_put(border, ROLE_LABEL, " ");
        plot_draw_sample(border, layer);
        pen_format(border, ROLE_LABEL, " %s ", text);
    }
}

static void draw_legend(struct pen *border, const struct plot *plot, uint16_t cell)
{
    char text[WORDS_SIZE];
    char value[METRIC_TEXT_SIZE];
    char date[WORDS_SIZE];
    const bool is_wide =
        pen_room(border) >= (plot->baseline != NULL ? WIDE_LEGEND : WIDE_LEGEND / 2);
    offer_key(border, LAYER_MEAN,
              cell != 0 ? text_format(text, sizeof text, "cell %u", cell) : "mean");
    if (cell != 0) {
        offer_key(border, LAYER_MEDIAN, is_wide ? "string median" : "median");
    }
    if (plot->baseline != NULL) {
        offer_key(
            border, LAYER_BASELINE,
            text_format(text, sizeof text, "baseline %s%s%s",
                        value_text(border->canvas, plot, plot->baseline->resistance_uohm, value),
                        is_wide ? ", " : "",
                        is_wide ? words_date(plot->baseline->wall_ms, false, date) : ""));
    }
    offer_key(border, LAYER_BAND, "low to high");
}

static const char *explain_gap(const struct plot *plot, bool is_curve, char out[PROBLEM_TEXT_SIZE])
{
    char from[WORDS_SIZE];
    char to[WORDS_SIZE];
    if (is_curve) {
        return plot->count == 0 ? "The readings of this discharge are not kept, only its summary"
                                : "This was not read during the discharge";
    }
    return text_format(out, PROBLEM_TEXT_SIZE, "Nothing was recorded from %s to %s",
                       time_text(plot, plot->from_ms, from), time_text(plot, plot->to_ms, to));
}

void graph_draw(struct console *console, struct graph *graph, struct box *box,
                const struct chart_subject *subject, const struct inquiry *inquiry)
{
    struct canvas *canvas = &console->canvas;
    const struct answer *answer = recall_get(&console->recall, inquiry, graph->can_wait);
    const bool is_curve = inquiry->kind == INQUIRY_CURVE;
    struct plot plot = subject_plot(answer);
    struct rect area = box->inside;
    char text[PROBLEM_TEXT_SIZE];
    *graph = (struct graph){graph->cursor_ms, plot.from_ms, plot.to_ms, columns_of(box),
                            graph->can_wait};
    plot.cursor_ms = graph->cursor_ms;
    if (plot.channel == CHANNEL_RESISTANCE) {
        plot.baseline = string_baseline(subject->string, subject->cell);
    }
    const char *excuse = answer_excuse(answer, text);
    if (excuse == NULL && plot_part(&plot, 1, 0).range.mean == VALUE_MISSING) {
        excuse = explain_gap(&plot, is_curve, text);
    }
    if (excuse != NULL) {
        widget_centre(canvas, area, problem_is_set(&answer->problem) ? ROLE_WARNING : ROLE_LABEL,
                      excuse);
        return;
    }
    draw_figures(pen_at(canvas, area, 0), &plot, graph->columns, is_curve);
    plot_draw(canvas, (struct rect){area.x, area.y + 1, area.width - 1, area.height - 1}, &plot);
    draw_legend(&box->bottom, &plot, subject->cell);
}

void graph_draw_glance(struct console *console, struct rect area,
                       const struct chart_subject *subject, enum channel channel,
                       enum time_span span, bool can_wait)
{
    char title[SENTENCE_SIZE];
    struct box box =
        widget_box(&console->canvas, area, false, subject_name(console, subject, title));
    pen_format(&box.top, ROLE_LABEL, "· %s, %s ", subject_channel_name(subject, channel),
               spans[span].name);
    widget_simulated(&box, &console->snapshot);
    const struct inquiry inquiry =
        subject_inquiry(subject, channel, span, graph_points(&box), 0, console->snapshot.wall_ms);
    graph_draw(console, &(struct graph){.can_wait = can_wait}, &box, subject, &inquiry);
}

void graph_add_targets(struct console *console, const struct graph *graph, const struct box *box,
                       int pane)
{
    const struct rect area = box->inside;
    for (int column = 0; column < graph->columns; column++) {
        targets_add_item(&console->targets,
                         (struct rect){area.x + PLOT_GUTTER + column, area.y, 1, area.height}, pane,
                         TARGET_NO_ITEM - column);
    }
}

/* To the column's middle, where rounding cannot take it into the next. */
static void put_cursor(struct graph *graph, int column)
{
    graph->cursor_ms = graph->from_ms + (graph->to_ms - graph->from_ms) * (2 * column + 1) /
                                            (INT64_C(2) * MAX(graph->columns, 1));
}

void graph_point(struct graph *graph, int item)
{
    put_cursor(graph, TARGET_NO_ITEM - item);
}

bool graph_move_cursor(struct graph *graph, enum action action)
{
    const struct plot plot = {
        .from_ms = graph->from_ms, .to_ms = graph->to_ms, .cursor_ms = graph->cursor_ms};
    const int old = plot_cursor_column(&plot, graph->columns);
    const int column = old < 0 ? graph->columns - 1 : old + (action == ACTION_LEFT ? -1 : 1);
    if (column < 0 || column >= graph->columns) {
        return false;
    }
    put_cursor(graph, column);
    return true;
}

static const struct answer *recall_sparkline(struct console *console,
                                             const struct chart_subject *subject,
                                             enum channel channel, int width, bool can_wait)
{
    const struct inquiry inquiry = subject_inquiry(subject, channel, subject_usual_span(channel),
                                                   width, 0, console->snapshot.wall_ms);
    return recall_get(&console->recall, &inquiry, can_wait);
}

void graph_write_trends(struct console *console, const struct chart_subject *subject)
{
    struct sheet *sheet = &console->sheet;
    const int width = sheet_trend_width(sheet);
    if (subject->device == NULL) {
        return;
    }
    sheet_heading(sheet, "Trends%s", console->snapshot.health.is_demo ? " · " WORD_SIMULATED : "");
    for (size_t i = 0; i < CHANNELS; i++) {
        const enum channel channel = channels_in_order[i];
        const bool is_minor = channel == CHANNEL_AMBIENT || channel == CHANNEL_SOH ||
                              (channel == CHANNEL_SOC && subject->cell != 0);
        if (is_minor || !subject_has_channel(subject, channel)) {
            continue;
        }
        const struct answer *answer = recall_sparkline(console, subject, channel, width, false);
        const struct plot plot = subject_plot(answer);
        const struct range range = plot_part(&plot, 1, 0).range;
        char text[PROBLEM_TEXT_SIZE];
        char label[WORDS_SIZE];
        char line[SPARKLINE_SIZE];
        const char *figures = answer_excuse(answer, text);
        if (problem_is_set(&answer->problem)) {
            sheet_note(sheet, ROLE_WARNING, "%s", figures);
            return;
        }
        if (figures == NULL) {
            figures = range.mean == VALUE_MISSING
                          ? "nothing recorded"
                          : range_text(&console->canvas, &plot, range, text);
        }
        text_format(label, sizeof label, "%s, %s", subject_channel_name(subject, channel),
                    spans[subject_usual_span(channel)].name);
        sheet_trend(sheet, label, range.mean != VALUE_MISSING ? plot_sparkline(&plot, line) : "",
                    figures);
    }
}

void graph_draw_sparkline(struct console *console, struct pen *pen,
                          const struct chart_subject *subject, enum channel channel)
{
    const char *span = spans[subject_usual_span(channel)].name;
    /* In steps, so that a value that gains a digit does not mean a new inquiry. */
    const int room =
        (pen_room(pen) - pen_measure(pen, span) - 3) / LEAST_SPARKLINE * LEAST_SPARKLINE;
    if (room < LEAST_SPARKLINE || !subject_has_channel(subject, channel)) {
        return;
    }
    const struct plot plot = subject_plot(
        recall_sparkline(console, subject, channel, MIN(room, MOST_LINE_SPARKLINE), true));
    char line[SPARKLINE_SIZE];
    if (plot_part(&plot, 1, 0).range.mean != VALUE_MISSING) {
        struct pen end = pen_take_last(pen, (int)plot.count + pen_measure(pen, span) + 2);
        pen_put(&end, ROLE_PLOT_BAND, plot_sparkline(&plot, line));
        pen_format(&end, ROLE_LABEL, " %s", span);
    }
}
