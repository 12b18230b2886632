/* Where a plot's round numbers and round times fall. */
#ifndef UI_AXIS_H
#define UI_AXIS_H

#include "ui/words.h"

/* The middle of row r, counted from the bottom, stands for (first + r) * step / pitch. */
struct axis {
    int64_t first;
    /* 1, 2 or 5 times a power of ten: from one label to the next, which is `pitch` rows on. */
    int64_t step;
    int pitch;
};

/* The finest that holds `low` to `high` in `rows`, which are at least 4. It reaches under 0, or
 * over `ceiling`, no further than they do. */
struct axis axis_fit(int64_t low, int64_t high, int64_t ceiling, int rows);
/* The height of a value over the plot's lower edge, where a row has `dots`. */
int axis_place(const struct axis *axis, int64_t value, int dots);
/* False if that row has no label. */
bool axis_label(const struct axis *axis, int row, uint8_t scale, char out[WORDS_SIZE]);

/* False unless a round local time falls into `column`, of `columns` from `from_ms` to `to_ms`. */
bool axis_time_label(int64_t from_ms, int64_t to_ms, int columns, int column, char out[WORDS_SIZE]);

#endif
