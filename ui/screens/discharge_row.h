/* A discharge, and a cell's sag in it, as rows of their tables. */
#ifndef UI_DISCHARGE_ROW_H
#define UI_DISCHARGE_ROW_H

#include "ui/console.h"

enum {
    SAG_ROW_WIDTH = 26
};

/* With no `row`, each draws its table's headings. */
void discharge_row_draw(const struct console *console, struct pen pen,
                        const struct discharge_row *row);
/* Where there is room it has a bar, which `deepest_mv` fills. */
void discharge_row_draw_sag(struct pen pen, const struct sag_row *row, int32_t deepest_mv);

#endif
