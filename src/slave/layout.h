/* Where each value sits on the served map. The slave and the point list both read these tables. */
#ifndef SLAVE_LAYOUT_H
#define SLAVE_LAYOUT_H

#include "model/metric.h"

enum {
    /* A BM-GW answers for this many UPS and strings, used or not. */
    LAYOUT_ALWAYS_ANSWERED = 32,
    LAYOUT_UPS_STATUS = 0,
    LAYOUT_STRING_STATUS = 1,
    /* These tell of the data's age and alarms, so they can be read while it is stale. */
    LAYOUT_HEALTH_FIRST = 20,
    LAYOUT_HEALTH_END = 30,
    /* The first address past the map. A UPS has room for one read of the largest size. */
    LAYOUT_UPS_END = 125,
    LAYOUT_STRING_END = 55000
};

enum point_type {
    POINT_INT,
    POINT_LONG,
    POINT_BITS
};

/* What a point holds, if not a metric. */
enum fact {
    FACT_METRIC,
    FACT_STATUS,
    FACT_ALARM_BITS,
    FACT_UPS_NUMBER,
    FACT_STATE,
    FACT_CELL_COUNT,
    FACT_AGE_S,
    FACT_ACTIVE_ALARMS,
    FACT_UNACKED_ALARMS,
    FACT_SEVERITY,
    FACT_IS_STALE,
    /* The four quarters of the device's own alarm word, highest first. */
    FACT_OWN_WORD,
    FACTS = FACT_OWN_WORD + 4
};

struct point {
    const char *name;
    /* From the start of its block. */
    uint16_t offset;
    enum point_type type;
    enum fact fact;
    /* For FACT_METRIC: a position in the block's `metrics`, served times 10^decimals. */
    uint8_t metric;
    uint8_t decimals;
};

struct point_block {
    const struct point *points;
    size_t count;
    const struct metric *metrics;
    /* For cells: cell c starts at first + stride * (c - 1). */
    uint16_t first;
    uint16_t stride;
};

enum {
    LAYOUT_CELL_BLOCKS = 5
};

extern const struct point_block layout_ups;
extern const struct point_block layout_string;
/* Its "cells" are the sensors that belong to no one cell. */
extern const struct point_block layout_sensors;
/* In the order of their addresses. */
extern const struct point_block layout_cells[LAYOUT_CELL_BLOCKS];

#endif
