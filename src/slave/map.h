/* The served map: from a snapshot to registers, with no input or output. See docs/served-map.md. */
#ifndef SLAVE_MAP_H
#define SLAVE_MAP_H

#include "config/config.h"
#include "live/snapshot.h"
#include "slave/frame.h"

/* Fills `read.count` registers, or else says why not. `site` is the position of `config`. */
enum exception map_read(const struct snapshot *snapshot, uint16_t site,
                        const struct site_config *config, struct register_read read,
                        uint16_t *registers);

#endif
