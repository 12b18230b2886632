/* All that is known at one instant: what the console draws and the exports print. */
#ifndef LIVE_SNAPSHOT_H
#define LIVE_SNAPSHOT_H

#include "alarm/alarm.h"
#include "model/model.h"

/* Zeroed is empty. */
struct snapshot {
    struct model model;
    struct alarms alarms;
    /* The time to judge freshness by. */
    int64_t now_ms;
    int64_t wall_ms;
};

/* Reuses the memory that `copy` already has. */
void snapshot_copy(struct snapshot *copy, const struct snapshot *source);
void snapshot_free(struct snapshot *snapshot);

#endif
