/* All that a console or a command can ask of an engine, in its own process or another. One thread
 * uses a feed at a time. No call waits on a device. */
#ifndef LIVE_FEED_H
#define LIVE_FEED_H

#include "alarm/event.h"
#include "live/past.h"
#include "live/snapshot.h"

enum {
    JOURNAL_PAGE_MAX = 500
};

struct journal_query {
    /* Only events whose words hold this, in any ASCII letter case; may be empty. */
    char filter[NAME_SIZE];
    /* Going back from the event before this one, or with `is_forward` on from the one after it.
     * 0 starts at the newest or the oldest. */
    int64_t from_id;
    bool is_forward;
    /* Up to JOURNAL_PAGE_MAX. */
    uint32_t limit;
};

/* Zeroed is empty; free `events`. */
struct journal_page {
    struct event *events;
    size_t count;
};

struct feed {
    void *context;
    /* Brings a zeroed or earlier snapshot up to date. */
    void (*refresh)(void *context, struct snapshot *snapshot);
    /* True once the order is on disk and has taken effect. `changed` counts the alarms or cells. */
    bool (*order)(void *context, const struct order *order, size_t *changed,
                  struct problem *problem);
    /* Names the string on screen, whose cells are then read every interval. Index 0 is none. */
    void (*focus)(void *context, uint16_t device, uint16_t string_index);
    /* Replaces what `page` holds. */
    bool (*journal)(void *context, const struct journal_query *query, struct journal_page *page,
                    struct problem *problem);
    /* Replaces what `rows` holds. */
    bool (*inquire)(void *context, const struct inquiry *inquiry, struct rows *rows,
                    struct problem *problem);
    /* Its snapshots can then only be freed. */
    void (*close)(void *context);
};

/* Where feeds come from. Any thread may open one; `user` is who its orders are from. */
struct feed_source {
    void *context;
    struct feed (*open)(void *context, const char *user);
};

#endif
