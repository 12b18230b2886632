/* The UPS and strings that the overview lists, filtered and in the order asked for. */
#ifndef UI_ROWS_H
#define UI_ROWS_H

#include "alarm/query.h"
#include "live/snapshot.h"

enum {
    QUERY_SIZE = NAME_SIZE
};

enum sort_key {
    SORT_NUMBER,
    SORT_NAME,
    SORT_ALARMS,
    SORT_VOLTAGE,
    SORT_CURRENT,
    SORT_SOC,
    SORT_KEYS
};

/* Zeroed is everything, by number. */
struct arrangement {
    /* The id of the only site to show; empty for all. */
    char site[ID_SIZE];
    char filter[QUERY_SIZE];
    bool only_alarms;
    enum sort_key sort;
    bool is_reversed;
};

/* Zeroed is empty. It points into the snapshot that it was last made from. */
struct ups_rows {
    /* Every present UPS. A row with number 0 stands for a gateway instead: it holds the strings
     * that are on no UPS, or nothing while none has been found. */
    struct ups_view *items;
    size_t capacity;
    /* The first `count` are shown, and the rest of `total` are filtered out. */
    int count;
    int total;
    /* Likewise, how many of each row's members are shown. */
    uint16_t *string_counts;
};

void rows_make(struct ups_rows *rows, const struct snapshot *snapshot,
               const struct arrangement *arrangement);
void rows_free(struct ups_rows *rows);

bool row_has_alarm(const struct model *model, const struct ups_view *row,
                   const struct alarm *alarm);
struct tally row_tally(const struct snapshot *snapshot, const struct ups_view *row);

/* The position of the only site shown, or -1. */
int arrangement_site(const struct arrangement *arrangement, const struct model *model);
/* Lifts every filter. False if there was none. */
bool arrangement_show_all(struct arrangement *arrangement);
const char *sort_key_name(enum sort_key key);

#endif
