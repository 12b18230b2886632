#include "history/parcel.h"

#include <stdlib.h>

#include "history/discharges.h"
#include "util/mem.h"

struct parcel *parcels_add(struct parcels *parcels, struct parcel parcel)
{
    parcels->items =
        mem_reserve(parcels->items, &parcels->capacity, parcels->count + 1, sizeof parcel);
    parcels->items[parcels->count] = parcel;
    parcels->has_frames |= parcel.is_frames;
    return &parcels->items[parcels->count++];
}

void parcels_free(struct parcels *parcels)
{
    for (size_t i = 0; i < parcels->count; i++) {
        free(parcels->items[i].bytes.items);
    }
    free(parcels->items);
    *parcels = (struct parcels){0};
}

void parcels_store(const struct parcels *parcels, struct database *database)
{
    for (size_t i = 0; i < parcels->count; i++) {
        const struct parcel *parcel = &parcels->items[i];
        const int64_t series = archive_add_series(database, &parcel->key);
        if (parcel->is_frames) {
            discharges_add(database, series, parcel->wall_ms, &parcel->bytes);
        } else {
            archive_put(database, TIER_MINUTE, series, parcel->wall_ms, &parcel->bytes);
        }
    }
}
