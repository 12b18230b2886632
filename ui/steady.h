/* Keeps the heatmap's last digits from flickering with noise, which tires the eye and fills a slow
 * link. A number follows a real change at once, and a tiny one within STEADY_MS. */
#ifndef UI_STEADY_H
#define UI_STEADY_H

#include "ui/heat.h"

enum {
    STEADY_MS = 4000
};

/* Zeroed is empty. */
struct steady {
    /* Whose numbers these are, and since when. */
    uint16_t site;
    uint16_t string_number;
    enum cell_metric metric;
    int64_t since_ms;
    int64_t noise;
    /* The present extremes. A number that waited beyond them would belie the line that names them.
     */
    int32_t least;
    int32_t most;
    int32_t values[STRING_MAX_CELLS];
};

/* Before each drawing. */
void steady_follow(struct steady *steady, const struct device *device, const struct string *string,
                   const struct heat_scale *scale, int64_t now_ms);
/* What to show for a cell that reads `value`: that, or one of its own recent readings. */
int32_t steady_value(struct steady *steady, uint16_t number, int32_t value);

#endif
