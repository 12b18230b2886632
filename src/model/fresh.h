/* The one definition of fresh and stale, shared by the screen, the exports and the slave.
 * Freshness is worked out from the time of asking, so data goes stale even if a poller hangs. */
#ifndef MODEL_FRESH_H
#define MODEL_FRESH_H

#include "model/model.h"

bool device_is_online(const struct device *device, int64_t now_ms);
bool reading_is_fresh(const struct device *device, const struct reading *reading, int64_t now_ms);

/* How old a cell may get: `stale_after` plus twice the real length of a sweep. */
int64_t cell_stale_after_ms(const struct device *device);
/* For a cell or a sensor read at `read_ms`. Nothing in a stale string is fresh. */
bool cell_is_fresh(const struct device *device, const struct string *string, int64_t read_ms,
                   int64_t now_ms);

#endif
