#include "live/live.h"

#include <pthread.h>
#include <stdlib.h>

#include "util/mem.h"

struct live {
    pthread_mutex_t lock;
    struct snapshot state;
};

struct live *live_new(struct model *model)
{
    struct live *live = mem_new(1, sizeof *live);
    pthread_mutex_init(&live->lock, NULL);
    live->state.model = *model;
    *model = (struct model){0};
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

size_t live_ack(struct live *live, const uint64_t *serials, size_t count)
{
    const size_t acked = alarms_ack(&live_lock(live)->alarms, serials, count);
    live_unlock(live);
    return acked;
}

void live_set_serving(struct live *live, uint16_t site, const struct serving *serving)
{
    live_lock(live)->model.sites[site].serving = *serving;
    live_unlock(live);
}
