/* Columns of ranges as few bytes. Neighbouring cells are alike, so each mean is stored as its step
 * from the last. docs/history.md has the format. */
#ifndef HISTORY_PACK_H
#define HISTORY_PACK_H

#include "live/past.h"

enum {
    /* A UPS or string, then its cells. */
    COLUMN_MAX = 1 + STRING_MAX_CELLS
};

struct column {
    struct range ranges[COLUMN_MAX];
    uint16_t count;
};

/* Zeroed is empty; free `items`. */
struct bytes {
    uint8_t *items;
    size_t count;
    size_t capacity;
};

/* What is left to read. Past the end, or after nonsense, there is only missing data. */
struct unpacker {
    const uint8_t *at;
    size_t left;
};

extern const struct range range_missing;
/* Of a single value, which may be missing. */
struct range range_of(int32_t value);
/* Missing past the column's end. */
struct range column_get(const struct column *column, size_t position);
/* Of the cells' means; missing if there are none. */
int32_t column_median(const struct column *column);

void pack_number(struct bytes *bytes, int64_t number);
void pack_column(struct bytes *bytes, const struct column *column);
int64_t unpack_number(struct unpacker *from);
void unpack_column(struct unpacker *from, struct column *column);

#endif
