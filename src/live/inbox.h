/* Carries news from under the live lock to a thread that may be slow with it. */
#ifndef LIVE_INBOX_H
#define LIVE_INBOX_H

#include <pthread.h>

#include "live/live.h"

/* Zeroed is empty; free `items`. */
struct batch {
    struct news *items;
    size_t count;
    size_t capacity;
    /* How many more there were, for which there was no room. */
    size_t dropped;
};

struct inbox {
    pthread_mutex_t lock;
    struct batch batch;
    size_t limit;
    /* Set while there is news. */
    int latch;
};

void inbox_init(struct inbox *inbox, size_t limit);
void inbox_free(struct inbox *inbox);
void inbox_put(struct inbox *inbox, const struct news *news);
/* Moves the news to the end of `batch`, which the same limit binds. */
void inbox_take(struct inbox *inbox, struct batch *batch);
void batch_add(struct batch *batch, const struct news *news);
/* Empties it, and gives its memory back: a flood is rare. */
void batch_free(struct batch *batch);

#endif
