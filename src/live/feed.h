/* All that a console can ask of an engine. No call waits on a device. */
#ifndef LIVE_FEED_H
#define LIVE_FEED_H

#include "live/snapshot.h"

struct feed {
    void *context;
    /* Brings a zeroed or earlier snapshot up to date. */
    void (*refresh)(void *context, struct snapshot *snapshot);
    /* Acknowledges alarms by serial; returns how many were still waiting for it. */
    size_t (*ack)(void *context, const uint64_t *serials, size_t count);
    /* Names the string on screen, whose cells are then read every interval. Index 0 is none. */
    void (*focus)(void *context, uint16_t device, uint16_t string_index);
    /* Accepts that the strings, modules and cells that a device no longer has are gone. */
    void (*accept_layout)(void *context, uint16_t device);
};

#endif
