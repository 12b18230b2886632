/* What has happened, the newest first. */
#include "ui/console.h"
#include "ui/screens/pager.h"
#include "ui/units.h"
#include "ui/words.h"

enum {
    FOOT_HEIGHT = 6,
    TIME_WIDTH = 9,
    DATE_WIDTH = 20,
    /* From this width on, every row has its date. */
    DATE_FROM_WIDTH = 110,
    EVENT_WIDTH = 13
};

struct journal {
    struct pager pager;
    struct scroll scroll;
    char filter[QUERY_SIZE];
};

static void update(struct console *console, void *state)
{
    struct journal *journal = state;
    struct pager *pager = &journal->pager;
    const int old_at = pager->at;
    if (console_is_lost(console)) {
        /* The next engine may have begun a new journal. */
        pager->is_loaded = false;
        pager->problem = console->snapshot.health.lost;
        return;
    }
    pager_update(pager, console->feed, journal->filter, console->snapshot.now_ms);
    /* What is on screen stays where it is when the window slides. */
    journal->scroll.top += pager->at - old_at;
}

static const char *label_of(enum event_type type)
{
    /* Its text says whether it began or ended. */
    return type == EVENT_DISCHARGE_START || type == EVENT_DISCHARGE_END ? "discharge"
                                                                        : event_name(type);
}

static enum role role_of(const struct event *event)
{
    switch (event->type) {
    case EVENT_RAISED:
    case EVENT_CHATTERING:
        return widget_severity_role(event->severity, false);
    case EVENT_DISCHARGE_START:
        return ROLE_WARNING;
    case EVENT_CLEARED:
    case EVENT_DISCHARGE_END:
        return ROLE_GOOD;
    default:
        return ROLE_TEXT;
    }
}

/* A person's note stays as it was typed. */
static char *describe(const struct canvas *canvas, const struct event *event,
                      char out[EVENT_TEXT_SIZE])
{
    struct event shown = *event;
    units_reword(canvas->is_fahrenheit, event->text, shown.text, sizeof shown.text);
    units_reword(canvas->is_fahrenheit, event->value, shown.value, sizeof shown.value);
    return event_describe(&shown, out);
}

static void draw_event(struct pen pen, const struct event *event, int64_t now_wall_ms)
{
    char text[EVENT_TEXT_SIZE];
    pen_take(&pen, 1);
    if (pen_room(&pen) >= DATE_FROM_WIDTH) {
        pen_left(&pen, ROLE_LABEL, DATE_WIDTH, words_date(event->wall_ms, true, text));
    } else {
        pen_left(&pen, ROLE_LABEL, TIME_WIDTH, words_time(event->wall_ms, now_wall_ms, text));
    }
    struct pen label = pen_take(&pen, EVENT_WIDTH);
    pen_format(&label, role_of(event), "%1s %s", widget_severity_letter(event->severity),
               label_of(event->type));
    pen_put(&pen, ROLE_TEXT, describe(pen.canvas, event, text));
}

static void draw_foot(struct canvas *canvas, struct rect area, const struct event *event)
{
    char text[EVENT_TEXT_SIZE];
    struct box box = widget_box(canvas, area, false, words_date(event->wall_ms, true, text));
    if (event->alarm_id[0] != '\0') {
        widget_tag(&box.top, ROLE_LABEL, event->alarm_id);
    }
    widget_paragraph(canvas, widget_inset(box.inside, 1), 0, ROLE_TEXT,
                     describe(canvas, event, text));
}

static void draw(struct console *console, void *state, struct rect area)
{
    struct journal *journal = state;
    const struct pager *pager = &journal->pager;
    struct scroll *scroll = &journal->scroll;
    struct canvas *canvas = &console->canvas;
    char text[PROBLEM_TEXT_SIZE];
    if (pager->count > 0) {
        area.height -= FOOT_HEIGHT;
        draw_foot(canvas, (struct rect){area.x, area.y + area.height, area.width, FOOT_HEIGHT},
                  &pager->events[pager->at]);
    }
    struct box box = widget_box(canvas, area, true, "Journal");
    const struct rect inside = widget_inset(box.inside, 1);
    int top = 0;
    if (problem_is_set(&pager->problem)) {
        top =
            widget_paragraph(canvas, inside, 0, ROLE_WARNING, problem_text(&pager->problem, text));
    } else if (pager->count == 0) {
        widget_paragraph(canvas, inside, 0, ROLE_LABEL,
                         journal->filter[0] != '\0' ? "Nothing passes the filter. Esc lifts it."
                                                    : "Nothing has happened yet");
    }
    scroll_fit(scroll, pager->count, 1, box.inside.height - top);
    scroll_reveal(scroll, pager->at);
    for (int at = scroll_first(scroll); at < scroll_end(scroll); at++) {
        const struct pen row = pen_at(canvas, box.inside, top + at - scroll->top);
        draw_event(row, &pager->events[at], console->snapshot.wall_ms);
        targets_add_item(&console->targets, pen_area(&row), 0, at);
        if (at == pager->at) {
            widget_select(row, true);
        }
    }
    widget_filter(&box, journal->filter);
    if (pager->at > 0 || pager->has_newer) {
        widget_tag(&box.top, ROLE_LABEL, "Home follows new events");
    }
    if (pager->has_older || scroll_end(scroll) < pager->count) {
        widget_tag(&box.bottom, ROLE_LABEL, "↓ older");
    }
}

static bool act(struct console *console, void *state, enum action action)
{
    struct journal *journal = state;
    struct pager *pager = &journal->pager;
    if (!console_is_lost(console) &&
        (action == ACTION_FIRST || (action == ACTION_LAST && pager->has_older))) {
        pager_jump(pager, console->feed, action == ACTION_LAST, console->snapshot.now_ms);
    } else {
        pager->at = scroll_step(&journal->scroll, pager->at, action);
        update(console, journal);
    }
    return scroll_is_move(action);
}

static void close_journal(void *state)
{
    pager_free(&((struct journal *)state)->pager);
}

static bool point(struct console *console, void *state, int pane, int item)
{
    (void)console;
    (void)pane;
    ((struct journal *)state)->pager.at = item;
    return false;
}

static char *filter(struct console *console, void *state)
{
    (void)console;
    return ((struct journal *)state)->filter;
}

const struct screen journal_screen = {
    .state_size = sizeof(struct journal),
    .actions = (const enum action[]){ACTION_BACK, ACTION_FILTER, ACTION_PAGE_DOWN, ACTION_FIRST,
                                     ACTION_LAST, ACTION_ALARMS, ACTION_NEXT_ALARM, ACTION_NONE},
    .draw = draw,
    .act = act,
    .update = update,
    .close = close_journal,
    .point = point,
    .filter = filter,
};
