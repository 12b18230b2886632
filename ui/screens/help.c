/* The keys, from the table that binds them, and the marks. */
#include "ui/console.h"
#include "ui/keyboard.h"
#include "util/text.h"

static const struct {
    const char *mark;
    const char *meaning;
} marks[] = {
    {MARK_UNACKED, "unacknowledged alarm"},
    {MARK_ACKED, "acknowledged and active"},
    {MARK_SHELVED, "shelved"},
    {MARK_LOW " " MARK_HIGH, "below, above the median"},
    {MARK_BIT_LOW " " MARK_BIT_HIGH, "a little below, above"},
    {"C W", "critical, warning"},
    {MARK_STALE, "stale: the last value"},
    {MARK_MISSING, "missing"},
};

static void write_binding(struct sheet *sheet, const struct binding *binding)
{
    char keys[ACTION_KEYS * KEY_NAME_SIZE] = "";
    for (size_t i = 0; i < ACTION_KEYS && binding->keys[i] != PRESS_NONE; i++) {
        char name[KEY_NAME_SIZE];
        text_append(keys, sizeof keys, "%s%s", i > 0 ? " " : "",
                    action_key_name(binding->keys[i], name));
    }
    sheet_term(sheet, keys, binding->help);
}

static void draw(struct console *console, void *state, struct rect area)
{
    struct sheet *sheet = &console->sheet;
    struct box box = widget_box(&console->canvas, area, true, "Help");
    sheet_begin(sheet, &box);
    sheet_note(sheet, ROLE_TEXT,
               "Arrows move. Enter drills down from UPS to string to cell; Esc goes back.");
    for (enum action action = ACTION_NONE + 1; action < ACTIONS; action++) {
        if (action_headings[action] != NULL) {
            sheet_heading(sheet, "%s", action_headings[action]);
        }
        write_binding(sheet, &bindings[action]);
    }
    sheet_heading(sheet, "Marks");
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        sheet_term(sheet, marks[i].mark, marks[i].meaning);
    }
    sheet_draw(sheet, state, &box);
}

static bool act(struct console *console, void *state, enum action action)
{
    (void)console;
    return sheet_act(state, action);
}

const struct screen help_screen = {
    .state_size = sizeof(struct sheet_view),
    .actions = (const enum action[]){ACTION_BACK, ACTION_PAGE_DOWN, ACTION_FIND, ACTION_NONE},
    .draw = draw,
    .act = act,
    .find = console_sheet_find,
};
