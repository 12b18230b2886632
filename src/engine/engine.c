#include "engine/engine.h"

#include <stdlib.h>

#include "config/layout.h"
#include "live/publish.h"
#include "poll/poller.h"
#include "slave/slave.h"
#include "util/mem.h"
#include "util/thread.h"

enum {
    TICK_MS = 200,
    COMPLETION_CHECK_MS = 5
};

struct engine {
    struct live *live;
    struct poller **pollers;
    uint16_t poller_count;
    /* NULL for a single reading, which has no ticker either. */
    struct slave *slave;
    pthread_t ticker;
    int stop;
};

/* Silence causes no event, and the poller that meets it may be blocked, so a clock must look. */
static void *tick(void *argument)
{
    const struct engine *engine = argument;
    while (!latch_wait(engine->stop, TICK_MS)) {
        publish_silence(engine->live, false);
    }
    return NULL;
}

static struct engine *new_engine(const struct config *config)
{
    struct engine *engine = mem_new(1, sizeof *engine);
    struct model model = {0};
    config_make_model(config, &model);
    engine->live = live_new(&model);
    engine->stop = latch_new();
    return engine;
}

static void start_pollers(struct engine *engine, const struct config *config, struct trace *trace,
                          bool is_once)
{
    engine->poller_count = config->link_count;
    engine->pollers = mem_new(config->link_count, sizeof(struct poller *));
    for (uint16_t link = 0; link < config->link_count; link++) {
        engine->pollers[link] = poller_start(config, link, engine->live, trace, is_once);
    }
}

struct engine *engine_start(const struct config *config, const struct engine_options *options)
{
    struct engine *engine = new_engine(config);
    struct alarms *alarms = &live_lock(engine->live)->alarms;
    alarms->listener = options->on_alarm;
    alarms->listener_context = options->context;
    live_unlock(engine->live);
    engine->slave = slave_start(config, engine->live);
    start_pollers(engine, config, options->trace, false);
    engine->ticker = thread_start("ticker", tick, engine);
    return engine;
}

bool engine_stop(struct engine *engine)
{
    for (uint16_t i = 0; i < engine->poller_count; i++) {
        poller_interrupt(engine->pollers[i]);
    }
    if (engine->slave != NULL) {
        latch_set(engine->stop);
        pthread_join(engine->ticker, NULL);
        slave_stop(engine->slave);
    }
    for (uint16_t i = 0; i < engine->poller_count; i++) {
        if (!poller_free(engine->pollers[i])) {
            return false;
        }
    }
    live_free(engine->live);
    latch_free(engine->stop);
    free(engine->pollers);
    free(engine);
    return true;
}

bool engine_read_once(const struct config *config, struct trace *trace, struct snapshot *snapshot)
{
    struct engine *engine = new_engine(config);
    start_pollers(engine, config, trace, true);
    for (uint16_t i = 0; i < engine->poller_count; i++) {
        while (!poller_is_complete(engine->pollers[i])) {
            clock_sleep_ms(COMPLETION_CHECK_MS);
        }
    }
    publish_silence(engine->live, true);
    live_snapshot(engine->live, snapshot);
    return engine_stop(engine);
}

static void refresh(void *context, struct snapshot *snapshot)
{
    live_snapshot(engine_live(context), snapshot);
}

static size_t ack(void *context, const uint64_t *serials, size_t count)
{
    return live_ack(engine_live(context), serials, count);
}

static void focus(void *context, uint16_t device, uint16_t string_index)
{
    const struct engine *engine = context;
    for (uint16_t i = 0; i < engine->poller_count; i++) {
        poller_focus(engine->pollers[i], device, string_index);
    }
}

static void accept_layout(void *context, uint16_t device)
{
    const struct engine *engine = context;
    for (uint16_t i = 0; i < engine->poller_count; i++) {
        poller_accept_layout(engine->pollers[i], device);
    }
}

struct feed engine_feed(struct engine *engine)
{
    return (struct feed){engine, refresh, ack, focus, accept_layout};
}

struct live *engine_live(struct engine *engine)
{
    return engine->live;
}
