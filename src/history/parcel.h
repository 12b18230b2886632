/* History on its way from memory to the disk. */
#ifndef HISTORY_PARCEL_H
#define HISTORY_PARCEL_H

#include "history/archive.h"

/* A minute's sample, or with `is_frames` some frames of a discharge. */
struct parcel {
    struct series_key key;
    bool is_frames;
    /* Of the minute, or of the discharge's start. */
    int64_t wall_ms;
    struct bytes bytes;
};

/* Zeroed is empty. */
struct parcels {
    struct parcel *items;
    size_t count;
    size_t capacity;
    bool has_frames;
};

/* Takes over its bytes. */
struct parcel *parcels_add(struct parcels *parcels, struct parcel parcel);
void parcels_store(const struct parcels *parcels, struct database *database);
void parcels_free(struct parcels *parcels);

#endif
