/* A screen fills the space between the header and the key bar. To add one, write its file,
 * declare it here, and give it a key in action.c. */
#ifndef UI_SCREEN_H
#define UI_SCREEN_H

#include "alarm/alarm.h"
#include "ui/action.h"
#include "ui/canvas.h"

struct console;

/* `state` is the screen's own: `state_size` bytes, zeroed when it opens. */
struct screen {
    size_t state_size;
    /* For the key bar, the most useful first. Ends with ACTION_NONE. */
    const enum action *actions;
    /* Where the key bar calls an action something else here. */
    const char *labels[ACTIONS];
    void (*draw)(struct console *console, void *state, struct rect area);
    /* False leaves the action to the console. */
    bool (*act)(struct console *console, void *state, enum action action);

    /* The rest may be NULL. */
    /* On coming to the top, and there after each new snapshot or filter: where to ask the feed. */
    void (*update)(struct console *console, void *state);
    /* Frees what `state` holds. */
    void (*close)(void *state);
    /* Selects what a click landed on (see target.h). True if it was selected already. */
    bool (*point)(struct console *console, void *state, int pane, int item);
    /* For a screen with a selection of its own: takes the outline's there. False if it cannot. */
    bool (*aim)(struct console *console, void *state);
    /* Goes to match `nth`, from 0, if there is one. Returns how many there are. */
    int (*find)(struct console *console, void *state, const char *query, int nth);
    /* Where its filter is kept: QUERY_SIZE bytes, which the console lets a person edit. */
    char *(*filter)(struct console *console, void *state);
    /* For a screen whose filter leaves alarms out, and so out of "acknowledge all". */
    bool (*lists_alarm)(const struct console *console, const void *state,
                        const struct alarm *alarm);
    bool (*selection_has_alarm)(const struct console *console, const void *state,
                                const struct alarm *alarm);
    /* May return NULL. */
    const struct device *(*selected_device)(const struct console *console, const void *state);
};

extern const struct screen overview_screen;
extern const struct screen details_screen;
extern const struct screen chart_screen;
extern const struct screen weakest_screen;
extern const struct screen discharges_screen;
extern const struct screen alarms_screen;
extern const struct screen journal_screen;
extern const struct screen diagnostics_screen;
extern const struct screen help_screen;

#endif
