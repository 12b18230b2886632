/* The Prometheus endpoint: one background thread that serves /metrics. */
#ifndef METRICS_METRICS_H
#define METRICS_METRICS_H

#include "config/config.h"
#include "live/live.h"

struct metrics;

/* Makes the endpoint what `config` asks for, and returns it; NULL is none, as `running` may be.
 * One that needs no change keeps its connections. It binds before it returns. A port that cannot be
 * had is reported in the health of `live`, and tried again every few seconds. */
struct metrics *metrics_follow(struct metrics *running, const struct config *config,
                               struct live *live);
/* Closes every connection and frees the endpoint, which may be NULL. */
void metrics_stop(struct metrics *metrics);

#endif
