/* All that is known at one instant: what the console draws and the exports print. */
#ifndef LIVE_SNAPSHOT_H
#define LIVE_SNAPSHOT_H

#include "alarm/alarm.h"
#include "model/model.h"

/* How the engine itself is doing. */
struct health {
    /* Every device has been read once, or has failed. */
    bool is_settled;
    bool is_demo;
    /* Set by a feed whose engine is another process's, and so outlives whoever reads it. */
    bool is_attached;
    /* Set while nothing can be stored, and so nothing acknowledged. */
    struct problem storing;
    /* Set once a damaged database has been set aside. */
    struct problem damage;
    /* The last failure of `on_alarm`, until a later run succeeds, and how many there have been. */
    struct problem hook;
    uint32_t hook_failures;
    /* Set while history is not being recorded, or once a damaged one has been set aside. */
    struct problem history;
    /* Set while a reloaded sites.ini is refused, and the old one still runs. */
    struct problem reload;
    /* Set where other consoles cannot attach. */
    struct problem attach;
    /* Set while `metrics` cannot be served. */
    struct problem metrics;
    /* Set by a feed that has lost its engine. The rest is then the last that it heard, all stale.
     */
    struct problem lost;
};

/* Names the problems in struct health, the gravest first, for whoever lists them all. */
struct health_topic {
    /* In JSON. */
    const char *key;
    const char *label;
    size_t offset;
};

enum {
    HEALTH_PROBLEMS = 8
};

extern const struct health_topic health_topics[HEALTH_PROBLEMS];
const struct problem *health_problem(const struct health *health, size_t topic);

/* Zeroed is empty. */
struct snapshot {
    struct model model;
    struct alarms alarms;
    struct health health;
    /* The time to judge freshness by. */
    int64_t now_ms;
    int64_t wall_ms;
};

/* Reuses the memory that `copy` already has. */
void snapshot_copy(struct snapshot *copy, const struct snapshot *source);
void snapshot_free(struct snapshot *snapshot);

#endif
