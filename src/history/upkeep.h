/* Thins history out with age, and keeps it under its size cap. */
#ifndef HISTORY_UPKEEP_H
#define HISTORY_UPKEEP_H

#include "store/database.h"

/* Each is called inside a transaction, does a bounded piece, and returns whether it did any. */
bool upkeep_roll_up(struct database *database, int64_t wall_ms);
/* A day of each tier at most. Call it seldom: then a clock that has leapt ahead does little harm.
 */
bool upkeep_age(struct database *database, int64_t wall_ms);
bool upkeep_fit(struct database *database, int64_t cap_bytes, int64_t wall_ms);

#endif
