/* How the overview shares out the terminal, and how cells are tiled in their share. */
#ifndef UI_LAYOUT_H
#define UI_LAYOUT_H

#include <stdbool.h>

#include "ui/canvas.h"
#include "ui/outline.h"

enum tile_style {
    /* The cell's number above its value. */
    TILE_CARD,
    TILE_NUMBER,
    TILE_BLOCK
};

struct tiling {
    enum tile_style style;
    int columns;
    int rows;
    /* From one tile to the next, gap included. */
    int pitch_x;
    int pitch_y;
    /* Columns kept on the left for each row's first cell number. */
    int margin;
};

/* Each pane with its border. The alarms have none where they get a single row. */
struct layout {
    struct rect panes[OUTLINE_LEVELS];
    struct rect alarms;
};

/* The richest tiles that show all `count` cells; if none do, the smallest, with rows to scroll. */
struct tiling layout_tiles(int count, int width, int height);
/* The rows that all of the tiles take. */
int tiling_height(struct tiling tiling);
/* `counts` has the items of each pane. The one in focus gets more room. */
struct layout layout_panes(struct rect area, const int counts[OUTLINE_LEVELS],
                           enum outline_level focus, bool has_table);

#endif
