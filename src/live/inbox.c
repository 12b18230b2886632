#include "live/inbox.h"

#include <stdlib.h>

#include "util/mem.h"
#include "util/thread.h"

void inbox_init(struct inbox *inbox, size_t limit)
{
    *inbox = (struct inbox){.limit = limit, .latch = latch_new()};
    pthread_mutex_init(&inbox->lock, NULL);
}

void inbox_free(struct inbox *inbox)
{
    batch_free(&inbox->batch);
    latch_free(inbox->latch);
    pthread_mutex_destroy(&inbox->lock);
}

void batch_add(struct batch *batch, const struct news *news)
{
    batch->items = mem_reserve(batch->items, &batch->capacity, batch->count + 1, sizeof *news);
    batch->items[batch->count++] = *news;
}

static void add(struct batch *batch, size_t limit, const struct news *news)
{
    if (batch->count < limit) {
        batch_add(batch, news);
    } else {
        batch->dropped++;
    }
}

void inbox_put(struct inbox *inbox, const struct news *news)
{
    pthread_mutex_lock(&inbox->lock);
    if (inbox->batch.count == 0) {
        latch_set(inbox->latch);
    }
    add(&inbox->batch, inbox->limit, news);
    pthread_mutex_unlock(&inbox->lock);
}

void inbox_take(struct inbox *inbox, struct batch *batch)
{
    pthread_mutex_lock(&inbox->lock);
    struct batch taken = inbox->batch;
    inbox->batch = (struct batch){0};
    latch_reset(inbox->latch);
    pthread_mutex_unlock(&inbox->lock);

    if (batch->items == NULL && batch->dropped == 0) {
        *batch = taken;
        return;
    }
    for (size_t i = 0; i < taken.count; i++) {
        add(batch, inbox->limit, &taken.items[i]);
    }
    batch->dropped += taken.dropped;
    batch_free(&taken);
}

void batch_free(struct batch *batch)
{
    free(batch->items);
    *batch = (struct batch){0};
}
