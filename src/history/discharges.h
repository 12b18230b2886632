/* Stored discharges: their frames, and a summary that outlasts them. */
#ifndef HISTORY_DISCHARGES_H
#define HISTORY_DISCHARGES_H

#include "history/archive.h"
#include "history/frame.h"

/* Adds packed frames to the discharge of `series` that began at `start_ms`. */
void discharges_add(struct database *database, int64_t series, int64_t start_ms,
                    const struct bytes *frames);
int64_t discharges_frame_bytes(struct database *database);
/* Removes some of the oldest frames. False if there are none. */
bool discharges_drop_frames(struct database *database);

#endif
