/* The one copy of the site model and its alarms that all threads share. The lock is held for
 * copying only, never across input or output. Pollers write through live/publish.h. */
#ifndef LIVE_LIVE_H
#define LIVE_LIVE_H

#include "live/snapshot.h"

struct live;

/* Takes over the model's memory and leaves it empty. */
struct live *live_new(struct model *model);
void live_free(struct live *live);

/* Locks, and returns the state with its clocks set to now. */
struct snapshot *live_lock(struct live *live);
void live_unlock(struct live *live);

void live_snapshot(struct live *live, struct snapshot *snapshot);
size_t live_ack(struct live *live, const uint64_t *serials, size_t count);
void live_set_serving(struct live *live, uint16_t site, const struct serving *serving);

#endif
