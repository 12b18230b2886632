/* Holds values against their levels, with the delay and the deadband. */
#ifndef LIMIT_GAUGE_H
#define LIMIT_GAUGE_H

#include "limit/limits.h"

/* What a reading means for one alarm. Among several, the greatest counts. */
enum ruling {
    RULING_CLEAR = -1,
    /* Active or not, it stays as it is. */
    RULING_KEEP,
    RULING_RAISE
};

/* Zeroed keeps both of a check's alarms. */
struct finding {
    int32_t value;
    enum ruling rulings[LEVELS];
};

/* One cell, sensor or string over time. Zeroed has seen nothing. */
struct gauge {
    /* By check and level: since when every reading was past it, or NEVER. NULL until one is, as
     * most cells never need it. */
    int64_t (*since_ms)[LEVELS];
    int64_t read_ms;
    /* A bit for each check and level whose last value would not clear its alarm. */
    uint32_t uncleared;
    /* For limit/round.h. */
    bool is_in_round;
};

/* What all gauges of a device are judged by. */
struct judge {
    const struct limits *limits;
    /* A second reading confirms a breach, however soon it comes. */
    bool skips_delays;
    int64_t now_ms;
    /* Set when an alarm had to wait for a second reading. */
    bool has_doubted;
};

/* Takes a new reading, in thousandths. A missing one starts the delay afresh. */
struct finding gauge_judge(struct gauge *gauge, struct judge *judge, enum check check,
                           int32_t value);
/* Starts every delay afresh, which also frees all that the gauge holds. */
void gauge_restart(struct gauge *gauge);
bool gauge_is_uncleared(const struct gauge *gauge, enum check check, enum level level);

/* Tenths as thousandths. Missing stays missing. */
int32_t gauge_from_tenths(int64_t tenths);

#endif
