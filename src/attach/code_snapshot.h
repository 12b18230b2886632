/* A snapshot on the wire. */
#ifndef ATTACH_CODE_SNAPSHOT_H
#define ATTACH_CODE_SNAPSHOT_H

#include "attach/tables.h"
#include "live/snapshot.h"

/* Reads into a zeroed snapshot, which must be freed even after a failure. What it reads without
 * one is safe to draw: every number that serves as an index is checked. */
void code_snapshot(struct codec *codec, struct tables *tables, struct snapshot *snapshot);

#endif
