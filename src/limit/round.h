/* A round is one new reading of each cell of a string, all under the same load. Only such readings
 * may be compared, and it takes the string's next reading to show that the load has held. */
#ifndef LIMIT_ROUND_H
#define LIMIT_ROUND_H

#include "alarm/watch.h"
#include "limit/gauge.h"

/* The string as it was before the round's first cell. Zeroed has no cell yet. */
struct round {
    bool has_cells;
    enum state state;
    int32_t voltage_mv;
    int32_t current_ma;
};

/* In all of these, `cells` has a gauge for each cell of the string. */
void round_add(struct round *round, const struct string *string, struct gauge *cell);
void round_end(struct round *round, const struct string *string, struct gauge *cells);

/* False if the string's latest reading shows another load than the round began with. */
bool round_is_steady(const struct round *round, const struct limits *limits,
                     const struct string *string);
/* No cell is still to come, but for those that have stopped answering. */
bool round_is_whole(const struct watch *watch, const struct string *string,
                    const struct gauge *cells);
/* Missing unless the round has most of the string's voltages, and at least three. */
int32_t round_median_mv(const struct string *string, const struct gauge *cells);

#endif
