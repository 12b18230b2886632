/* Records history from a thread of its own. What it cannot store it drops, and says so in the
 * engine's health: history must never get in the way of an alarm. */
#ifndef HISTORY_HISTORIAN_H
#define HISTORY_HISTORIAN_H

#include "live/live.h"

struct historian;

/* The caller owns the folder. */
struct historian *historian_new(const char *folder, struct live *live);
void historian_free(struct historian *historian);

/* Start it before the pollers and stop it after them, once for each model. A cap of 0 is off. */
void historian_start(struct historian *historian, int64_t cap_bytes);
/* Stores what it has. */
void historian_stop(struct historian *historian);
/* For any thread: stores what it has, for someone who is about to read it. */
void historian_catch_up(struct historian *historian);

#endif
