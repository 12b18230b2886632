/* Boxes restart after outages, just when float limits must wait for the recharge. */
#ifndef STORE_RECENT_DISCHARGES_H
#define STORE_RECENT_DISCHARGES_H

#include "live/snapshot.h"
#include "store/database.h"

/* Tells each string that has not been seen discharging when it last was, by the journal. The stored
 * layouts must have been loaded. */
void recent_discharges_load(struct database *database, struct snapshot *state);

#endif
