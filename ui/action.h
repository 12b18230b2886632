/* Everything that a key can do. One table feeds the bindings, the key bar and the help. */
#ifndef UI_ACTION_H
#define UI_ACTION_H

#include <stddef.h>
#include <stdint.h>

/* In the order of the help. */
enum action {
    ACTION_NONE,
    ACTION_NEXT_ALARM,
    ACTION_ALARMS,
    ACTION_ACK,
    ACTION_ACK_WITH_NOTE,
    ACTION_ACK_ALL,
    ACTION_JOURNAL,
    ACTION_SHELVE,
    ACTION_UNSHELVE,
    ACTION_DETAILS,
    ACTION_METRIC,
    ACTION_WEAKEST,
    ACTION_TABLE,
    ACTION_CHART,
    ACTION_DISCHARGES,
    ACTION_ZOOM_IN,
    ACTION_ZOOM_OUT,
    ACTION_BASELINE,
    ACTION_ACCEPT_LAYOUT,
    ACTION_FIND,
    ACTION_FIND_NEXT,
    ACTION_FILTER,
    ACTION_ONLY_ALARMS,
    ACTION_SORT,
    ACTION_REVERSE,
    ACTION_SITE,
    ACTION_UP,
    ACTION_DOWN,
    ACTION_LEFT,
    ACTION_RIGHT,
    ACTION_PAGE_UP,
    ACTION_PAGE_DOWN,
    ACTION_FIRST,
    ACTION_LAST,
    ACTION_OPEN,
    ACTION_BACK,
    ACTION_NEXT_PANE,
    ACTION_PREVIOUS_PANE,
    ACTION_DIAGNOSTICS,
    ACTION_HELP,
    ACTION_QUIT,
    ACTIONS
};

enum {
    ACTION_KEYS = 2,
    KEY_NAME_SIZE = 16
};

struct binding {
    /* The key bar shows the first. */
    int32_t keys[ACTION_KEYS];
    /* For the key bar. */
    const char *label;
    const char *help;
    /* The screen that it opens, if any. */
    const struct screen *screen;
};

extern const struct binding bindings[ACTIONS];
/* Set for the first of each group in the help. */
extern const char *const action_headings[ACTIONS];

enum action action_for_key(int32_t key);
/* As it is printed on the keyboard. Returns `out`. */
char *action_key_name(int32_t key, char out[KEY_NAME_SIZE]);

#endif
