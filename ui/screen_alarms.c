/* Every alarm, the most urgent first. */
#include "ui/command.h"
#include "ui/glyph.h"
#include "ui/words.h"
#include "util/text.h"

enum {
    /* Under the list, the selected alarm in full. */
    FOOT_HEIGHT = 5
};

struct alarm_list {
    struct scroll scroll;
    bool is_open;
    /* Where the selected alarm was, for when it leaves the list. */
    int rank;
};

static void select_rank(struct console *console, struct alarm_list *list, int rank)
{
    list->rank = MAX(MIN(rank, console_alarm_count(console) - 1), 0);
    if (console_alarm_count(console) > 0) {
        console->pointed_serial = console->ranking[list->rank]->serial;
    }
}

static const struct alarm *selected(const struct console *console, const struct alarm_list *list)
{
    return list->rank < console_alarm_count(console) ? console->ranking[list->rank] : NULL;
}

static const char *describe(const struct model *model, const struct alarm *alarm,
                            char out[SENTENCE_SIZE])
{
    char where[ALARM_WHERE_SIZE];
    const struct condition *condition = &alarm->condition;
    return text_format(out, SENTENCE_SIZE, "%s: %s%s%s", alarm_where(model, alarm, where),
                       condition->name.text, condition->value[0] == '\0' ? "" : ", ",
                       condition->value);
}

static void draw_foot(struct console *console, struct rect area, const struct alarm *alarm)
{
    const struct snapshot *snapshot = &console->snapshot;
    struct canvas *canvas = &console->canvas;
    char id[ALARM_ID_SIZE];
    char text[SENTENCE_SIZE];
    char count[WORDS_SIZE];
    char since[CLOCK_ISO_SIZE];
    struct box box = widget_box(canvas, area, false, "Selected");
    widget_tag(&box.top, ROLE_LABEL, alarm_id(&snapshot->model, alarm, id));
    const struct rect inside = widget_inset(box.inside, 1);
    int row =
        widget_paragraph(canvas, inside, 0, ROLE_TITLE, describe(&snapshot->model, alarm, text));
    text_format(
        text, sizeof text, "%s, %s; raised %s, first at %s",
        severity_name(alarm->condition.name.severity), alarm->is_active ? "active" : "cleared",
        words_count((int)alarm->raises, "time", count), clock_iso(alarm->since_wall_ms, since));
    row = widget_paragraph(canvas, inside, row, ROLE_LABEL, text);
    if (alarm->source == SOURCE_CONTACT && alarm->is_active) {
        const struct device *device = &snapshot->model.devices[alarm->place.device];
        widget_paragraph(canvas, inside, row, ROLE_TEXT,
                         words_problem(&device->contact.problem, text));
    }
}

static void draw(struct console *console, void *state, struct rect area)
{
    struct alarm_list *list = state;
    const int count = console_alarm_count(console);
    /* It opens at the top, unless `!` led here. */
    const int rank = list->is_open || console->is_touring
                         ? console_rank_of(console, console->pointed_serial)
                         : 0;
    list->is_open = true;
    select_rank(console, list, rank >= 0 ? rank : list->rank);

    area.height -= count > 0 ? FOOT_HEIGHT : 0;
    struct box box = widget_box(&console->canvas, area, true, "Alarms");
    scroll_fit(&list->scroll, count, 1, box.inside.height);
    scroll_reveal(&list->scroll, list->rank);
    for (int at = scroll_first(&list->scroll); at < scroll_end(&list->scroll); at++) {
        const struct pen row = pen_at(&console->canvas, box.inside, at - list->scroll.top);
        struct pen pen = row;
        pen_take(&pen, 1);
        widget_alarm(&pen, &console->snapshot, console->ranking[at]);
        if (at == list->rank) {
            widget_select(row, true);
        }
    }
    widget_position(&box, &list->scroll);
    if (count == 0) {
        widget_paragraph(&console->canvas, widget_inset(box.inside, 1), 0, ROLE_LABEL, "None");
        return;
    }
    draw_foot(console, (struct rect){area.x, area.y + area.height, area.width, FOOT_HEIGHT},
              selected(console, list));
}

static bool act(struct console *console, void *state, enum action action)
{
    struct alarm_list *list = state;
    if (action == ACTION_OPEN && selected(console, list) != NULL) {
        console->is_touring = true;
        command_go_to_alarm(console, selected(console, list));
        return true;
    }
    select_rank(console, list, scroll_step(&list->scroll, list->rank, action));
    return scroll_is_move(action);
}

static int find(struct console *console, void *state, const char *query, int nth)
{
    int count = 0;
    for (int rank = 0; rank < console_alarm_count(console); rank++) {
        char text[SENTENCE_SIZE];
        describe(&console->snapshot.model, console->ranking[rank], text);
        if (glyph_text_matches(text, query) && count++ == nth) {
            select_rank(console, state, rank);
        }
    }
    return count;
}

static bool selection_has_alarm(const struct console *console, const void *state,
                                const struct alarm *alarm)
{
    return alarm == selected(console, state);
}

static const struct device *selected_device(const struct console *console, const void *state)
{
    const struct alarm *alarm = selected(console, state);
    return alarm == NULL ? NULL : &console->snapshot.model.devices[alarm->place.device];
}

const struct screen alarms_screen = {
    .state_size = sizeof(struct alarm_list),
    .actions = (const enum action[]){ACTION_BACK, ACTION_OPEN, ACTION_ACK, ACTION_ACK_ALL,
                                     ACTION_FIND, ACTION_NEXT_ALARM, ACTION_NONE},
    .draw = draw,
    .act = act,
    .find = find,
    .selection_has_alarm = selection_has_alarm,
    .selected_device = selected_device,
};
