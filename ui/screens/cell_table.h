/* The selected string's cells as a table that sorts by any column. */
#ifndef UI_CELL_TABLE_H
#define UI_CELL_TABLE_H

#include "ui/console.h"

enum {
    /* The cell's number, each metric, and its alarm. */
    TABLE_COLUMNS = CELL_METRICS + 2,
    TABLE_WIDTH = 80
};

/* Zeroed is by number. Drawing keeps it up to date, so that keys act on what is on screen. */
struct cell_table {
    int sort_column;
    bool is_reversed;
    struct scroll scroll;
    uint16_t cells[STRING_MAX_CELLS];
    int count;
    int columns[TABLE_COLUMNS];
    int column_count;
};

/* Each needs pane_has_cells. A row is a target as its cell's tile is; a heading, an item under
 * TARGET_NO_ITEM. */
void cell_table_draw(struct console *console, struct cell_table *table, struct rect area);
/* Moves and sorts. False for any other action. */
bool cell_table_act(struct console *console, struct cell_table *table, enum action action);
void cell_table_point_at_heading(struct console *console, struct cell_table *table, int item);

#endif
