/* Holds journal.db to `journal_mb` by removing its oldest events, a few at a time. An alarm that is
 * on the list keeps the events of its present occurrence. */
#ifndef STORE_TRIM_H
#define STORE_TRIM_H

#include "live/live.h"
#include "store/database.h"

/* Zeroed but for the cap, it has yet to look. */
struct trim {
    /* 0 for none. */
    int64_t cap_bytes;
    /* The size past which it is worth looking again. */
    int64_t patience_bytes;

    /* A pass goes through the events in their order. */
    bool is_under_way;
    int64_t passed_id;
    /* The latest time among those passed. It never goes back, as the clock may have. */
    int64_t latest_wall_ms;
    size_t removed;
};

/* One short transaction at most, and none while the journal fits. False if that has failed. All
 * that the live state has told must be in the database, or be newer than what is. */
bool trim_step(struct trim *trim, struct database *database, struct live *live,
               struct problem *problem);

#endif
