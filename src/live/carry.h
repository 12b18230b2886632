/* Changes the model under running readers, for a reloaded sites.ini. No poller may be running. */
#ifndef LIVE_CARRY_H
#define LIVE_CARRY_H

#include "live/live.h"

/* Takes over `model`, and leaves it empty. A device with the same id and driver keeps its layout
 * and alarms, and at the same address its readings too, so that SCADA sees no gap. */
void carry_over(struct live *live, struct model *model);

/* With the lock held: clears the alarms of the strings that sites.ini now leaves out. */
void carry_clear_unpolled(struct snapshot *state);
/* With the lock held: journals that an alarm leaves the list with its place. */
void carry_tell_of_stray(struct live *live, const struct model *model, const struct alarm *alarm);

#endif
