#include "ui/action.h"

#include "ui/keyboard.h"
#include "ui/screen.h"
#include "util/text.h"

const struct binding bindings[ACTIONS] = {
    [ACTION_NEXT_ALARM] = {{'!'}, "Alarm", "go to the next alarm", NULL},
    [ACTION_ALARMS] = {{'L'}, "List", "list the alarms", &alarms_screen},
    [ACTION_ACK] = {{'a'}, "Ack", "acknowledge selected", NULL},
    [ACTION_ACK_WITH_NOTE] = {{'N'}, "Note", "acknowledge with a note", NULL},
    [ACTION_ACK_ALL] = {{'A'}, "Ack all", "acknowledge all", NULL},
    [ACTION_JOURNAL] = {{'J'}, "Journal", "the journal", &journal_screen},
    [ACTION_SHELVE] = {{'s'}, "Shelve", "shelve selected", NULL},
    [ACTION_UNSHELVE] = {{'u'}, "Unshelve", "unshelve selected", NULL},

    [ACTION_DETAILS] = {{'i'}, "Info", "all values of selected", &details_screen},
    [ACTION_METRIC] = {{'m'}, "Metric", "next metric", NULL},
    [ACTION_WEAKEST] = {{'w'}, "Weak", "the weakest cells", &weakest_screen},
    [ACTION_TABLE] = {{'t'}, "Table", "cells as a table", NULL},
    [ACTION_CHART] = {{'c'}, "Chart", "chart of selected", &chart_screen},
    [ACTION_DISCHARGES] = {{'D'}, "Discharges", "recorded discharges", &discharges_screen},
    [ACTION_ZOOM_IN] = {{'+', '='}, "In", "chart a shorter time", NULL},
    [ACTION_ZOOM_OUT] = {{'-'}, "Out", "chart a longer time", NULL},
    [ACTION_BASELINE] = {{'B'}, "Baseline", "store baselines", NULL},
    [ACTION_ACCEPT_LAYOUT] = {{'F'}, "Forget", "forget vanished parts", NULL},

    [ACTION_FIND] = {{'/'}, "Find", "find, as in: s2 17", NULL},
    [ACTION_FIND_NEXT] = {{'n'}, "Next", "next match", NULL},
    [ACTION_FILTER] = {{'f'}, "Filter", "filter by text", NULL},
    [ACTION_ONLY_ALARMS] = {{'x'}, "In alarm", "only what is in alarm", NULL},
    [ACTION_SORT] = {{'o'}, "Sort", "sort by the next column", NULL},
    [ACTION_REVERSE] = {{'O'}, "Reverse", "reverse the order", NULL},
    [ACTION_SITE] = {{'S'}, "Site", "next site, or all", NULL},

    [ACTION_UP] = {{PRESS_UP, 'k'}, "Up", "up", NULL},
    [ACTION_DOWN] = {{PRESS_DOWN, 'j'}, "Down", "down", NULL},
    [ACTION_LEFT] = {{PRESS_LEFT, 'h'}, "Previous", "left, or previous", NULL},
    [ACTION_RIGHT] = {{PRESS_RIGHT, 'l'}, "Next", "right, or next", NULL},
    [ACTION_PAGE_UP] = {{PRESS_PAGE_UP}, "Page up", "a page up, or earlier", NULL},
    [ACTION_PAGE_DOWN] = {{PRESS_PAGE_DOWN, ' '}, "More", "a page down, or later", NULL},
    [ACTION_FIRST] = {{PRESS_HOME, 'g'}, "First", "to the first", NULL},
    [ACTION_LAST] = {{PRESS_END, 'G'}, "Last", "to the last, or now", NULL},
    [ACTION_OPEN] = {{PRESS_ENTER}, "Open", "drill down", NULL},
    [ACTION_BACK] = {{PRESS_ESCAPE, PRESS_BACKSPACE}, "Back", "go back", NULL},
    [ACTION_NEXT_PANE] = {{PRESS_TAB}, "Pane", "next pane", NULL},
    [ACTION_PREVIOUS_PANE] = {{PRESS_BACK_TAB}, "Pane", "previous pane", NULL},

    [ACTION_DIAGNOSTICS] = {{'d'}, "Diag", "diagnostics", &diagnostics_screen},
    [ACTION_HELP] = {{'?', PRESS_F1}, "Help", "this help", &help_screen},
    [ACTION_QUIT] = {{'q', PRESS_F10}, "Quit", "quit", NULL},
};

const char *const action_headings[ACTIONS] = {
    [ACTION_NEXT_ALARM] = "Alarms",        [ACTION_DETAILS] = "Batteries",
    [ACTION_FIND] = "Finding and sorting", [ACTION_UP] = "Moving",
    [ACTION_DIAGNOSTICS] = "The program",
};

static const struct {
    int32_t key;
    const char *name;
} key_names[] = {
    {PRESS_UP, "Up"},
    {PRESS_DOWN, "Down"},
    {PRESS_LEFT, "Left"},
    {PRESS_RIGHT, "Right"},
    {PRESS_PAGE_UP, "PgUp"},
    {PRESS_PAGE_DOWN, "PgDn"},
    {PRESS_HOME, "Home"},
    {PRESS_END, "End"},
    {PRESS_ENTER, "Enter"},
    {PRESS_ESCAPE, "Esc"},
    {PRESS_BACKSPACE, "Bksp"},
    {PRESS_TAB, "Tab"},
    {PRESS_BACK_TAB, "Shift-Tab"},
    {PRESS_F1, "F1"},
    {PRESS_F10, "F10"},
    {' ', "Space"},
};

enum action action_for_key(int32_t key)
{
    for (enum action action = ACTION_NONE; key != PRESS_NONE && action < ACTIONS; action++) {
        for (size_t i = 0; i < ACTION_KEYS; i++) {
            if (bindings[action].keys[i] == key) {
                return action;
            }
        }
    }
    return ACTION_NONE;
}

char *action_key_name(int32_t key, char out[KEY_NAME_SIZE])
{
    for (size_t i = 0; i < COUNT_OF(key_names); i++) {
        if (key_names[i].key == key) {
            return text_copy(out, KEY_NAME_SIZE, key_names[i].name);
        }
    }
    return text_format(out, KEY_NAME_SIZE, "%c", (char)key);
}
