/* What a limiter remembers of a string, and the judging of it. Private to this folder. */
#ifndef LIMIT_VISIT_H
#define LIMIT_VISIT_H

#include "limit/phase.h"
#include "limit/round.h"
#include "limit/trend.h"

struct gauges {
    struct gauge *items;
    uint16_t count;
};

/* What is remembered of one string. */
struct memory {
    /* As the string had it; another one means a gap in its readings, or new cell numbers. */
    int64_t fresh_since_ms;
    /* When the gauges were made. */
    int64_t began_ms;
    struct gauge own;
    struct gauges cells;
    struct gauges sensors;
    struct phase_tracker tracker;
    struct round round;
    struct trend trend;
};

/* One string, at the moment of a reading. */
struct visit {
    const struct watch *watch;
    const struct string *string;
    struct judge *judge;
    struct memory *memory;
};

struct place visit_place(const struct visit *visit, int16_t module, uint16_t cell);
bool visit_is_fresh(const struct visit *visit, int64_t read_ms);

/* Each judges a reading that has just been stored. */
void visit_cell(const struct visit *visit, uint16_t number);
void visit_sensor(const struct visit *visit, size_t at);
void visit_string(const struct visit *visit);
/* Judges the round as it stands, and ends it. */
void visit_round(const struct visit *visit);

#endif
