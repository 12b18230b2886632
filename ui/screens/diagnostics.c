/* How talking to each device goes, and how serving each site does, and how the engine itself is. */
#include <string.h>

#include "model/fresh.h"
#include "ui/banner.h"
#include "ui/console.h"
#include "ui/words.h"
#include "util/glyph.h"
#include "util/text.h"

enum {
    DRIVER_WIDTH = 10,
    STATE_WIDTH = 10,
    MOST_NAME_WIDTH = 28,
    KEY_SIZE = ID_SIZE + sizeof "device "
};

enum {
    LIST_PANE,
    SHEET_PANE
};

/* The devices are listed first, then each site's slave, and last the engine. */
struct diagnostics {
    struct scroll scroll;
    int at;
    /* Finds the selected item again after a reload. Empty until the screen has opened. */
    char key[KEY_SIZE];
    bool is_sheet_in_focus;
    struct sheet_view view;
};

/* As many as there is room for. */
static const struct counter_column {
    const char *key;
    const char *heading;
    int width;
    bool counts_faults;
} columns[] = {
    {"requests", "requests", 9, false},     {"timeouts", "timeouts", 10, true},
    {"crc_errors", "CRC", 6, true},         {"reply_time_ms", "reply", 9, false},
    {"sweep_time_s", "sweep", 9, false},    {"exceptions", "exceptions", 12, false},
    {"bad_frames", "bad frames", 12, true},
};

static int item_count(const struct model *model)
{
    return model->device_count + model->site_count + 1;
}

static bool is_engine(const struct model *model, int at)
{
    return at == item_count(model) - 1;
}

static char *key_of(const struct model *model, int at, char out[KEY_SIZE])
{
    if (is_engine(model, at)) {
        return text_copy(out, KEY_SIZE, "engine");
    }
    return at < model->device_count
               ? text_format(out, KEY_SIZE, "device %s", model->devices[at].id)
               : text_format(out, KEY_SIZE, "site %s", model->sites[at - model->device_count].id);
}

static void select_item(const struct console *console, struct diagnostics *screen, int at)
{
    screen->at = MIN(at, item_count(&console->snapshot.model) - 1);
    key_of(&console->snapshot.model, screen->at, screen->key);
}

static int count_problems(const struct health *health)
{
    int count = 0;
    for (size_t topic = 0; topic < HEALTH_PROBLEMS; topic++) {
        count += problem_is_set(health_problem(health, topic)) ? 1 : 0;
    }
    return count;
}

/* It opens on what the header complains of, or else on the device that was selected. */
static int first_item(const struct console *console)
{
    const struct model *model = &console->snapshot.model;
    const struct site *unserved = banner_unserved_site(model);
    if (count_problems(&console->snapshot.health) > 0) {
        return item_count(model) - 1;
    }
    return unserved != NULL ? model->device_count + (int)(unserved - model->sites)
                            : console->outline.device;
}

static void update(struct console *console, void *state)
{
    struct diagnostics *screen = state;
    const struct model *model = &console->snapshot.model;
    int found = screen->key[0] == '\0' ? first_item(console) : screen->at;
    for (int at = 0; at < item_count(model); at++) {
        char key[KEY_SIZE];
        found = strcmp(key_of(model, at, key), screen->key) == 0 ? at : found;
    }
    select_item(console, screen, found);
}

static const char *name_of(const struct model *model, int at)
{
    if (is_engine(model, at)) {
        return "Engine";
    }
    return at < model->device_count ? model->devices[at].name
                                    : model->sites[at - model->device_count].name;
}

static void draw_counters(struct pen *pen, const struct details *details)
{
    for (size_t i = 0; i < COUNT_OF(columns) && columns[i].width < pen_room(pen); i++) {
        if (details == NULL) {
            pen_right(pen, ROLE_LABEL, columns[i].width, columns[i].heading);
            continue;
        }
        const struct detail *detail = details_find(details, columns[i].key);
        const bool is_bad = detail != NULL && columns[i].counts_faults && detail->number > 0;
        char text[DETAIL_TEXT_SIZE];
        pen_right(pen, is_bad ? ROLE_WARNING : ROLE_TEXT, columns[i].width,
                  detail == NULL ? MARK_MISSING : detail_text(detail, text));
    }
}

static void draw_device(struct pen *pen, const struct device *device, int64_t now_ms)
{
    const bool is_online = device_is_online(device, now_ms);
    const bool has_problem = problem_is_set(&device->contact.problem);
    pen_left(pen, ROLE_LABEL, DRIVER_WIDTH, device->driver);
    if (is_online) {
        pen_left(pen, has_problem ? ROLE_WARNING : ROLE_GOOD, STATE_WIDTH,
                 has_problem ? "failing" : "online");
    } else {
        pen_left(pen, ROLE_CRITICAL, STATE_WIDTH, "offline");
    }
    draw_counters(pen, &device->contact.details);
}

static void draw_slave(struct pen *pen, const struct serving *serving)
{
    char clients[WORDS_SIZE];
    pen_left(pen, ROLE_LABEL, DRIVER_WIDTH, "SCADA");
    if (serving->is_listening) {
        pen_left(pen, ROLE_GOOD, STATE_WIDTH, "listening");
        pen_format(pen, ROLE_TEXT, "  %s, %s", serving->address,
                   words_count((int)serving->clients, "client", clients));
    } else if (problem_is_set(&serving->problem)) {
        pen_left(pen, ROLE_CRITICAL, STATE_WIDTH, "down");
        pen_format(pen, ROLE_TEXT, "  %s", serving->problem.what);
    } else {
        pen_put(pen, ROLE_LABEL, "off");
    }
}

static void draw_engine(struct pen *pen, const struct console *console)
{
    const int problems = count_problems(&console->snapshot.health);
    char text[WORDS_SIZE];
    pen_left(pen, ROLE_LABEL, DRIVER_WIDTH, "");
    pen_left(pen, problems > 0 ? ROLE_WARNING : ROLE_GOOD, STATE_WIDTH,
             console_is_lost(console) ? "lost"
             : problems > 0           ? words_count(problems, "problem", text)
                                      : "well");
    pen_put(pen, ROLE_TEXT,
            console->snapshot.health.is_attached ? "  in another process" : "  in this console");
}

static void draw_list(struct console *console, struct diagnostics *screen, struct rect area)
{
    const struct model *model = &console->snapshot.model;
    struct box box = widget_box(&console->canvas, area, !screen->is_sheet_in_focus, "Diagnostics");
    struct pen pen = pen_at(&console->canvas, box.inside, 0);
    int name_width = 0;
    for (int at = 0; at < item_count(model); at++) {
        const int width = pen_measure(&pen, name_of(model, at));
        name_width = MAX(name_width, MIN(width, MIN(area.width / 5, MOST_NAME_WIDTH)));
    }
    pen_take(&pen, 3 + name_width);
    pen_left(&pen, ROLE_LABEL, DRIVER_WIDTH, "driver");
    pen_left(&pen, ROLE_LABEL, STATE_WIDTH, "state");
    draw_counters(&pen, NULL);

    scroll_fit(&screen->scroll, item_count(model), 1, box.inside.height - 1);
    scroll_reveal(&screen->scroll, screen->at);
    for (int at = scroll_first(&screen->scroll); at < scroll_end(&screen->scroll); at++) {
        const struct pen row = pen_at(&console->canvas, box.inside, 1 + at - screen->scroll.top);
        pen = row;
        pen_take(&pen, 1);
        pen_left(&pen, ROLE_TITLE, name_width, name_of(model, at));
        pen_take(&pen, 2);
        targets_add_item(&console->targets, pen_area(&row), LIST_PANE, at);
        if (is_engine(model, at)) {
            draw_engine(&pen, console);
        } else if (console_is_lost(console)) {
            pen_take(&pen, DRIVER_WIDTH);
            pen_put(&pen, ROLE_STALE, "unknown");
        } else if (at < model->device_count) {
            draw_device(&pen, &model->devices[at], console->snapshot.now_ms);
        } else {
            draw_slave(&pen, &model->sites[at - model->device_count].serving);
        }
        if (at == screen->at) {
            widget_select(row, !screen->is_sheet_in_focus);
        }
    }
    widget_position(&box, &screen->scroll);
}

static void write_problem(struct sheet *sheet, enum role role, const char *when,
                          const struct problem *problem)
{
    sheet_note(sheet, role, "%s: %s", when, problem->what);
    if (problem->advice[0] != '\0') {
        sheet_note(sheet, ROLE_TEXT, "What to try: %s", problem->advice);
    }
}

static void write_device(struct sheet *sheet, const struct device *device, int64_t now_ms)
{
    const struct contact *contact = &device->contact;
    char age[WORDS_SIZE];
    char text[SENTENCE_SIZE] = "has never answered";
    if (device_is_online(device, now_ms)) {
        text_format(text, sizeof text, "online for %s",
                    words_age(contact->online_since_ms, now_ms, age));
    } else if (contact->answered_ms != NEVER) {
        text_format(text, sizeof text, "last answered %s ago",
                    words_age(contact->answered_ms, now_ms, age));
    }
    sheet_note(sheet, ROLE_TEXT, "[device %s] at %s, %s", device->id, device->address, text);
    if (problem_is_set(&contact->problem)) {
        write_problem(sheet, ROLE_CRITICAL, "Problem now", &contact->problem);
    } else if (problem_is_set(&contact->last_problem)) {
        text_format(text, sizeof text, "Last problem, %s ago",
                    words_age(contact->last_problem_ms, now_ms, age));
        write_problem(sheet, ROLE_WARNING, text, &contact->last_problem);
    }
    sheet_heading(sheet, "Counted and detected");
    sheet_details(sheet, ROLE_TEXT, &contact->details);
}

static void write_slave(struct sheet *sheet, const struct serving *serving)
{
    char clients[WORDS_SIZE];
    if (serving->is_listening) {
        sheet_note(sheet, ROLE_TEXT, "The Modbus TCP slave listens on %s and has %s.",
                   serving->address, words_count((int)serving->clients, "client", clients));
    } else if (problem_is_set(&serving->problem)) {
        write_problem(sheet, ROLE_CRITICAL, "Nothing is served", &serving->problem);
    } else {
        sheet_note(sheet, ROLE_TEXT, "Nothing is served, because `listen` is off for this site.");
    }
}

static void write_engine(struct sheet *sheet, const struct console *console)
{
    const struct health *health = &console->snapshot.health;
    for (size_t topic = 0; topic < HEALTH_PROBLEMS; topic++) {
        if (problem_is_set(health_problem(health, topic))) {
            write_problem(sheet, ROLE_WARNING, health_topics[topic].label,
                          health_problem(health, topic));
        }
    }
    if (health->hook_failures > 0) {
        char count[WORDS_SIZE];
        sheet_note(sheet, ROLE_TEXT, "on_alarm has failed %s in all.",
                   words_count((int)health->hook_failures, "time", count));
    }
    sheet_note(sheet, ROLE_LABEL, "%s",
               console->snapshot.health.is_attached
                   ? "This console attaches to an engine in another process. Quitting it "
                     "disturbs nothing."
                   : "This console runs the engine itself. Quitting it ends polling and serving.");
}

static void draw(struct console *console, void *state, struct rect area)
{
    struct diagnostics *screen = state;
    const struct model *model = &console->snapshot.model;
    struct rect list = area;
    list.height = MIN(item_count(model) + 3, area.height / 2);
    draw_list(console, screen, list);

    const struct rect rest = {area.x, area.y + list.height, area.width, area.height - list.height};
    struct box box =
        widget_box(&console->canvas, rest, screen->is_sheet_in_focus, name_of(model, screen->at));
    sheet_begin(&console->sheet, &box);
    targets_add_item(&console->targets, rest, SHEET_PANE, TARGET_NO_ITEM);
    if (is_engine(model, screen->at)) {
        write_engine(&console->sheet, console);
    } else if (console_is_lost(console)) {
        sheet_note(&console->sheet, ROLE_STALE, "Nothing is known of it while the engine is lost.");
    } else if (screen->at < model->device_count) {
        write_device(&console->sheet, &model->devices[screen->at], console->snapshot.now_ms);
    } else {
        write_slave(&console->sheet, &model->sites[screen->at - model->device_count].serving);
    }
    sheet_draw(&console->sheet, &screen->view, &box);
}

static bool act(struct console *console, void *state, enum action action)
{
    struct diagnostics *screen = state;
    if (action == ACTION_NEXT_PANE || action == ACTION_PREVIOUS_PANE ||
        action == (screen->is_sheet_in_focus ? ACTION_BACK : ACTION_OPEN)) {
        screen->is_sheet_in_focus = !screen->is_sheet_in_focus;
        return true;
    }
    if (screen->is_sheet_in_focus) {
        return sheet_act(&screen->view, action);
    }
    select_item(console, screen, scroll_step(&screen->scroll, screen->at, action));
    screen->view = (struct sheet_view){0};
    return scroll_is_move(action);
}

static bool point(struct console *console, void *state, int pane, int item)
{
    struct diagnostics *screen = state;
    const bool was_selected = !screen->is_sheet_in_focus && screen->at == item;
    screen->is_sheet_in_focus = pane == SHEET_PANE;
    if (pane == LIST_PANE) {
        select_item(console, screen, item);
        screen->view = (struct sheet_view){0};
    }
    return was_selected;
}

static int find(struct console *console, void *state, const char *query, int nth)
{
    struct diagnostics *screen = state;
    const struct model *model = &console->snapshot.model;
    if (screen->is_sheet_in_focus) {
        return sheet_find(&console->sheet, &screen->view, query, nth);
    }
    int count = 0;
    for (int at = 0; at < item_count(model); at++) {
        if (glyph_text_matches(name_of(model, at), query) && count++ == nth) {
            select_item(console, screen, at);
        }
    }
    return count;
}

static const struct device *selected_device(const struct console *console, const void *state)
{
    const struct diagnostics *screen = state;
    const struct model *model = &console->snapshot.model;
    return screen->at < model->device_count ? &model->devices[screen->at] : NULL;
}

const struct screen diagnostics_screen = {
    .state_size = sizeof(struct diagnostics),
    .actions = (const enum action[]){ACTION_BACK, ACTION_NEXT_PANE, ACTION_ACCEPT_LAYOUT,
                                     ACTION_FIND, ACTION_NEXT_ALARM, ACTION_NONE},
    .draw = draw,
    .act = act,
    .update = update,
    .point = point,
    .find = find,
    .selected_device = selected_device,
};
