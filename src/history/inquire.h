/* Answers questions about the past from the files, by itself, so that it never holds up a writer.
 */
#ifndef HISTORY_INQUIRE_H
#define HISTORY_INQUIRE_H

#include "live/live.h"
#include "live/past.h"

/* Replaces what `rows` holds. No file is no past. `live` says which devices there are. */
bool inquire(const char *folder, struct live *live, const struct inquiry *inquiry,
             struct rows *rows, struct problem *problem);

#endif
