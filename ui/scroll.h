/* Moving through a list or a grid that may be longer than its pane. */
#ifndef UI_SCROLL_H
#define UI_SCROLL_H

#include <stdbool.h>

#include "ui/action.h"

/* Zeroed is at the top. Drawing keeps it up to date, so that keys act on what is on screen. */
struct scroll {
    int count;
    int columns;
    /* The rows that show, and the first of them. */
    int rows;
    int top;
};

void scroll_fit(struct scroll *scroll, int count, int columns, int rows);
/* Scrolls as little as it takes to show item `at`. */
void scroll_reveal(struct scroll *scroll, int at);
/* The items that show are those from the first up to, and without, the end. */
int scroll_first(const struct scroll *scroll);
int scroll_end(const struct scroll *scroll);

bool scroll_is_move(enum action action);
/* Where `action` takes a selection that is on item `at`; nowhere, unless it is a move. */
int scroll_step(const struct scroll *scroll, int at, enum action action);
/* Moves the view itself, where nothing is selected. */
void scroll_pan(struct scroll *scroll, enum action action);

#endif
