/* Plots the history of one channel of whatever is selected. */
#include "ui/screens/graph.h"

enum pane {
    PANE_PLOT,
    PANE_CHANNELS,
    PANE_SPANS
};

enum {
    /* In years; history is not kept for longer. */
    FARTHEST_BACK = 20
};

struct chart_view {
    bool has_begun;
    /* The one asked for, which comes back after a subject that lacks it. */
    enum channel channel;
    enum time_span span;
    /* 0 follows the present. */
    int64_t end_ms;
    struct graph graph;
};

static void update(struct console *console, void *state)
{
    struct chart_view *chart = state;
    if (!chart->has_begun) {
        const bool is_cell = console->outline.level == OUTLINE_CELL;
        chart->has_begun = true;
        chart->channel = is_cell ? subject_channel_for(console->metric) : CHANNEL_VOLTAGE;
        const struct chart_subject subject = subject_selected(&console->outline);
        chart->span = subject_first_span(&subject, chart->channel);
    }
}

static enum channel channel_shown(const struct chart_view *chart,
                                  const struct chart_subject *subject)
{
    return subject_has_channel(subject, chart->channel) ? chart->channel : CHANNEL_VOLTAGE;
}

/* The chosen one has brackets as well as a colour. */
static void draw_tab(struct console *console, struct pen *pen, enum pane pane, int item,
                     const char *name, bool is_chosen)
{
    struct pen tab = pen_take(pen, pen_measure(pen, name) + 2);
    targets_add_item(&console->targets, pen_area(&tab), (int)pane, TARGET_NO_ITEM - item);
    pen_format(&tab, is_chosen ? ROLE_SELECTED : ROLE_LABEL, is_chosen ? "[%s]" : " %s ", name);
}

static void draw_tabs(struct console *console, const struct chart_view *chart,
                      const struct chart_subject *subject, struct pen pen)
{
    const enum channel shown = channel_shown(chart, subject);
    int spans_width = 0;
    int channels_width = 0;
    for (enum time_span span = 0; span < SPANS; span++) {
        spans_width += pen_measure(&pen, spans[span].name) + 2;
    }
    struct pen end = pen_take_last(&pen, spans_width);
    for (enum time_span span = 0; span < SPANS; span++) {
        draw_tab(console, &end, PANE_SPANS, (int)span, spans[span].name, span == chart->span);
    }
    for (enum channel channel = 0; channel < CHANNELS; channel++) {
        if (subject_has_channel(subject, channel)) {
            channels_width += pen_measure(&pen, subject_channel_name(subject, channel)) + 2;
        }
    }
    const bool do_all_fit = channels_width <= pen_room(&pen);
    for (size_t i = 0; i < CHANNELS; i++) {
        const enum channel channel = channels_in_order[i];
        if (channel == shown || (do_all_fit && subject_has_channel(subject, channel))) {
            draw_tab(console, &pen, PANE_CHANNELS, (int)channel,
                     subject_channel_name(subject, channel), channel == shown);
        }
    }
}

static void draw(struct console *console, void *state, struct rect area)
{
    struct chart_view *chart = state;
    struct canvas *canvas = &console->canvas;
    const struct chart_subject subject = subject_selected(&console->outline);
    char title[SENTENCE_SIZE];
    if (subject.device == NULL) {
        widget_centre(canvas, widget_box(canvas, area, true, "Chart").inside, ROLE_LABEL,
                      "Select a UPS, a string or a cell to chart");
        return;
    }
    struct box box = widget_box(canvas, area, true, subject_name(console, &subject, title));
    widget_simulated(&box, &console->snapshot);
    if (chart->end_ms != 0) {
        widget_tag(&box.top, ROLE_LABEL, "End returns to now");
    }
    draw_tabs(console, chart, &subject, pen_at(canvas, box.inside, 0));
    box.inside.y++;
    box.inside.height--;
    const struct inquiry inquiry =
        subject_inquiry(&subject, channel_shown(chart, &subject), chart->span, graph_points(&box),
                        chart->end_ms, console->snapshot.wall_ms);
    graph_draw(console, &chart->graph, &box, &subject, &inquiry);
    graph_add_targets(console, &chart->graph, &box, PANE_PLOT);
}

static void end_at(struct chart_view *chart, int64_t end_ms, int64_t now_wall_ms)
{
    const int64_t earliest_ms =
        MAX(now_wall_ms - FARTHEST_BACK * spans[SPAN_YEAR].ms, spans[SPAN_YEAR].ms);
    end_ms = MAX(end_ms, earliest_ms);
    chart->end_ms = end_ms >= now_wall_ms ? 0 : end_ms - end_ms % tier_step_ms[TIER_MINUTE];
}

static void pan(struct chart_view *chart, bool is_back, int64_t now_wall_ms)
{
    const int64_t half_ms = spans[chart->span].ms / 2;
    end_at(chart, chart->graph.to_ms + (is_back ? -half_ms : half_ms), now_wall_ms);
}

/* Around the cursor if there is one, and otherwise keeping the right end. */
static void zoom(struct chart_view *chart, int span, int64_t now_wall_ms)
{
    const struct graph *graph = &chart->graph;
    chart->span = (enum time_span)CLAMP(span, 0, SPANS - 1);
    if (graph->cursor_ms >= graph->from_ms && graph->cursor_ms < graph->to_ms) {
        end_at(chart, graph->cursor_ms + spans[chart->span].ms / 2, now_wall_ms);
    }
}

static void next_channel(struct console *console, struct chart_view *chart)
{
    const struct chart_subject subject = subject_selected(&console->outline);
    const enum channel shown = channel_shown(chart, &subject);
    size_t at = 0;
    while (channels_in_order[at] != shown) {
        at++;
    }
    do {
        chart->channel = channels_in_order[++at % CHANNELS];
    } while (chart->channel != shown && !subject_has_channel(&subject, chart->channel));
    if (chart->channel == shown) {
        console_say(console, "It reports nothing else that is recorded");
    }
}

static bool act(struct console *console, void *state, enum action action)
{
    struct chart_view *chart = state;
    struct outline *outline = &console->outline;
    const int64_t now_wall_ms = console->snapshot.wall_ms;
    switch (action) {
    case ACTION_LEFT:
    case ACTION_RIGHT:
        if (!graph_move_cursor(&chart->graph, action)) {
            pan(chart, action == ACTION_LEFT, now_wall_ms);
        }
        return true;
    case ACTION_UP:
    case ACTION_DOWN:
        outline_move(outline,
                     outline_position(outline, outline->level) + (action == ACTION_UP ? -1 : 1));
        return true;
    case ACTION_PAGE_UP:
    case ACTION_PAGE_DOWN:
        pan(chart, action == ACTION_PAGE_UP, now_wall_ms);
        return true;
    case ACTION_LAST:
        chart->end_ms = chart->graph.cursor_ms = 0;
        return true;
    case ACTION_ZOOM_IN:
    case ACTION_ZOOM_OUT:
        zoom(chart, (int)chart->span + (action == ACTION_ZOOM_IN ? -1 : 1), now_wall_ms);
        return true;
    case ACTION_METRIC:
        next_channel(console, chart);
        return true;
    case ACTION_OPEN:
    case ACTION_NEXT_PANE:
    case ACTION_PREVIOUS_PANE:
        outline_cycle(outline, action == ACTION_PREVIOUS_PANE);
        return true;
    default:
        return false;
    }
}

static bool point(struct console *console, void *state, int pane, int item)
{
    struct chart_view *chart = state;
    if (pane == PANE_PLOT) {
        graph_point(&chart->graph, item);
    } else if (pane == PANE_CHANNELS) {
        chart->channel = (enum channel)(TARGET_NO_ITEM - item);
    } else {
        zoom(chart, TARGET_NO_ITEM - item, console->snapshot.wall_ms);
    }
    return false;
}

const struct screen chart_screen = {
    .state_size = sizeof(struct chart_view),
    .actions = (const enum action[]){ACTION_BACK, ACTION_ZOOM_IN, ACTION_ZOOM_OUT, ACTION_METRIC,
                                     ACTION_LEFT, ACTION_DOWN, ACTION_PAGE_UP, ACTION_PAGE_DOWN,
                                     ACTION_LAST, ACTION_NEXT_PANE, ACTION_DETAILS, ACTION_BASELINE,
                                     ACTION_NONE},
    .labels = {[ACTION_LEFT] = "Cursor",
               [ACTION_DOWN] = "Next",
               [ACTION_PAGE_UP] = "Earlier",
               [ACTION_PAGE_DOWN] = "Later",
               [ACTION_LAST] = "Now",
               [ACTION_NEXT_PANE] = "Level"},
    .draw = draw,
    .act = act,
    .update = update,
    .point = point,
    .selection_has_alarm = console_outline_has_alarm,
    .selected_device = console_outline_device,
};
