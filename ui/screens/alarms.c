/* Every alarm, the most urgent first, with floods folded. */
#include <stdlib.h>
#include <string.h>

#include "ui/screens/alarm_row.h"
#include "ui/tour.h"
#include "util/glyph.h"
#include "util/mem.h"
#include "util/text.h"

enum {
    /* Under the list, the selected alarm in full. */
    LEAST_FOOT_ROWS = 3,
    BORDERS = 2,
    KEY_SIZE = ALARM_ID_SIZE + WORDS_SIZE
};

struct line {
    struct fold fold;
    /* It is one of the open fold above it. */
    bool is_member;
    /* It says who shelved the one above it, and why, and cannot be selected. */
    bool is_shelf;
};

struct alarm_list {
    struct line *lines;
    size_t capacity;
    int count;
    struct scroll scroll;
    char filter[QUERY_SIZE];
    /* Names the open fold, whose members come and go. */
    char open_key[KEY_SIZE];
    bool has_begun;
    /* Where the selected alarm was, for when it leaves the list. */
    int at;
    bool is_on_member;
};

static const struct fold *selected(const struct alarm_list *list)
{
    return list->count > 0 ? &list->lines[list->at].fold : NULL;
}

static bool has_shelf_line(const struct alarm_list *list)
{
    return list->at + 1 < list->count && list->lines[list->at + 1].is_shelf;
}

static void select_line(struct console *console, struct alarm_list *list, int at)
{
    list->at = MAX(MIN(at, list->count - 1), 0);
    if (list->count > 0) {
        list->at -= list->lines[list->at].is_shelf ? 1 : 0;
        console->pointed_serial = selected(list)->lead->serial;
        list->is_on_member = list->lines[list->at].is_member;
    }
}

static char *key_of(const struct model *model, const struct fold *fold, char out[KEY_SIZE])
{
    const struct alarm summary = fold_summary(fold);
    return text_append(alarm_id(model, &summary, out), KEY_SIZE, " %s", alarm_row_state(&summary));
}

static bool is_open(const struct console *console, const struct alarm_list *list,
                    const struct fold *fold)
{
    char key[KEY_SIZE];
    return fold->count > 1 &&
           strcmp(key_of(&console->snapshot.model, fold, key), list->open_key) == 0;
}

static bool matches(const struct console *console, const struct fold *fold, const char *query)
{
    const struct model *model = &console->snapshot.model;
    const struct alarm *lead = fold->lead;
    char text[SENTENCE_SIZE];
    alarm_row_describe(&console->canvas, model, fold, text);
    text_append(text, sizeof text, " %s %s %s", severity_name(lead->condition.name.severity),
                alarm_row_state(lead), model->sites[model->devices[lead->place.device].site].name);
    return glyph_text_matches(text, query);
}

static bool passes(const struct console *console, const struct alarm_list *list,
                   const struct fold *fold)
{
    return list->filter[0] == '\0' || matches(console, fold, list->filter);
}

static void add_line(struct alarm_list *list, struct fold fold, bool is_member)
{
    list->lines =
        mem_reserve(list->lines, &list->capacity, (size_t)list->count + 2, sizeof *list->lines);
    list->lines[list->count++] = (struct line){fold, is_member, false};
    if (alarm_is_shelved(fold.lead) && !is_member) {
        list->lines[list->count++] = (struct line){fold, .is_shelf = true};
    }
}

static void add_fold(const struct console *console, struct alarm_list *list,
                     const struct fold *fold)
{
    const bool is_listed = passes(console, list, fold);
    if (is_listed) {
        add_line(list, *fold, false);
    }
    /* A filter may pick single cells out of a fold. */
    const bool shows_members = is_listed ? is_open(console, list, fold) : fold->count > 1;
    for (size_t at = 0; shows_members && at < fold->count; at++) {
        const struct fold member = alarm_row_member(fold, at);
        if (is_listed || passes(console, list, &member)) {
            add_line(list, member, is_listed);
        }
    }
}

static void update(struct console *console, void *state)
{
    struct alarm_list *list = state;
    list->count = 0;
    for (size_t rank = 0; rank < console->folds.count; rank++) {
        add_fold(console, list, &console->folds.items[rank]);
    }
    /* It opens at the top, unless `!` led here. */
    int found = -1;
    for (int at = 0; (list->has_begun || console->is_touring) && at < list->count; at++) {
        if ((found < 0 || list->is_on_member) &&
            fold_position(&list->lines[at].fold, console->pointed_serial) >= 0) {
            found = at;
        }
    }
    list->has_begun = true;
    select_line(console, list, found >= 0 ? found : list->at);
}

/* What else there is to say of an alarm; may be empty. */
static char *remark_on(const struct snapshot *snapshot, const struct alarm *alarm,
                       char out[SENTENCE_SIZE])
{
    char left[WORDS_SIZE];
    if (alarm_is_shelved(alarm)) {
        return text_format(out, SENTENCE_SIZE, "Shelved by %s, %s left: %s", alarm->shelf.user,
                           words_left(alarm->shelf.until_ms, snapshot->now_ms, left),
                           alarm->shelf.reason);
    }
    if (alarm->source == SOURCE_CONTACT && alarm->is_active) {
        return problem_text(&snapshot->model.devices[alarm->place.device].contact.problem, out);
    }
    return text_copy(out, SENTENCE_SIZE,
                     alarm->is_chattering ? "Chattering: its changes are counted, not journalled"
                                          : "");
}

/* At the bottom of `area`. Returns the rows that it took. */
static int draw_foot(struct console *console, struct rect area, const struct fold *fold)
{
    const struct snapshot *snapshot = &console->snapshot;
    struct canvas *canvas = &console->canvas;
    const struct alarm alarm = fold_summary(fold);
    char texts[3][SENTENCE_SIZE];
    char count[WORDS_SIZE];
    char since[WORDS_SIZE];
    alarm_row_describe(canvas, &snapshot->model, fold, texts[0]);
    text_format(texts[1], SENTENCE_SIZE, "%s, %s; raised %s%sat %s%s%s",
                severity_name(alarm.condition.name.severity),
                alarm.is_active ? "active" : "cleared",
                alarm.raises > 1 ? words_count((int)alarm.raises, "time", count) : "",
                alarm.raises > 1 ? ", first " : "", words_date(alarm.since_wall_ms, true, since),
                alarm.acked_by[0] != '\0' ? "; acknowledged by " : "", alarm.acked_by);
    remark_on(snapshot, &alarm, texts[2]);

    int rows = 0;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        rows += widget_lines(canvas, area.width - BORDERS - 2, texts[i]);
    }
    const int height = MIN(MAX(rows, LEAST_FOOT_ROWS) + BORDERS, area.height * 2 / 3);
    struct box box =
        widget_box(canvas, (struct rect){area.x, area.y + area.height - height, area.width, height},
                   false, "Selected");
    char id[ALARM_ID_SIZE];
    if (fold->count == 1) {
        widget_tag(&box.top, ROLE_LABEL, alarm_id(&snapshot->model, &alarm, id));
    } else {
        widget_tag(&box.top, ROLE_LABEL, "Enter opens and closes it");
    }
    const struct rect inside = widget_inset(box.inside, 1);
    int row = widget_paragraph(canvas, inside, 0, ROLE_TITLE, texts[0]);
    row = widget_paragraph(canvas, inside, row, ROLE_LABEL, texts[1]);
    widget_paragraph(canvas, inside, row, ROLE_TEXT, texts[2]);
    return height;
}

static const char *branch_of(const struct console *console, const struct alarm_list *list, int at)
{
    const struct line *line = &list->lines[at];
    if (line->is_member) {
        return at + 1 < list->count && line[1].is_member ? "├" : "╰";
    }
    return line->fold.count == 1 ? " " : is_open(console, list, &line->fold) ? "-" : "+";
}

static void draw(struct console *console, void *state, struct rect area)
{
    struct alarm_list *list = state;
    area.height -= list->count > 0 ? draw_foot(console, area, selected(list)) : 0;
    struct box box = widget_box(&console->canvas, area, true, "Alarms");
    scroll_fit(&list->scroll, list->count, 1, box.inside.height);
    scroll_reveal(&list->scroll, list->at + (has_shelf_line(list) ? 1 : 0));
    scroll_reveal(&list->scroll, list->at);
    for (int at = scroll_first(&list->scroll); at < scroll_end(&list->scroll); at++) {
        const struct pen row = pen_at(&console->canvas, box.inside, at - list->scroll.top);
        struct pen pen = row;
        pen_take(&pen, 1);
        targets_add_item(&console->targets, pen_area(&row), 0, at);
        if (list->lines[at].is_shelf) {
            const struct shelf *shelf = &list->lines[at].fold.lead->shelf;
            pen_format(&pen, ROLE_LABEL, "   by %s: %s", shelf->user, shelf->reason);
            continue;
        }
        pen_put(&pen, list->lines[at].is_member ? ROLE_BORDER : ROLE_KEY,
                branch_of(console, list, at));
        alarm_row_draw(&pen, &console->snapshot, &list->lines[at].fold);
        if (at == list->at) {
            widget_select(row, true);
        }
    }
    widget_position(&box, &list->scroll);
    widget_filter(&box, list->filter);
    if (list->count == 0) {
        widget_paragraph(&console->canvas, widget_inset(box.inside, 1), 0, ROLE_LABEL,
                         list->filter[0] != '\0' ? "None passes the filter. Esc lifts it."
                                                 : "None. J lists what has happened before.");
    }
}

static void set_open(struct console *console, struct alarm_list *list, bool opens)
{
    list->open_key[0] = '\0';
    if (opens) {
        key_of(&console->snapshot.model, selected(list), list->open_key);
    }
    update(console, list);
}

static bool act(struct console *console, void *state, enum action action)
{
    struct alarm_list *list = state;
    if (list->count == 0) {
        return false;
    }
    const struct fold fold = *selected(list);
    if (action == ACTION_OPEN && fold.count == 1) {
        tour_visit(console, &fold);
    } else if (action == ACTION_OPEN || (action == ACTION_RIGHT && fold.count > 1)) {
        set_open(console, list, action == ACTION_RIGHT || !is_open(console, list, &fold));
    } else if (action == ACTION_LEFT) {
        set_open(console, list, false);
    } else {
        const int from = list->at + (action == ACTION_DOWN && has_shelf_line(list) ? 1 : 0);
        select_line(console, list, scroll_step(&list->scroll, from, action));
        return scroll_is_move(action);
    }
    return true;
}

static void close_list(void *state)
{
    free(((struct alarm_list *)state)->lines);
}

static bool point(struct console *console, void *state, int pane, int item)
{
    (void)pane;
    struct alarm_list *list = state;
    const bool was_selected = list->at == item;
    select_line(console, list, item);
    return was_selected;
}

static int find(struct console *console, void *state, const char *query, int nth)
{
    struct alarm_list *list = state;
    int count = 0;
    for (int at = 0; at < list->count; at++) {
        const struct fold *fold = &list->lines[at].fold;
        bool is_match = matches(console, fold, query);
        const size_t hidden = fold->count > 1 && !is_open(console, list, fold) ? fold->count : 0;
        for (size_t i = 0; !is_match && i < hidden; i++) {
            const struct fold member = alarm_row_member(fold, i);
            is_match = matches(console, &member, query);
        }
        if (is_match && !list->lines[at].is_shelf && count++ == nth) {
            select_line(console, list, at);
        }
    }
    return count;
}

static char *filter(struct console *console, void *state)
{
    (void)console;
    return ((struct alarm_list *)state)->filter;
}

static bool lists_alarm(const struct console *console, const void *state, const struct alarm *alarm)
{
    (void)console;
    const struct alarm_list *list = state;
    bool is_listed = list->filter[0] == '\0';
    for (int at = 0; !is_listed && at < list->count; at++) {
        is_listed = fold_position(&list->lines[at].fold, alarm->serial) >= 0;
    }
    return is_listed;
}

static bool selection_has_alarm(const struct console *console, const void *state,
                                const struct alarm *alarm)
{
    (void)console;
    return selected(state) != NULL && fold_position(selected(state), alarm->serial) >= 0;
}

static const struct device *selected_device(const struct console *console, const void *state)
{
    const struct fold *fold = selected(state);
    return fold == NULL ? NULL : &console->snapshot.model.devices[fold->lead->place.device];
}

const struct screen alarms_screen = {
    .state_size = sizeof(struct alarm_list),
    .actions = (const enum action[]){ACTION_BACK, ACTION_ACK, ACTION_ACK_WITH_NOTE, ACTION_ACK_ALL,
                                     ACTION_SHELVE, ACTION_UNSHELVE, ACTION_OPEN, ACTION_JOURNAL,
                                     ACTION_FILTER, ACTION_FIND, ACTION_NEXT_ALARM, ACTION_NONE},
    .draw = draw,
    .act = act,
    .update = update,
    .close = close_list,
    .point = point,
    .find = find,
    .filter = filter,
    .lists_alarm = lists_alarm,
    .selection_has_alarm = selection_has_alarm,
    .selected_device = selected_device,
};
