/* The first screen: every UPS, the strings of one, the cells of one of those, and the alarms. */
#include <stdlib.h>
#include <string.h>

#include "ui/glyph.h"
#include "ui/heat.h"
#include "ui/pane.h"
#include "ui/words.h"
#include "util/text.h"

struct overview {
    struct scroll scrolls[LEVELS];
};

/* The alarm that `!` went to, or the most urgent one of the selection, or of all. */
static int rank_to_show(const struct console *console)
{
    if (console->is_touring) {
        return MAX(console_rank_of(console, console->pointed_serial), 0);
    }
    for (int rank = 0; console->outline.level == LEVEL_CELL && rank < console_alarm_count(console);
         rank++) {
        if (outline_selection_has_alarm(&console->outline, console->ranking[rank])) {
            return rank;
        }
    }
    return 0;
}

static void draw_alarms(struct console *console, struct rect area)
{
    struct box box = {.inside = area};
    if (area.height > 1) {
        box = widget_box(&console->canvas, area, false, "Alarms");
    }
    struct scroll scroll = {0};
    scroll_fit(&scroll, console_alarm_count(console), 1, box.inside.height);
    scroll_reveal(&scroll, rank_to_show(console));
    for (int rank = scroll_first(&scroll); rank < scroll_end(&scroll); rank++) {
        struct pen pen = pen_at(&console->canvas, box.inside, rank - scroll.top);
        const struct alarm *alarm = console->ranking[rank];
        const bool is_pointed =
            area.height > 1 && console->is_touring && alarm->serial == console->pointed_serial;
        pen_left(&pen, ROLE_FOCUS, 1, is_pointed ? MARK_SELECTED : "");
        widget_alarm(&pen, &console->snapshot, alarm);
    }
    if (area.height > 1) {
        widget_position(&box, &scroll);
        widget_paragraph(&console->canvas, widget_inset(box.inside, 1), 0, ROLE_LABEL,
                         scroll.count == 0 ? "None" : "");
    }
}

static void draw(struct console *console, void *state, struct rect area)
{
    struct overview *overview = state;
    const struct outline *outline = &console->outline;
    if (outline->count == 0) {
        widget_paragraph(&console->canvas, widget_inset(area, 1), 1, ROLE_LABEL, "No devices");
        return;
    }
    /* By the UPS with the most strings, so that panes stand still while the selection moves. */
    int counts[LEVELS] = {outline->count, 0, outline_count(outline, LEVEL_CELL)};
    for (int i = 0; i < outline->count; i++) {
        counts[LEVEL_STRING] = MAX(counts[LEVEL_STRING], outline->rows[i].member_count);
    }
    const struct layout layout = layout_panes(area, counts, outline->level);
    pane_draw_ups(console, &overview->scrolls[LEVEL_UPS], layout.panes[LEVEL_UPS]);
    pane_draw_strings(console, &overview->scrolls[LEVEL_STRING], layout.panes[LEVEL_STRING]);
    pane_draw_cells(console, &overview->scrolls[LEVEL_CELL], layout.panes[LEVEL_CELL]);
    draw_alarms(console, layout.alarms);
}

static void cycle_panes(struct outline *outline, unsigned step)
{
    enum level level = outline->level;
    do {
        level = (level + step) % LEVELS;
    } while (!outline_focus(outline, level));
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

static bool act(struct console *console, void *state, enum action action)
{
    const struct overview *overview = state;
    struct outline *outline = &console->outline;
    const enum level level = outline->level;
    switch (action) {
    case ACTION_OPEN:
        if (level == LEVEL_CELL || !outline_focus(outline, level + 1)) {
            console_show(console, &details_screen);
        }
        return true;
    case ACTION_BACK:
        return level != LEVEL_UPS && outline_focus(outline, level - 1);
    case ACTION_NEXT_PANE:
    case ACTION_PREVIOUS_PANE:
        cycle_panes(outline, action == ACTION_NEXT_PANE ? 1 : LEVELS - 1);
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

static struct place place_of(const struct console *console, const struct ups_member *member,
                             long cell)
{
    return (struct place){.device = (uint16_t)(member->device - console->snapshot.model.devices),
                          .string = member->string->index,
                          .cell = (uint16_t)cell};
}

static bool has_cell(const struct ups_member *member, long cell)
{
    return member != NULL && cell >= 1 && cell <= member->string->cell_count &&
           member->string->cells[cell - 1].presence != PRESENCE_ABSENT;
}

/* Among UPS and strings; with a `cell`, among the strings that have that one. */
static int find_by_name(struct console *console, const char *query, long cell, int nth)
{
    struct outline *outline = &console->outline;
    int count = 0;
    for (int at = 0; at < outline->count; at++) {
        const struct ups_view *row = &outline->rows[at];
        char path[SENTENCE_SIZE];
        text_format(path, sizeof path, "%s %s", console->snapshot.model.sites[row->site].name,
                    row->name);
        if (cell == 0 && glyph_text_matches(path, query)) {
            if (count++ == nth) {
                outline_go_to_row(outline, at);
            }
            continue;
        }
        for (uint16_t i = 0; i < row->member_count; i++) {
            const struct ups_member *member = &row->members[i];
            if (glyph_text_matches(words_string_path(row, member->string, path), query) &&
                (cell == 0 || has_cell(member, cell)) && count++ == nth) {
                outline_go_to(outline, place_of(console, member, cell));
            }
        }
    }
    return count;
}

/* Cuts "17" or "cell 17" off the end of `query` and returns the number, or else 0. */
static long cut_cell(char *query)
{
    char *gap = strrchr(query, ' ');
    char *word = gap == NULL ? query : gap + 1;
    char *end = NULL;
    const long cell = strtol(word[0] == '#' ? word + 1 : word, &end, 10);
    if (*end != '\0' || cell <= 0) {
        return 0;
    }
    *word = '\0';
    const size_t length = strlen("cell ");
    if (word >= query + length && strcasecmp(word - length, "cell ") == 0) {
        *(word - length) = '\0';
    }
    return cell;
}

static int find(struct console *console, void *state, const char *query, int nth)
{
    (void)state;
    char name[QUERY_SIZE];
    const long cell = cut_cell(text_copy(name, sizeof name, query));
    const struct ups_member *member = outline_member(&console->outline);
    if (name[0] == '\0' && has_cell(member, cell)) {
        outline_go_to(&console->outline, place_of(console, member, cell));
        return 1;
    }
    /* The number may belong to a name, as in "Rack 2". */
    const int count = find_by_name(console, query, 0, nth);
    return count > 0 || cell == 0 ? count : find_by_name(console, name, cell, nth);
}

const struct screen overview_screen = {
    .state_size = sizeof(struct overview),
    .actions = (const enum action[]){ACTION_OPEN, ACTION_NEXT_ALARM, ACTION_ACK, ACTION_ALARMS,
                                     ACTION_DETAILS, ACTION_METRIC, ACTION_DIAGNOSTICS, ACTION_FIND,
                                     ACTION_BACK, ACTION_ACK_ALL, ACTION_NEXT_PANE, ACTION_NONE},
    .draw = draw,
    .act = act,
    .find = find,
    .selection_has_alarm = console_outline_has_alarm,
    .selected_device = console_outline_device,
};
