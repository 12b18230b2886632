/* The recorded discharges, and the selected one plotted beside its cells in the order of sag. */
#include "ui/screens/discharge_row.h"
#include "ui/screens/graph.h"
#include "ui/tour.h"
#include "util/glyph.h"
#include "util/text.h"

enum pane {
    PANE_LIST,
    PANE_CELLS,
    PANE_PLOT
};

enum {
    /* A table's border and headings. */
    TABLE_FRAME = 3,
    BARS_FROM_WIDTH = 120,
    BAR_WIDTH = 16
};

struct discharges {
    enum pane focus;
    bool shows_current;
    /* What is selected, so that it stays so as rows come and go. 0 is the first. */
    int64_t id;
    int32_t cell;
    struct scroll scrolls[PANE_PLOT];
    struct graph graph;
};

/* The answers that the selection leads to. They hold for one drawing or key. */
struct view {
    const struct answer *list;
    int at[PANE_PLOT];
    /* The rest is NULL while the list is empty. */
    const struct discharge_row *row;
    const struct answer *sags;
    const struct sag_row *sag;
};

/* The engine ignores the times, but with them a discharge that has grown is a new inquiry. */
static struct inquiry inquiry_about(const struct discharge_row *row, enum inquiry_kind kind)
{
    return (struct inquiry){kind, .discharge = row->id, .from_ms = row->start_ms,
                            .to_ms = row->start_ms + MAX(row->duration_ms, 1)};
}

static struct view look(struct console *console, const struct discharges *screen)
{
    const struct inquiry all = {INQUIRY_DISCHARGES, .to_ms = INT64_MAX, .count = INQUIRY_MAX_COUNT};
    struct view view = {.list = recall_get(&console->recall, &all, false)};
    const struct discharge_row *rows = view.list->rows.items;
    if (view.list->rows.count == 0) {
        return view;
    }
    for (size_t i = 0; i < view.list->rows.count; i++) {
        view.at[PANE_LIST] = rows[i].id == screen->id ? (int)i : view.at[PANE_LIST];
    }
    view.row = &rows[view.at[PANE_LIST]];
    const struct inquiry inquiry = inquiry_about(view.row, INQUIRY_SAGS);
    view.sags = recall_get(&console->recall, &inquiry, false);
    const struct sag_row *sags = view.sags->rows.items;
    for (size_t i = 0; i < view.sags->rows.count; i++) {
        view.at[PANE_CELLS] = sags[i].cell == screen->cell ? (int)i : view.at[PANE_CELLS];
    }
    view.sag = view.sags->rows.count > 0 ? &sags[view.at[PANE_CELLS]] : NULL;
    return view;
}

static void draw_table(struct console *console, struct discharges *screen, const struct view *view,
                       enum pane pane, struct box *box)
{
    const struct rows *rows = pane == PANE_LIST ? &view->list->rows : &view->sags->rows;
    const struct discharge_row *discharges = rows->items;
    const struct sag_row *sags = rows->items;
    struct scroll *scroll = &screen->scrolls[pane];
    scroll_fit(scroll, (int)rows->count, 1, box->inside.height - 1);
    scroll_reveal(scroll, view->at[pane]);
    for (int at = scroll_first(scroll) - 1; at < scroll_end(scroll); at++) {
        const struct pen pen = pen_at(&console->canvas, box->inside, 1 + at - scroll->top);
        const bool is_heading = at < scroll_first(scroll);
        if (pane == PANE_LIST) {
            discharge_row_draw(console, pen, is_heading ? NULL : &discharges[at]);
        } else {
            discharge_row_draw_sag(pen, is_heading ? NULL : &sags[at], sags[0].sag_mv);
        }
        if (!is_heading) {
            targets_add_item(&console->targets, pen_area(&pen), (int)pane, at);
        }
        if (at == view->at[pane] && pane <= screen->focus) {
            widget_select(pen, pane == screen->focus);
        }
    }
    widget_position(box, scroll);
}

static void draw_cells(struct console *console, struct discharges *screen, const struct view *view,
                       struct rect area)
{
    struct box box =
        widget_box(&console->canvas, area, screen->focus == PANE_CELLS, "Cells by sag");
    char text[PROBLEM_TEXT_SIZE];
    const char *excuse = answer_excuse(view->sags, text);
    if (view->sag == NULL) {
        widget_centre(&console->canvas, box.inside, ROLE_LABEL,
                      excuse != NULL ? excuse : "No cell was read during it");
        return;
    }
    draw_table(console, screen, view, PANE_CELLS, &box);
    char median[METRIC_TEXT_SIZE];
    metric_text(&cell_metrics[CELL_VOLTAGE_MV], view->sag->median_mv, median);
    widget_tag(&box.top, ROLE_LABEL, text_format(text, sizeof text, "median %s", median));
}

static void draw_plot(struct console *console, struct discharges *screen, const struct view *view,
                      struct rect area)
{
    const int32_t cell = screen->focus != PANE_CELLS ? 0
                         : view->sag != NULL         ? view->sag->cell
                                                     : screen->cell;
    const struct chart_subject subject =
        subject_at(&console->snapshot.model, view->row->device, view->row->string, cell);
    struct inquiry inquiry = inquiry_about(view->row, INQUIRY_CURVE);
    inquiry.cell = (uint16_t)cell;
    inquiry.channel = screen->shows_current && cell == 0 ? CHANNEL_CURRENT : CHANNEL_VOLTAGE;
    char title[SENTENCE_SIZE];
    struct box box =
        widget_box(&console->canvas, area, false, subject_name(console, &subject, title));
    pen_format(&box.top, ROLE_LABEL, "· %s ", subject_channel_name(&subject, inquiry.channel));
    inquiry.count = (uint32_t)graph_points(&box);
    graph_draw(console, &screen->graph, &box, &subject, &inquiry);
    graph_add_targets(console, &screen->graph, &box, PANE_PLOT);
}

static void draw(struct console *console, void *state, struct rect area)
{
    struct discharges *screen = state;
    const struct view view = look(console, screen);
    const int count = (int)view.list->rows.count;
    const int least_plot = PLOT_LEAST_HEIGHT + TABLE_FRAME;
    const int most = MAX(MIN(area.height * 2 / 5, area.height - least_plot), TABLE_FRAME + 1);
    const int height = count == 0 ? area.height : MIN(count + TABLE_FRAME, most);
    struct box box = widget_box(&console->canvas, (struct rect){area.x, area.y, area.width, height},
                                screen->focus == PANE_LIST, "Discharges");
    char text[PROBLEM_TEXT_SIZE];
    widget_simulated(&box, &console->snapshot);
    if (view.row == NULL) {
        const char *excuse = answer_excuse(view.list, text);
        widget_centre(&console->canvas, box.inside,
                      problem_is_set(&view.list->problem) ? ROLE_WARNING : ROLE_LABEL,
                      excuse != NULL ? excuse : "No discharge has been recorded");
        return;
    }
    if (count == INQUIRY_MAX_COUNT) {
        widget_tag(&box.top, ROLE_LABEL, "only the newest");
    }
    draw_table(console, screen, &view, PANE_LIST, &box);
    const int width =
        area.width - SAG_ROW_WIDTH - 2 - (area.width >= BARS_FROM_WIDTH ? BAR_WIDTH : 0);
    const struct rect below = {area.x, area.y + height, width, area.height - height};
    draw_plot(console, screen, &view, below);
    draw_cells(console, screen, &view,
               (struct rect){below.x + width, below.y, area.width - width, below.height});
}

static void select_row(struct discharges *screen, const struct view *view, enum pane pane, int at)
{
    if (pane == PANE_LIST && at < (int)view->list->rows.count) {
        screen->id = ((const struct discharge_row *)view->list->rows.items)[at].id;
        screen->cell = screen->id == view->row->id ? screen->cell : 0;
        screen->focus = pane;
    } else if (pane == PANE_CELLS && view->sag != NULL && at < (int)view->sags->rows.count) {
        screen->id = view->row->id;
        screen->cell = ((const struct sag_row *)view->sags->rows.items)[at].cell;
        screen->focus = pane;
    }
}

static bool aim(struct console *console, void *state)
{
    const struct discharges *screen = state;
    const struct view view = look(console, screen);
    if (view.row == NULL ||
        past_string(&console->snapshot.model, view.row->device, view.row->string) == NULL) {
        console_say(console, "No discharge is selected");
        return false;
    }
    const int32_t cell = screen->focus == PANE_CELLS && view.sag != NULL ? view.sag->cell : 0;
    return tour_select(console, (struct place){.device = (uint16_t)view.row->device,
                                               .string = (uint16_t)view.row->string,
                                               .cell = (uint16_t)cell});
}

static bool act(struct console *console, void *state, enum action action)
{
    struct discharges *screen = state;
    const struct view view = look(console, screen);
    const enum pane focus = screen->focus;
    const enum pane other = focus == PANE_LIST ? PANE_CELLS : PANE_LIST;
    if (action == ACTION_LEFT || action == ACTION_RIGHT) {
        graph_move_cursor(&screen->graph, action);
    } else if (scroll_is_move(action)) {
        select_row(screen, &view, focus,
                   scroll_step(&screen->scrolls[focus], view.at[focus], action));
    } else if (action == ACTION_METRIC) {
        screen->shows_current = focus == PANE_CELLS || !screen->shows_current;
        screen->focus = PANE_LIST;
    } else if (action == ACTION_OPEN && focus == PANE_CELLS) {
        if (view.sag != NULL && aim(console, screen)) {
            console_show(console, &details_screen);
        }
    } else if (action == ACTION_OPEN || action == ACTION_NEXT_PANE ||
               action == ACTION_PREVIOUS_PANE || (action == ACTION_BACK && focus == PANE_CELLS)) {
        /* Its cells may not have been read yet. */
        screen->focus = view.row != NULL ? other : PANE_LIST;
        screen->id = view.row != NULL ? view.row->id : 0;
    } else {
        return false;
    }
    return true;
}

static bool point(struct console *console, void *state, int pane, int item)
{
    struct discharges *screen = state;
    const struct view view = look(console, screen);
    if (pane == PANE_PLOT) {
        graph_point(&screen->graph, item);
        return false;
    }
    const bool was_selected = (int)screen->focus == pane && view.at[pane] == item;
    select_row(screen, &view, (enum pane)pane, item);
    return was_selected;
}

static int find(struct console *console, void *state, const char *query, int nth)
{
    const struct view view = look(console, state);
    const struct discharge_row *rows = view.list->rows.items;
    int count = 0;
    for (size_t i = 0; i < view.list->rows.count; i++) {
        const struct chart_subject subject =
            subject_at(&console->snapshot.model, rows[i].device, rows[i].string, 0);
        char text[SENTENCE_SIZE];
        char date[WORDS_SIZE];
        text_append(subject_name(console, &subject, text), sizeof text, " %s",
                    words_date(rows[i].start_ms, true, date));
        if (glyph_text_matches(text, query) && count++ == nth) {
            select_row(state, &view, PANE_LIST, (int)i);
        }
    }
    return count;
}

const struct screen discharges_screen = {
    .state_size = sizeof(struct discharges),
    .actions = (const enum action[]){ACTION_BACK, ACTION_OPEN, ACTION_NEXT_PANE, ACTION_METRIC,
                                     ACTION_LEFT, ACTION_CHART, ACTION_FIND, ACTION_WEAKEST,
                                     ACTION_NEXT_ALARM, ACTION_NONE},
    .labels = {[ACTION_LEFT] = "Cursor"},
    .draw = draw,
    .act = act,
    .point = point,
    .aim = aim,
    .find = find,
};
