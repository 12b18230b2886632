/* The pollers of one configuration, and the strings that consoles have on screen. Any thread may
 * use it, also while the pollers are being replaced. */
#ifndef ENGINE_CREW_H
#define ENGINE_CREW_H

#include "config/config.h"
#include "link/trace.h"
#include "live/live.h"

struct crew;

struct crew *crew_new(void);
void crew_free(struct crew *crew);

void crew_start(struct crew *crew, const struct config *config, struct live *live,
                struct trace *trace, bool is_once);
/* False if a poller is still inside a frame after a second; calling again goes on waiting. */
bool crew_stop(struct crew *crew);

/* `viewer` is any address that stands for one console. Index 0 is no string. */
void crew_focus(struct crew *crew, const void *viewer, uint16_t device, uint16_t string_index);
void crew_accept_layout(struct crew *crew, const char *device_id);
/* Every device has been read once, or has failed. */
bool crew_is_complete(struct crew *crew);

#endif
