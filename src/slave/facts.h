/* What the served map says of a UPS, a string or a cell, whatever its make. */
#ifndef SLAVE_FACTS_H
#define SLAVE_FACTS_H

#include "live/snapshot.h"
#include "model/ups.h"
#include "slave/layout.h"

/* Of a UPS or a string. Points into the snapshot, or for a UPS into its view. */
struct facts {
    bool is_fresh;
    const int32_t *metrics;
    /* By enum fact; may be VALUE_MISSING. */
    int32_t values[FACTS];
};

/* A string, with what all of its cells share worked out once. */
struct string_facts {
    const struct snapshot *snapshot;
    const struct device *device;
    const struct string *string;
    /* Cells and sensors past these read as zeros. */
    uint16_t last_cell;
    uint16_t last_sensor;
    /* Cells read since then are fresh. In a stale string, none is. */
    int64_t cells_fresh_from_ms;
    struct facts own;
};

void facts_of_ups(const struct snapshot *snapshot, const struct ups_view *ups, struct facts *facts);
void facts_of_string(const struct snapshot *snapshot, const struct device *device,
                     const struct string *string, struct string_facts *facts);
/* One point of `count` cells from `first` on, up to `last_cell`. A cell that is not fitted gives 0.
 */
void facts_of_cells(const struct string_facts *owner, const struct point *point, uint16_t first,
                    size_t count, int32_t *values);
/* The temperature of a sensor up to `last_sensor`. */
int32_t facts_of_sensor(const struct string_facts *owner, uint16_t number);

#endif
