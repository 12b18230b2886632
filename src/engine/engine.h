/* Everything that runs behind the screen: the pollers, the alarm clock and the slave. */
#ifndef ENGINE_ENGINE_H
#define ENGINE_ENGINE_H

#include "config/config.h"
#include "link/trace.h"
#include "live/feed.h"
#include "live/live.h"

struct engine;

struct engine_options {
    /* May be NULL. */
    struct trace *trace;
    /* Called under the lock for every alarm that changes; may be NULL. */
    void (*on_alarm)(void *context, enum alarm_event event, const struct alarm *alarm);
    void *context;
};

/* Returns at once. The configuration must outlive the engine. */
struct engine *engine_start(const struct config *config, const struct engine_options *options);
/* False if a poller is stuck inside a frame: nothing is freed then, and the caller can only exit.
 */
bool engine_stop(struct engine *engine);

struct feed engine_feed(struct engine *engine);
struct live *engine_live(struct engine *engine);

/* Polls until everything has been read once or has failed, and serves nothing. Returns as
 * engine_stop does. */
bool engine_read_once(const struct config *config, struct trace *trace, struct snapshot *snapshot);

#endif
