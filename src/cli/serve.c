/* The engine with no screen. The log gets a line for each change, never for each poll. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "alarm/query.h"
#include "cli/command.h"
#include "engine/engine.h"
#include "util/mem.h"

struct entry {
    enum alarm_event event;
    struct alarm alarm;
};

struct entries {
    struct entry *items;
    size_t count;
    size_t capacity;
};

static void note_alarm(void *context, enum alarm_event event, const struct alarm *alarm)
{
    struct entries *entries = context;
    entries->items =
        mem_reserve(entries->items, &entries->capacity, entries->count + 1, sizeof *entries->items);
    entries->items[entries->count++] = (struct entry){event, *alarm};
}

static void log_alarms(struct live *live, struct entries *pending, struct snapshot *snapshot)
{
    static const char *const events[] = {"raised", "cleared", "acknowledged"};
    live_lock(live);
    const struct entries taken = *pending;
    *pending = (struct entries){0};
    live_unlock(live);
    if (taken.count > 0) {
        live_snapshot(live, snapshot);
    }
    for (const struct entry *entry = taken.items; entry < taken.items + taken.count; entry++) {
        char id[ALARM_ID_SIZE];
        complain("%s %s", events[entry->event], alarm_id(&snapshot->model, &entry->alarm, id));
    }
    free(taken.items);
}

static bool announce(const struct model *model)
{
    for (const struct site *site = model->sites; site < model->sites + model->site_count; site++) {
        if (problem_is_set(&site->serving.problem)) {
            return complain_of(&site->serving.problem);
        }
        complain(site->serving.is_listening ? "site %s is served on %s" : "site %s is not served%s",
                 site->id, site->serving.address);
    }
    return true;
}

int command_serve(struct invocation *invocation)
{
    sigset_t stops;
    sigemptyset(&stops);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    sigprocmask(SIG_BLOCK, &stops, NULL);
    signal(SIGPIPE, SIG_IGN);

    struct entries *pending = mem_new(1, sizeof *pending);
    struct engine *engine = engine_start(
        invocation->config, &(struct engine_options){invocation->trace, note_alarm, pending});
    struct snapshot snapshot = {0};
    live_snapshot(engine_live(engine), &snapshot);
    const bool is_serving = announce(&snapshot.model);
    while (is_serving && sigtimedwait(&stops, NULL, &(struct timespec){.tv_nsec = 250000000}) < 0) {
        log_alarms(engine_live(engine), pending, &snapshot);
    }
    invocation->is_abandoned = !engine_stop(engine);
    if (!invocation->is_abandoned) {
        free(pending->items);
        free(pending);
    }
    snapshot_free(&snapshot);
    return is_serving ? EXIT_WELL : EXIT_CANNOT_RUN;
}
