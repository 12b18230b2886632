/* The first screen: every UPS, the strings of one, the cells of one of those, and the alarms. */
#include "ui/heat.h"
#include "ui/layout.h"
#include "ui/screens/alarm_row.h"
#include "ui/screens/cell_table.h"
#include "ui/screens/find.h"
#include "ui/screens/pane.h"
#include "ui/tour.h"
#include "util/text.h"

enum {
    /* As a target's pane, after the levels. */
    ALARM_PANE = OUTLINE_LEVELS,
    /* What the heatmap needs to stay beside the table, and for rows of ten numbers. */
    LEAST_HEATMAP_WIDTH = 60,
    FULL_HEATMAP_WIDTH = 76
};

struct overview {
    struct scroll scrolls[OUTLINE_LEVELS];
    bool has_table;
    struct cell_table table;
};

/* The alarm that `!` went to, or the most urgent one of the selection, or of all. */
static int rank_to_show(const struct console *console, int count)
{
    if (console->is_touring) {
        return MAX(console_rank_of(console, console->pointed_serial), 0);
    }
    for (int rank = 0; console->outline.level == OUTLINE_CELL && rank < count; rank++) {
        if (console_selects_fold(console, &console->folds.items[rank])) {
            return rank;
        }
    }
    return 0;
}

static void draw_alarms(struct console *console, struct rect area)
{
    const struct fold *folds = console->folds.items;
    struct box box = {.inside = area};
    if (area.height > 1) {
        box = widget_box(&console->canvas, area, false, "Alarms");
    }
    /* The shelved ones come last, and only the list shows them. */
    int count = (int)console->folds.count;
    while (count > 0 && alarm_is_shelved(folds[count - 1].lead)) {
        count--;
    }
    struct scroll scroll = {0};
    scroll_fit(&scroll, count, 1, box.inside.height);
    scroll_reveal(&scroll, rank_to_show(console, count));
    for (int rank = scroll_first(&scroll); rank < scroll_end(&scroll); rank++) {
        struct pen pen = pen_at(&console->canvas, box.inside, rank - scroll.top);
        const bool is_pointed = area.height > 1 && console->is_touring &&
                                fold_position(&folds[rank], console->pointed_serial) >= 0;
        targets_add_item(&console->targets, pen_area(&pen), ALARM_PANE, rank);
        pen_left(&pen, ROLE_FOCUS, 1, is_pointed ? MARK_SELECTED : "");
        alarm_row_draw(&pen, &console->snapshot, &folds[rank]);
    }
    if (area.height > 1) {
        const char *none = console->folds.count > 0 ? "Only shelved ones; L lists them" : "None";
        widget_position(&box, &scroll);
        widget_paragraph(&console->canvas, widget_inset(box.inside, 1), 0, ROLE_LABEL,
                         count == 0 ? none : "");
    }
}

static bool shows_table(const struct console *console, const struct overview *overview)
{
    return overview->has_table && pane_has_cells(&console->outline);
}

static void draw_cells(struct console *console, struct overview *overview, struct rect area)
{
    if (shows_table(console, overview)) {
        const int width =
            area.width >= TABLE_WIDTH + LEAST_HEATMAP_WIDTH
                ? MAX(TABLE_WIDTH, MIN(area.width - FULL_HEATMAP_WIDTH, area.width * 3 / 5))
                : area.width;
        area.width -= width;
        cell_table_draw(console, &overview->table,
                        (struct rect){area.x + area.width, area.y, width, area.height});
    }
    if (area.width > 0) {
        pane_draw_cells(console, &overview->scrolls[OUTLINE_CELL], area, !overview->has_table);
    }
}

static void draw(struct console *console, void *state, struct rect area)
{
    struct overview *overview = state;
    const struct outline *outline = &console->outline;
    const struct ups_rows *rows = &outline->rows;
    if (rows->total == 0) {
        widget_paragraph(&console->canvas, widget_inset(area, 1), 1, ROLE_LABEL, "No devices");
        return;
    }
    /* By the UPS with the most strings, so that panes stand still while the selection moves. */
    int counts[OUTLINE_LEVELS] = {rows->count, 0, outline_count(outline, OUTLINE_CELL)};
    for (int i = 0; i < rows->count; i++) {
        counts[OUTLINE_STRING] = MAX(counts[OUTLINE_STRING], rows->string_counts[i]);
    }
    struct layout layout = layout_panes(area, counts, outline->level, overview->has_table);
    if (rows->count == 0) {
        layout.panes[OUTLINE_UPS].height = layout.alarms.y - area.y;
    } else {
        pane_draw_strings(console, &overview->scrolls[OUTLINE_STRING],
                          layout.panes[OUTLINE_STRING]);
        draw_cells(console, overview, layout.panes[OUTLINE_CELL]);
    }
    pane_draw_ups(console, &overview->scrolls[OUTLINE_UPS], layout.panes[OUTLINE_UPS]);
    draw_alarms(console, layout.alarms);
}

static void next_metric(struct console *console)
{
    const struct ups_member *member = outline_member(&console->outline);
    if (member == NULL) {
        return;
    }
    const enum cell_metric shown = heat_metric_shown(member->string, console->metric);
    console->metric = heat_metric_after(member->string, shown);
    if (console->metric == shown) {
        console_say(console, "%s reports no other metric for its cells", member->string->name);
    }
}

static void next_site(struct console *console)
{
    const struct model *model = &console->snapshot.model;
    struct arrangement *arrangement = &console->outline.arrangement;
    const int next = arrangement_site(arrangement, model) + 1;
    if (model->site_count < 2) {
        console_say(console, "There is only one site");
        return;
    }
    text_copy(arrangement->site, sizeof arrangement->site,
              next < model->site_count ? model->sites[next].id : "");
}

/* False if the action changes nothing about which rows are listed, or in what order. */
static bool rearrange(struct console *console, enum action action)
{
    struct arrangement *arrangement = &console->outline.arrangement;
    switch (action) {
    case ACTION_ONLY_ALARMS:
        arrangement->only_alarms = !arrangement->only_alarms;
        return true;
    case ACTION_SORT:
        arrangement->sort = (arrangement->sort + 1) % SORT_KEYS;
        arrangement->is_reversed = false;
        return true;
    case ACTION_REVERSE:
        arrangement->is_reversed = !arrangement->is_reversed;
        return true;
    case ACTION_SITE:
        next_site(console);
        return true;
    default:
        return action == ACTION_BACK && console->outline.level == OUTLINE_UPS &&
               arrangement_show_all(arrangement);
    }
}

static bool act(struct console *console, void *state, enum action action)
{
    struct overview *overview = state;
    struct outline *outline = &console->outline;
    const enum outline_level level = outline->level;
    if (level == OUTLINE_CELL && shows_table(console, overview) &&
        cell_table_act(console, &overview->table, action)) {
        return true;
    }
    if (rearrange(console, action)) {
        console_update(console);
        return true;
    }
    switch (action) {
    case ACTION_OPEN:
        if (level == OUTLINE_CELL || !outline_focus(outline, level + 1)) {
            console_show(console, &details_screen);
        }
        return true;
    case ACTION_BACK:
        return level != OUTLINE_UPS && outline_focus(outline, level - 1);
    case ACTION_NEXT_PANE:
    case ACTION_PREVIOUS_PANE:
        outline_cycle(outline, action == ACTION_PREVIOUS_PANE);
        return true;
    case ACTION_TABLE:
        overview->has_table = !overview->has_table;
        outline_focus(outline, overview->has_table ? OUTLINE_CELL : level);
        return true;
    case ACTION_METRIC:
        next_metric(console);
        return true;
    default:
        outline_move(outline, scroll_step(&overview->scrolls[level],
                                          outline_position(outline, level), action));
        return scroll_is_move(action);
    }
}

static bool point(struct console *console, void *state, int pane, int item)
{
    struct overview *overview = state;
    struct outline *outline = &console->outline;
    if (pane == ALARM_PANE) {
        tour_visit(console, &console->folds.items[item]);
        return false;
    }
    const enum outline_level level = (enum outline_level)pane;
    const bool was_selected = outline->level == level && outline_position(outline, level) == item;
    if (!outline_focus(outline, level)) {
        return false;
    }
    if (item < TARGET_NO_ITEM) {
        cell_table_point_at_heading(console, &overview->table, item);
    } else {
        outline_move(outline, item);
    }
    return was_selected;
}

static char *filter(struct console *console, void *state)
{
    (void)state;
    return console->outline.arrangement.filter;
}

const struct screen overview_screen = {
    .state_size = sizeof(struct overview),
    .actions =
        (const enum action[]){ACTION_OPEN,        ACTION_NEXT_ALARM,  ACTION_ACK,    ACTION_ALARMS,
                              ACTION_SITE,        ACTION_METRIC,      ACTION_CHART,  ACTION_WEAKEST,
                              ACTION_DISCHARGES,  ACTION_TABLE,       ACTION_FIND,   ACTION_DETAILS,
                              ACTION_JOURNAL,     ACTION_DIAGNOSTICS, ACTION_FILTER, ACTION_SORT,
                              ACTION_ONLY_ALARMS, ACTION_SHELVE,      ACTION_BACK,   ACTION_ACK_ALL,
                              ACTION_NEXT_PANE,   ACTION_NONE},
    .draw = draw,
    .act = act,
    .point = point,
    .find = find_place,
    .filter = filter,
    .selection_has_alarm = console_outline_has_alarm,
    .selected_device = console_outline_device,
};
