#ifndef FUZZ_DRAW_H
#define FUZZ_DRAW_H

#include "live/snapshot.h"

/* Has a new console draw the snapshot, and again after each key. */
void draw(const struct snapshot *snapshot, const char *presses);

#endif
