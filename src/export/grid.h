/* Text in columns on a terminal of 80. Control characters never get through, and all is put in
 * ASCII unless the locale is UTF-8. */
#ifndef EXPORT_GRID_H
#define EXPORT_GRID_H

#include <stdbool.h>
#include <stdio.h>

#include "util/macros.h"

struct grid_field;

/* Zeroed, with `align` set, is empty. */
struct grid {
    /* A letter for each column, 16 at most: 'l' for left, 'r' for right. */
    const char *align;
    struct grid_field *fields;
    size_t count;
    size_t capacity;
};

void grid_add(struct grid *grid, const char *format, ...) PRINTF_LIKE(2, 3);
/* Ends a row with text that runs across the remaining columns, and wraps. */
void grid_finish(struct grid *grid, const char *format, ...) PRINTF_LIKE(2, 3);
/* Prints the rows and empties the grid. */
void grid_flush(struct grid *grid, FILE *out);
/* One line outside any grid, not wrapped. */
void grid_put_line(const char *text, FILE *out);

#endif
