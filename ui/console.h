/* The console's state, which knows no terminal: keys go in, and a canvas comes out. */
#ifndef UI_CONSOLE_H
#define UI_CONSOLE_H

#include "ui/outline.h"
#include "ui/screen.h"
#include "ui/sheet.h"
#include "ui/ui.h"

enum {
    /* No screen is open twice, and each but the first takes an action to open. */
    CONSOLE_MAX_FRAMES = ACTIONS,
    MESSAGE_SIZE = 512,
    QUERY_SIZE = 128
};

struct frame {
    const struct screen *screen;
    void *state;
};

/* What waits for a yes, with the things that it was asked about. */
struct question {
    /* NULL while nothing is being asked. */
    void (*confirm)(struct console *console);
    char text[MESSAGE_SIZE];
    uint64_t *serials;
    size_t serial_count;
    uint16_t device;
};

struct search {
    bool is_typing;
    char query[QUERY_SIZE];
    int nth;
};

struct console {
    const struct feed *feed;
    bool is_read_only;
    bool is_demo;
    bool wants_quit;

    struct snapshot snapshot;
    struct outline outline;
    /* The snapshot's alarms, the most urgent first. */
    const struct alarm **ranking;
    size_t ranking_capacity;
    /* The string that the engine was last told is on screen. */
    struct place focus;

    struct canvas canvas;
    /* The lines of whichever screen shows some. */
    struct sheet sheet;
    struct frame frames[CONSOLE_MAX_FRAMES];
    size_t frame_count;

    enum cell_metric metric;
    /* The serial of the alarm that the list selects or that `!` went to. */
    uint64_t pointed_serial;
    /* `!` goes on from that alarm, until the selection is moved by hand. */
    bool is_touring;
    struct question question;
    struct search search;
    char message[MESSAGE_SIZE];
    int64_t message_until_ms;
};

struct console *console_new(const struct ui_options *options, const struct feed *feed);
void console_free(struct console *console);
/* Takes a new snapshot. Until the next, keys act on this one, which is what a person has seen. */
void console_refresh(struct console *console);

const struct frame *console_frame(const struct console *console);
/* Opens a screen, or returns to it if it is open under others. */
void console_show(struct console *console, const struct screen *screen);
/* Closes the top screen, unless it is the last. */
void console_back(struct console *console);
/* Shows a message in place of the key bar, for a few seconds or until the next key. */
void console_say(struct console *console, const char *format, ...) PRINTF_LIKE(2, 3);

int console_alarm_count(const struct console *console);
/* An alarm's position in the ranking, or -1. */
int console_rank_of(const struct console *console, uint64_t serial);

/* Operations for a screen that shows the outline's selection. */
bool console_outline_has_alarm(const struct console *console, const void *state,
                               const struct alarm *alarm);
const struct device *console_outline_device(const struct console *console, const void *state);
/* The `find` of a screen whose state is a struct sheet_view. */
int console_sheet_find(struct console *console, void *state, const char *query, int nth);

#endif
