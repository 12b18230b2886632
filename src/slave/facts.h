/* What the served map says of a UPS, a string or a cell, whatever its make. */
#ifndef SLAVE_FACTS_H
#define SLAVE_FACTS_H

#include "live/snapshot.h"
#include "model/ups.h"
#include "slave/layout.h"

/* Points into the snapshot, or for a UPS into its view. */
struct facts {
    bool is_fresh;
    /* A cell that is not fitted. Nothing else is then set. */
    bool is_absent;
    /* NULL where all are missing. */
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
    /* Cells read since then are fresh, if the string is. */
    int64_t cells_fresh_from_ms;
    struct facts own;
};

void facts_of_ups(const struct snapshot *snapshot, const struct ups_view *ups, struct facts *facts);
void facts_of_string(const struct snapshot *snapshot, const struct device *device,
                     const struct string *string, struct string_facts *facts);
/* For `count` cells from `first` on, up to `last_cell`. Without `with_alarms`, their status and
 * alarm bits are not set. */
void facts_of_cells(const struct string_facts *owner, uint32_t first, size_t count,
                    bool with_alarms, struct facts *cells);
/* For a sensor up to `last_sensor`: its temperature, or NULL. */
const int32_t *facts_of_sensor(const struct string_facts *owner, uint16_t number);

#endif
