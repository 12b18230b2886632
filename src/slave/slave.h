/* The Modbus TCP slave: one background thread that serves every site's map. */
#ifndef SLAVE_SLAVE_H
#define SLAVE_SLAVE_H

#include "config/config.h"
#include "live/live.h"

/* Over all sites, and fewer where RLIMIT_NOFILE is low. One more displaces the idlest. */
enum {
    SLAVE_MAX_CLIENTS = 512
};

struct slave;

/* Binds before it returns, and reports each site's outcome and client count through
 * live_set_serving. A port that cannot be had is tried again every few seconds. Never NULL.
 * `live` must outlast it. */
struct slave *slave_start(const struct config *config, struct live *live);
/* Whether it can go on unchanged under this configuration. */
bool slave_serves(const struct slave *slave, const struct config *config);
/* Closes every connection and frees the slave. */
void slave_stop(struct slave *slave);

#endif
