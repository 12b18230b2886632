/* Keeps journal.db in step with the live state, from a thread of its own. While it cannot write,
 * it says so in the engine's health, holds the news in memory, and keeps trying. */
#ifndef STORE_RECORDER_H
#define STORE_RECORDER_H

#include "live/inbox.h"

struct recorder;

/* The caller owns the folder. Touches no disk yet. */
struct recorder *recorder_new(const char *folder, struct live *live);
/* After the last order. Writes what is left. What it cannot write is added to `unstored`, unless
 * that is NULL. */
void recorder_stop(struct recorder *recorder, struct batch *unstored);
/* After recorder_stop, and once nothing brings news any more. */
void recorder_free(struct recorder *recorder);

/* Takes up the stored alarms and layouts, and starts writing. No poller may be running. A
 * `cap_bytes` of 0 is none. */
void recorder_resume(struct recorder *recorder, int64_t cap_bytes);
/* Writes what is left, and then nothing until it is resumed, so that the model can be replaced. */
void recorder_pause(struct recorder *recorder);

/* Under the live lock. */
void recorder_take(struct recorder *recorder, const struct news *news);
/* For any thread. Stores the order, and only then carries it out. To accept a layout, the
 * device's poller must not be running. */
bool recorder_order(struct recorder *recorder, const struct order *order, size_t *changed,
                    struct problem *problem);

#endif
