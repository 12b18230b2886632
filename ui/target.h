/* What a click would land on. Drawing notes it, so that the mouse acts on what is on screen. */
#ifndef UI_TARGET_H
#define UI_TARGET_H

#include <stdint.h>

#include "ui/canvas.h"

enum {
    /* Items up to this one are parts of a pane that cannot be opened, such as its headings. */
    TARGET_NO_ITEM = -1
};

struct click_target {
    struct rect area;
    /* A key that the click presses; with PRESS_NONE, the screen is told of the pane and item. */
    int32_t key;
    int pane;
    int item;
};

/* Zeroed is empty. */
struct targets {
    struct click_target *items;
    size_t count;
    size_t capacity;
};

/* A later one covers those before it. */
void targets_add_item(struct targets *targets, struct rect area, int pane, int item);
void targets_add_key(struct targets *targets, struct rect area, int32_t key);
/* NULL if nothing is there. */
const struct click_target *targets_find(const struct targets *targets, int x, int y);

#endif
