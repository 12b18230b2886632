/* A table of the report, described once for every format. */
#ifndef REPORT_TABLE_H
#define REPORT_TABLE_H

#include "live/past.h"

enum tone {
    TONE_PLAIN,
    TONE_GOOD,
    TONE_WATCH,
    TONE_BAD,
    /* Not known to be so now. */
    TONE_STALE,
    TONES
};

enum heading_kind {
    HEADING_NUMBER,
    /* Kept on one line. */
    HEADING_WORD,
    HEADING_TEXT,
    /* A word that is usually the same in every row, and may then be said once. */
    HEADING_SHARED,
    HEADING_CURVE
};

struct heading {
    const char *title;
    enum heading_kind kind;
    /* Gives the unit and the decimals; NULL for a count, and for words. */
    const struct metric *metric;
};

/* How a page lays it out. In CSV they are all alike. */
enum table_kind {
    TABLE_LIST,
    /* Long and narrow, so that it can be set in parts side by side. */
    TABLE_CELLS,
    /* These three have one row. */
    TABLE_TILES,
    TABLE_FACTS,
    TABLE_FORM
};

enum {
    CURVE_POINTS = 48,
    TABLE_MAX_COLUMNS = 16
};

struct entry {
    char *text;
    enum tone tone;
    /* Written here from an integer, so it needs no guard against being taken for a formula. */
    bool is_number;
    /* NULL, or CURVE_POINTS values that may be missing. */
    int32_t *curve;
};

/* With all before `entries` set and the rest zeroed, it is empty. It is filled row by row. */
struct table {
    enum table_kind kind;
    const struct heading *headings;
    size_t column_count;
    bool is_fahrenheit;
    /* Whose it is, for each printed page that it runs onto; may be NULL. */
    const char *owner;
    struct entry *entries;
    size_t count;
    size_t capacity;
};

void table_add_text(struct table *table, enum tone tone, const char *format, ...) PRINTF_LIKE(3, 4);
/* In the units of the model. A missing value is left empty. */
void table_add_number(struct table *table, enum tone tone, int32_t value);
/* Puts words, unless NULL, before the number just added, unless that is missing. */
void table_qualify(struct table *table, const char *words);
void table_add_time(struct table *table, int64_t wall_ms);
/* Of CURVE_POINTS struct trend_point, or none. */
void table_add_curve(struct table *table, const struct rows *points);
void table_free(struct table *table);

size_t table_rows(const struct table *table);
const struct entry *table_entry(const struct table *table, size_t row, size_t column);
/* Empty if it has none. */
const char *table_unit(const struct table *table, size_t column);

/* "2026-03-02 14:30:05", or the day alone. Returns `out`. */
char *table_time(int64_t wall_ms, bool is_date, char out[CLOCK_ISO_SIZE]);

#endif
