#include "engine/engine.h"

#include <stdlib.h>

#include "config/layout.h"
#include "engine/desk.h"
#include "hook/hook.h"
#include "live/carry.h"
#include "live/publish.h"
#include "metrics/metrics.h"
#include "slave/slave.h"
#include "store/restore.h"
#include "util/mem.h"
#include "util/thread.h"

enum {
    TICK_MS = 200,
    /* Someone is waiting for a single reading. */
    ONCE_TICK_MS = 10
};

struct engine {
    struct engine_options options;
    struct desk desk;
    /* Each is NULL in the modes that lack it. */
    struct hook *hook;
    struct slave *slave;
    struct metrics *metrics;
    pthread_t ticker;
    int stop;
};

bool engine_mode_writes(enum engine_mode mode)
{
    return mode == ENGINE_RUN || mode == ENGINE_ORDERS || mode == ENGINE_ORDERS_ONCE;
}

static bool polls_once(const struct engine *engine)
{
    return engine->options.mode == ENGINE_READ_ONCE || engine->options.mode == ENGINE_ORDERS_ONCE;
}

static bool is_polling(const struct engine *engine)
{
    return engine->options.mode == ENGINE_RUN || polls_once(engine);
}

/* Silence causes no event, and the poller that meets it may be blocked, so a clock must look. */
static void *tick(void *argument)
{
    const struct engine *engine = argument;
    const bool is_once = polls_once(engine);
    struct live *live = engine->desk.live;
    int64_t give_back_ms = 0;
    while (!latch_wait(engine->stop, is_once ? ONCE_TICK_MS : TICK_MS)) {
        const bool is_complete = crew_is_complete(engine->desk.crew);
        if (is_complete || !is_once) {
            publish_silence(live, is_once);
        }
        live_lock(live)->health.is_settled |= is_complete;
        live_unlock(live);
        mem_give_back(&give_back_ms);
    }
    return NULL;
}

static void spread(void *context, const struct news *news)
{
    const struct engine *engine = context;
    recorder_take(engine->desk.recorder, news);
    if (engine->hook != NULL) {
        hook_take(engine->hook, news);
    }
    if (engine->options.log != NULL) {
        inbox_put(engine->options.log, news);
    }
}

static void start_polling(struct engine *engine, const struct config *config)
{
    if (engine->desk.historian != NULL) {
        historian_start(engine->desk.historian, config->history_mb * MEGABYTE);
    }
    crew_start(engine->desk.crew, config, engine->desk.live, engine->options.trace,
               polls_once(engine));
    latch_reset(engine->stop);
    engine->ticker = thread_start("ticker", tick, engine);
}

static void stop_ticker(struct engine *engine)
{
    latch_set(engine->stop);
    pthread_join(engine->ticker, NULL);
}

static void start_storing(struct engine *engine, const struct config *config)
{
    struct desk *desk = &engine->desk;
    desk->recorder = recorder_new(desk->folder, desk->live);
    live_listen(desk->live, spread, engine);
    if (engine->options.mode == ENGINE_RUN) {
        desk->historian = historian_new(desk->folder, desk->live);
        engine->hook = hook_start(desk->live);
        hook_set_program(engine->hook, config->on_alarm, config->on_alarm_timeout_ms);
        live_notice(desk->live, "monitoring started", "");
    }
    recorder_resume(desk->recorder, config->journal_mb * MEGABYTE);
}

struct engine *engine_start(const struct config *config, const struct engine_options *options)
{
    struct engine *engine = mem_new(1, sizeof *engine);
    struct model model = {0};
    config_make_model(config, &model);
    struct live *live = live_new(&model);
    *engine = (struct engine){
        *options, {live, crew_new(), .folder = mem_strdup(config->state_dir)}, .stop = latch_new()};
    struct problem unreadable = {0};
    if (engine_mode_writes(options->mode)) {
        start_storing(engine, config);
    } else {
        restore_to_read(config->state_dir, live, &unreadable);
    }
    struct snapshot *state = live_lock(live);
    state->health.is_demo = options->is_demo;
    state->health.is_settled = !is_polling(engine);
    state->health.storing = problem_is_set(&unreadable) ? unreadable : state->health.storing;
    alarms_tick(&state->alarms);
    live_unlock(live);

    if (options->mode == ENGINE_RUN) {
        engine->slave = slave_start(config, live);
        engine->metrics = metrics_follow(NULL, config, live);
    }
    if (is_polling(engine)) {
        start_polling(engine, config);
    }
    return engine;
}

void engine_reload(struct engine *engine, const struct config *config)
{
    struct desk *desk = &engine->desk;
    while (!crew_stop(desk->crew)) {
    }
    stop_ticker(engine);
    historian_stop(desk->historian);
    /* SCADA keeps its connections, unless what it connects to has changed. */
    const bool keeps_slave = slave_serves(engine->slave, config);
    if (!keeps_slave) {
        slave_stop(engine->slave);
    }
    struct model model = {0};
    config_make_model(config, &model);
    recorder_pause(desk->recorder);
    carry_over(desk->live, &model);
    live_lock(desk->live)->health.is_settled = false;
    live_unlock(desk->live);
    live_notice(desk->live, "sites.ini reloaded", "");
    recorder_resume(desk->recorder, config->journal_mb * MEGABYTE);

    hook_set_program(engine->hook, config->on_alarm, config->on_alarm_timeout_ms);
    if (!keeps_slave) {
        engine->slave = slave_start(config, desk->live);
    }
    engine->metrics = metrics_follow(engine->metrics, config, desk->live);
    start_polling(engine, config);
}

bool engine_stop(struct engine *engine, bool may_abandon)
{
    struct desk *desk = &engine->desk;
    if (is_polling(engine)) {
        stop_ticker(engine);
    }
    metrics_stop(engine->metrics);
    if (engine->slave != NULL) {
        slave_stop(engine->slave);
    }
    bool has_stopped = false;
    while (!(has_stopped = crew_stop(desk->crew)) && !may_abandon) {
    }
    if (desk->historian != NULL) {
        historian_stop(desk->historian);
        historian_free(desk->historian);
    }
    struct hook *hook = engine->hook;
    if (hook != NULL) {
        live_lock(desk->live);
        engine->hook = NULL;
        live_unlock(desk->live);
        hook_stop(hook);
        live_notice(desk->live, "monitoring stopped", "");
    }
    if (desk->recorder != NULL) {
        recorder_stop(desk->recorder, engine->options.unstored);
    }
    if (!has_stopped) {
        return false;
    }
    if (desk->recorder != NULL) {
        recorder_free(desk->recorder);
    }
    crew_free(desk->crew);
    live_free(desk->live);
    latch_free(engine->stop);
    free(desk->folder);
    free(engine);
    return true;
}

struct feed_source engine_source(struct engine *engine)
{
    return desk_source(&engine->desk);
}

struct live *engine_live(struct engine *engine)
{
    return engine->desk.live;
}
