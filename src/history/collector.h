/* Gathers history in memory, under the live lock, and never touches a disk. */
#ifndef HISTORY_COLLECTOR_H
#define HISTORY_COLLECTOR_H

#include "history/parcel.h"
#include "live/snapshot.h"

struct collector;

/* For a model of this shape. */
struct collector *collector_new(const struct snapshot *state);
void collector_free(struct collector *collector);

/* Adds all fresh values to this minute's samples. Call it about once a second. */
void collector_look(struct collector *collector, const struct snapshot *state);
/* Call it for every reading of a string, so that a discharge misses none. */
void collector_follow(struct collector *collector, const struct snapshot *state, uint16_t position,
                      const struct string *string);
/* Moves what is ready to `parcels`; with `is_all`, also this minute as far as it has come. */
void collector_take(struct collector *collector, bool is_all, struct parcels *parcels);

#endif
