/* A window on the journal that slides with the selection, so that memory stays bounded. */
#ifndef UI_PAGER_H
#define UI_PAGER_H

#include "live/feed.h"

/* Zeroed has read nothing yet. */
struct pager {
    /* The newest first. */
    struct event *events;
    size_t capacity;
    int count;
    /* The selected one. On the newest of all, it stays with the newest. */
    int at;
    bool has_newer;
    bool has_older;
    /* Why the last query failed. */
    struct problem problem;

    char filter[NAME_SIZE];
    bool is_loaded;
    /* No event after the window and up to this one passes the filter. */
    int64_t searched_id;
    int64_t asked_ms;
};

/* Reads what the selection is about to reach, and about once a second what is new. */
void pager_update(struct pager *pager, const struct feed *feed, const char *filter, int64_t now_ms);
/* Goes to the newest event of all, or to the oldest. */
void pager_jump(struct pager *pager, const struct feed *feed, bool to_oldest, int64_t now_ms);
void pager_free(struct pager *pager);

#endif
