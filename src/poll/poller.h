/* One thread that polls every device on one link. */
#ifndef POLL_POLLER_H
#define POLL_POLLER_H

#include "config/config.h"
#include "link/trace.h"
#include "live/live.h"

struct poller;

/* `is_once` paces it for a single whole reading. `trace` may be NULL. */
struct poller *poller_start(const struct config *config, uint16_t link, struct live *live,
                            struct trace *trace, bool is_once);
/* Tells it to stop, without waiting. */
void poller_interrupt(struct poller *poller);
/* Frees it once it has stopped. False if it is still inside a frame after a second: it then goes on
 * using all that it was given, so the caller can only exit. */
bool poller_free(struct poller *poller);

/* For any thread, and a device on its link. `strings` are those on screen. */
void poller_focus(struct poller *poller, uint16_t device, const struct number_set *strings);
/* Every device has been read once, or has failed. */
bool poller_is_complete(const struct poller *poller);

#endif
