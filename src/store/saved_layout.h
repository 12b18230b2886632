/* What has been found on each device, so that a part which vanishes during a restart is missed. */
#ifndef STORE_SAVED_LAYOUT_H
#define STORE_SAVED_LAYOUT_H

#include "model/model.h"
#include "store/database.h"

/* A UPS (no string), a string (no first cell), or a run of like cells. It has no padding. */
struct part {
    int64_t string;
    int64_t ups;
    int64_t first_cell;
    int64_t cells;
    int64_t sensors;
    int64_t module;
    int64_t presence;
    int64_t discharge_since_ms;
};

/* Zeroed is empty. */
struct saved_layout {
    char device[ID_SIZE];
    char driver[ID_SIZE];
    struct part *parts;
    size_t count;
    size_t capacity;
};

/* Replaces what `layout` holds. */
void saved_layout_list(const struct device *device, struct saved_layout *layout);
bool saved_layout_equals(const struct saved_layout *a, const struct saved_layout *b);
void saved_layout_put(struct database *database, const struct saved_layout *layout);
/* Marks the stored parts as present and unread. The device's poller must not be running. */
void saved_layout_load(struct database *database, struct device *device);

#endif
