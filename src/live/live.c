#include "live/live.h"

#include <pthread.h>
#include <stdlib.h>

#include "util/mem.h"
#include "util/text.h"

struct live {
    pthread_mutex_t lock;
    struct snapshot state;
    void (*listener)(void *context, const struct news *news);
    void *context;
    void (*follower)(void *context, const struct snapshot *state, uint16_t position,
                     const struct string *string);
    void *follower_context;
};

static void tell_of_alarm(void *context, enum event_type type, const struct alarm *alarm,
                          const struct order *order)
{
    const struct live *live = context;
    struct news news = {.alarm = *alarm, .is_stored = order != NULL};
    event_of_alarm(&live->state.model, type, alarm, order, &news.event);
    live->listener(live->context, &news);
}

void live_listen(struct live *live, void (*listener)(void *context, const struct news *news),
                 void *context)
{
    live->listener = listener;
    live->context = context;
    live->state.alarms.listener = tell_of_alarm;
    live->state.alarms.listener_context = live;
}

void live_follow_strings(struct live *live,
                         void (*follower)(void *context, const struct snapshot *state,
                                          uint16_t position, const struct string *string),
                         void *context)
{
    live->follower = follower;
    live->follower_context = context;
}

void live_tell_of_string(struct live *live, uint16_t position, const struct string *string)
{
    if (live->follower != NULL) {
        live->follower(live->follower_context, &live->state, position, string);
    }
}

void live_tell(struct live *live, const struct event *event)
{
    if (live->listener != NULL) {
        live->listener(live->context, &(struct news){.event = *event});
    }
}

void live_notice(struct live *live, const char *text, const char *note)
{
    struct event event = {.type = EVENT_NOTICE, .wall_ms = live_lock(live)->wall_ms};
    text_copy(event.text, sizeof event.text, text);
    text_copy(event.note, sizeof event.note, note);
    live_tell(live, &event);
    live_unlock(live);
}

struct live *live_new(struct model *model)
{
    struct live *live = mem_new(1, sizeof *live);
    pthread_mutex_init(&live->lock, NULL);
    live->state.model = *model;
    *model = (struct model){0};
    /* So that a console which outlives a restart never holds a serial that is given out again. */
    live->state.alarms.last_serial = (uint64_t)clock_wall_ms() * 1000;
    return live;
}

void live_free(struct live *live)
{
    snapshot_free(&live->state);
    pthread_mutex_destroy(&live->lock);
    free(live);
}

struct snapshot *live_lock(struct live *live)
{
    pthread_mutex_lock(&live->lock);
    live->state.now_ms = clock_now_ms();
    live->state.wall_ms = clock_wall_ms();
    live->state.alarms.now_ms = live->state.now_ms;
    return &live->state;
}

void live_unlock(struct live *live)
{
    pthread_mutex_unlock(&live->lock);
}

void live_snapshot(struct live *live, struct snapshot *snapshot)
{
    snapshot_copy(snapshot, live_lock(live));
    live_unlock(live);
}

void live_set_serving(struct live *live, uint16_t site, const struct serving *serving)
{
    live_lock(live)->model.sites[site].serving = *serving;
    live_unlock(live);
}
