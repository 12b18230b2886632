#include "history/historian.h"

#include <stdlib.h>
#include <sys/statvfs.h>

#include "history/collector.h"
#include "history/upkeep.h"
#include "util/mem.h"
#include "util/thread.h"

enum {
    LOOK_MS = 1000,
    /* A power cut loses this much at most. One is likeliest at the end of a discharge. */
    BATCH_MS = 300000,
    DISCHARGE_BATCH_MS = 10000,
    /* Someone who is looking at the past gets it this fresh, at the price of more writes. */
    WATCHED_BATCH_MS = 5000,
    AGE_MS = 3600000,
    /* Left to the journal. */
    RESERVED_BYTES = 16000000
};

struct historian {
    char *folder;
    int64_t cap_bytes;
    struct live *live;
    pthread_t thread;
    int stop;
    /* Under the live lock. */
    struct collector *collector;

    /* Guards the rest, and is taken before the live lock. */
    pthread_mutex_t lock;
    /* NULL until it is needed, and after a failure. */
    struct database *database;
    struct problem damage;
    struct parcels parcels;
    int64_t stored_ms;
    int64_t caught_up_ms;
    int64_t aged_ms;
};

static void follow(void *context, const struct snapshot *state, uint16_t position,
                   const struct string *string)
{
    collector_follow(context, state, position, string);
}

static bool conclude(struct historian *historian, bool is_stored, const struct problem *problem)
{
    if (!is_stored) {
        database_close(historian->database, &historian->damage);
        historian->database = NULL;
    }
    live_lock(historian->live)->health.history = is_stored ? historian->damage : *problem;
    live_unlock(historian->live);
    return is_stored;
}

static bool is_ready(struct historian *historian, struct problem *problem)
{
    struct statvfs disk;
    if (statvfs(historian->folder, &disk) == 0 && disk.f_blocks > 0 &&
        (uint64_t)disk.f_bavail * disk.f_frsize < RESERVED_BYTES) {
        return problem_set(problem, "free some space on the disk",
                           "the disk is nearly full, and what is left is kept for alarms");
    }
    if (historian->database == NULL) {
        historian->database =
            database_open(historian->folder, &archive_schema, &historian->damage, problem);
    }
    return historian->database != NULL;
}

static bool put_parcels(struct historian *historian, struct problem *problem)
{
    database_begin(historian->database);
    parcels_store(&historian->parcels, historian->database);
    return database_commit(historian->database, problem);
}

/* Returns the wall time up to which all is now gathered. */
static int64_t gather(struct historian *historian, bool is_all)
{
    const struct snapshot *state = live_lock(historian->live);
    const int64_t wall_ms = state->wall_ms;
    collector_look(historian->collector, state);
    collector_take(historian->collector, is_all, &historian->parcels);
    live_unlock(historian->live);
    return wall_ms;
}

static bool store(struct historian *historian)
{
    struct problem problem;
    historian->stored_ms = clock_now_ms();
    const bool is_stored = is_ready(historian, &problem) && put_parcels(historian, &problem);
    parcels_free(&historian->parcels);
    return conclude(historian, is_stored, &problem);
}

/* One piece at a time, so that looking, readers and a stop get their turn. */
static bool tidy(struct historian *historian, int64_t wall_ms)
{
    struct database *database = historian->database;
    if (database == NULL) {
        return false;
    }
    struct problem problem;
    database_begin(database);
    bool has_done_any = upkeep_roll_up(database, wall_ms);
    if (!has_done_any && clock_now_ms() - historian->aged_ms >= AGE_MS) {
        historian->aged_ms = clock_now_ms();
        has_done_any = upkeep_age(database, wall_ms);
    }
    has_done_any = has_done_any || upkeep_fit(database, historian->cap_bytes, wall_ms);
    return conclude(historian, database_commit(database, &problem), &problem) && has_done_any;
}

static void *run(void *argument)
{
    struct historian *historian = argument;
    int64_t look_ms = clock_now_ms() + LOOK_MS;
    int64_t stored_until_ms = 0;
    bool is_untidy = false;
    bool is_first = true;
    while (!latch_wait(historian->stop, is_untidy ? 1 : look_ms - clock_now_ms())) {
        pthread_mutex_lock(&historian->lock);
        if (clock_now_ms() >= look_ms) {
            const int64_t wall_ms = gather(historian, false);
            const int64_t batch_ms = historian->parcels.has_frames ? DISCHARGE_BATCH_MS : BATCH_MS;
            look_ms = clock_now_ms() + LOOK_MS;
            /* The first round stores nothing, but finds out whether it could. */
            if (is_first || clock_now_ms() - historian->stored_ms >= batch_ms) {
                is_untidy = store(historian);
                stored_until_ms = wall_ms;
                is_first = false;
            }
        } else if (is_untidy) {
            is_untidy = tidy(historian, stored_until_ms);
        }
        pthread_mutex_unlock(&historian->lock);
    }
    return NULL;
}

struct historian *historian_new(const char *folder, struct live *live)
{
    struct historian *historian = mem_new(1, sizeof *historian);
    *historian = (struct historian){mem_strdup(folder), .live = live, .stop = latch_new(),
                                    .aged_ms = clock_now_ms() - AGE_MS + BATCH_MS};
    pthread_mutex_init(&historian->lock, NULL);
    return historian;
}

void historian_free(struct historian *historian)
{
    latch_free(historian->stop);
    pthread_mutex_destroy(&historian->lock);
    free(historian->folder);
    free(historian);
}

void historian_start(struct historian *historian, int64_t cap_bytes)
{
    pthread_mutex_lock(&historian->lock);
    struct snapshot *state = live_lock(historian->live);
    state->health.history = (struct problem){0};
    if (cap_bytes > 0) {
        historian->collector = collector_new(state);
        live_follow_strings(historian->live, follow, historian->collector);
    }
    live_unlock(historian->live);
    historian->cap_bytes = cap_bytes;
    pthread_mutex_unlock(&historian->lock);
    if (cap_bytes > 0) {
        latch_reset(historian->stop);
        historian->thread = thread_start("historian", run, historian);
    }
}

void historian_stop(struct historian *historian)
{
    if (historian->cap_bytes == 0) {
        return;
    }
    latch_set(historian->stop);
    pthread_join(historian->thread, NULL);
    pthread_mutex_lock(&historian->lock);
    gather(historian, true);
    store(historian);
    database_close(historian->database, &historian->damage);
    historian->database = NULL;
    live_lock(historian->live);
    live_follow_strings(historian->live, NULL, NULL);
    live_unlock(historian->live);
    collector_free(historian->collector);
    historian->cap_bytes = 0;
    pthread_mutex_unlock(&historian->lock);
}

void historian_catch_up(struct historian *historian)
{
    /* If the writer is busy, what is stored will do. */
    if (pthread_mutex_trylock(&historian->lock) != 0) {
        return;
    }
    if (historian->cap_bytes > 0 && clock_now_ms() - historian->caught_up_ms >= WATCHED_BATCH_MS) {
        historian->caught_up_ms = clock_now_ms();
        gather(historian, true);
        store(historian);
    }
    pthread_mutex_unlock(&historian->lock);
}
