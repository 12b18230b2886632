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
/* Stops the poller of that device's link. If this is true, every other use of the crew waits until
 * the same thread has called crew_resume, which starts the poller afresh. */
bool crew_suspend(struct crew *crew, const char *device_id, uint16_t *link);
void crew_resume(struct crew *crew, uint16_t link);
/* Every device has been read once, or has failed. */
bool crew_is_complete(struct crew *crew);

#endif
