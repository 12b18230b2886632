/* Whether a string is on float, which takes more than its device saying so: many report float
 * all through a recharge, and cells lie apart for a while after any other state. */
#ifndef LIMIT_PHASE_H
#define LIMIT_PHASE_H

#include "limit/gauge.h"

enum phase {
    /* Recharging, settling, or in a state that tells nothing. */
    PHASE_UNSURE,
    /* Floating or idle, and settled. A lithium pack knows only idle. */
    PHASE_FLOAT,
    /* Discharging, charging or equalizing. */
    PHASE_WORKING
};

/* Zeroed has seen nothing. */
struct phase_tracker {
    enum phase phase;
    /* When it was last seen working or recharging. */
    int64_t disturbed_ms;
    /* The last discharge that it knows of, and whether the voltage has yet to come back from it. */
    int64_t discharged_ms;
    bool is_recharging;
};

/* Call it with each reading of the string. */
void phase_follow(struct phase_tracker *tracker, const struct judge *judge,
                  const struct string *string);

#endif
