/* The console. It sees the engine through a feed alone. */
#ifndef UI_UI_H
#define UI_UI_H

#include <stdbool.h>
#include <stdio.h>

#include "live/feed.h"

struct ui_options {
    /* A name or a path; NULL for the default. */
    const char *theme;
    bool ascii;
    bool read_only;
    bool mouse;
    bool bell;
    bool fahrenheit;
};

struct ui;

/* Loads the theme and checks that there is a terminal, without touching it. Returns NULL after
 * writing the reason to `messages`. */
struct ui *ui_new(const struct ui_options *options, FILE *messages);
/* Runs until q, a hang-up, SIGINT, SIGTERM or SIGHUP, and restores the terminal. False if the
 * terminal cannot be used. */
bool ui_run(struct ui *ui, const struct feed *feed);
void ui_free(struct ui *ui);

#endif
