/* Everything that runs behind the screen: pollers, alarms, storage, the hook, slave and metrics. */
#ifndef ENGINE_ENGINE_H
#define ENGINE_ENGINE_H

#include "config/config.h"
#include "link/trace.h"
#include "live/feed.h"
#include "live/inbox.h"

enum engine_mode {
    /* All of it. The caller owns the state folder. */
    ENGINE_RUN,
    /* Only takes orders on the stored alarms. The caller owns the state folder. */
    ENGINE_ORDERS,
    /* The same, and polls at the pace of a single whole reading. */
    ENGINE_ORDERS_ONCE,
    /* Starts from what is stored, but writes nothing and serves nothing. */
    ENGINE_READ_STORED,
    /* The same, and polls at the pace of a single whole reading. */
    ENGINE_READ_ONCE
};

bool engine_mode_writes(enum engine_mode mode);

struct engine_options {
    enum engine_mode mode;
    bool is_demo;
    /* These may be NULL. `log` gets all news, and `unstored` what a stop could not store. */
    struct trace *trace;
    struct inbox *log;
    struct batch *unstored;
};

struct engine;

/* Waits for no device. The configuration must last until the engine stops or reloads. */
struct engine *engine_start(const struct config *config, const struct engine_options *options);
/* Every feed must be closed by now. With `may_abandon` it does not wait for a poller that is stuck,
 * and then returns false: all is stored, but not freed, and the caller can only exit. */
bool engine_stop(struct engine *engine, bool may_abandon);
/* Goes on with another configuration of the same state folder. Feeds stay open. */
void engine_reload(struct engine *engine, const struct config *config);

struct feed_source engine_source(struct engine *engine);
struct live *engine_live(struct engine *engine);

#endif
