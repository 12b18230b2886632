/* Takes up what an earlier run has stored. */
#ifndef STORE_RESTORE_H
#define STORE_RESTORE_H

#include "live/live.h"
#include "store/database.h"

/* For the devices that have not had it yet. Layouts only while no poller is running. */
bool restore_from(struct database *database, struct live *live, bool with_layouts,
                  struct problem *problem);
/* The same for someone who does not own the folder. Writes nothing. */
bool restore_to_read(const char *folder, struct live *live, struct problem *problem);

#endif
