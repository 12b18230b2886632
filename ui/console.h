/* The console's state, which knows no terminal: keys go in, and a canvas comes out. */
#ifndef UI_CONSOLE_H
#define UI_CONSOLE_H

#include "alarm/fold.h"
#include "ui/outline.h"
#include "ui/prompt.h"
#include "ui/recall.h"
#include "ui/screen.h"
#include "ui/sheet.h"
#include "ui/steady.h"
#include "ui/target.h"
#include "ui/ui.h"

enum {
    /* No screen is open twice, and each but the first takes an action to open. */
    CONSOLE_MAX_FRAMES = ACTIONS,
    MESSAGE_SIZE = 768
};

struct screen_frame {
    const struct screen *screen;
    void *state;
};

/* A box over the screen that waits for an answer. */
struct dialog {
    /* NULL while there is none. */
    const char *title;
    char text[MESSAGE_SIZE];
    /* Runs after a yes. NULL for news that only has to be read. */
    void (*confirm)(struct console *console);
    /* It is asked, and answered, even on a terminal that is too small for anything else. */
    bool is_about_quitting;
};

/* An order that is being put together, about the alarms that were on screen when it was begun. */
struct draft_order {
    struct order order;
    uint64_t *serials;
    /* The engine has been lost since then, and a new one may use those serials for others. */
    bool is_outdated;
    /* The note of a refused order, so that nobody has to type it twice. */
    char kept_note[NOTE_SIZE];
};

struct last_search {
    char query[QUERY_SIZE];
    int nth;
};

/* The last click, which the next may make a double one. */
struct click {
    int x;
    int y;
    int64_t at_ms;
    /* It pressed a key or opened something, which leaves nothing for a second click to do. */
    bool has_acted;
};

struct console {
    const struct feed *feed;
    bool is_read_only;
    bool wants_quit;

    struct snapshot snapshot;
    /* When its clocks were last set, by ours. */
    int64_t timed_ms;
    struct outline outline;
    /* The snapshot's alarms. A fold's position here is its rank. */
    struct folds folds;
    struct recall recall;
    /* The string that the engine was last told is on screen. */
    struct place focus;
    bool has_news;
    int64_t rung_ms;

    struct canvas canvas;
    struct targets targets;
    /* The lines of whichever screen shows some. */
    struct sheet sheet;
    struct screen_frame frames[CONSOLE_MAX_FRAMES];
    size_t frame_count;

    enum cell_metric metric;
    struct steady steady;
    /* The serial of the alarm that the list selects or that `!` went to. */
    uint64_t pointed_serial;
    /* `!` goes on from that alarm, until the selection is moved by hand. */
    bool is_touring;
    struct draft_order draft;
    struct dialog dialog;
    struct prompt prompt;
    struct last_search search;
    struct click click;
    char message[MESSAGE_SIZE];
    int64_t message_until_ms;
};

struct console *console_new(const struct ui_options *options, const struct feed *feed);
void console_free(struct console *console);
/* Takes a new snapshot. Until the next, keys act on this one, which is what a person has seen. */
void console_refresh(struct console *console);
/* Lets time pass on the snapshot in hand, so that a key never waits for a new one. */
void console_advance(struct console *console);
/* Brings the outline and the top screen up to date with a changed filter or order. */
void console_update(struct console *console);
/* True after a new alarm or the loss of the engine, at most every few seconds. */
bool console_take_bell(struct console *console);
bool console_is_lost(const struct console *console);
uint32_t console_scada_clients(const struct console *console);

const struct screen_frame *console_frame(const struct console *console);
/* Opens a screen, or returns to it if it is open under others. */
void console_show(struct console *console, const struct screen *screen);
/* Lets a screen with a selection of its own hand that to the outline. False if it has none. */
bool console_aim(struct console *console);
/* Closes the top screen, unless it is the last. */
void console_back(struct console *console);
/* Shows a message in place of the key bar, for a few seconds or until the next key. */
void console_say(struct console *console, const char *format, ...) PRINTF_LIKE(2, 3);
/* Opens a dialog: a question if there is a `confirm`. */
void console_ask(struct console *console, const char *title, void (*confirm)(struct console *),
                 const char *format, ...) PRINTF_LIKE(4, 5);

/* The rank of the fold that holds an alarm, or -1. */
int console_rank_of(const struct console *console, uint64_t serial);
/* Whether the outline's selection has any of a fold's alarms. */
bool console_selects_fold(const struct console *console, const struct fold *fold);

/* Operations for a screen that shows the outline's selection. */
bool console_outline_has_alarm(const struct console *console, const void *state,
                               const struct alarm *alarm);
const struct device *console_outline_device(const struct console *console, const void *state);
/* The `find` of a screen whose state is a struct sheet_view. */
int console_sheet_find(struct console *console, void *state, const char *query, int nth);

#endif
