/* What a string's cells are compared with: each other, where that is fair. */
#ifndef WEAK_PEERS_H
#define WEAK_PEERS_H

#include "model/model.h"

/* Of the fresh cells. Each is missing where too few can be compared. */
struct peers {
    int32_t voltage_mv;
    int32_t resistance_uohm;
    int32_t temperature_dc;
};

struct peers peers_of(const struct device *device, const struct string *string, int64_t now_ms);
/* Its voltage was read in the state that the string is still in. */
bool peers_include(const struct string *string, const struct cell *cell);

#endif
