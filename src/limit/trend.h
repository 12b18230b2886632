/* Float current and temperature rising together, which is how a thermal runaway begins. */
#ifndef LIMIT_TREND_H
#define LIMIT_TREND_H

#include "limit/gauge.h"

enum {
    TREND_SLOTS = 12
};

/* Sums over one part of the window, so that no single reading becomes the reference. */
struct trend_slot {
    int64_t began_ms;
    int64_t temperature_dc;
    int64_t current_ma;
    int64_t count;
};

/* Zeroed has no past. */
struct trend {
    struct trend_slot slots[TREND_SLOTS];
    size_t newest;
    int64_t began_ms;
    /* The rise that an alarm stands for lies in this past. */
    bool has_risen;
};

/* Takes a reading on float. `gauge` is the string's. */
struct finding trend_judge(struct trend *trend, struct gauge *gauge, struct judge *judge,
                           int32_t temperature_dc, int32_t current_ma);

#endif
