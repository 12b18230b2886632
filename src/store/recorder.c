#include "store/recorder.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "live/publish.h"
#include "store/journal.h"
#include "store/rehearsal.h"
#include "store/restore.h"
#include "store/saved_alarms.h"
#include "store/saved_baselines.h"
#include "store/saved_layout.h"
#include "store/trim.h"
#include "util/mem.h"
#include "util/text.h"
#include "util/thread.h"

enum {
    /* Every bit of every cell of a full gateway, and more. */
    MAX_WAITING = 30000,
    /* How often to look for a changed layout, or to try a failed disk again. */
    IDLE_MS = 2000,
    /* Between two commits, so that a flood takes few of them. */
    REST_MS = 100
};

struct recorder {
    char *folder;
    struct live *live;
    struct inbox inbox;
    pthread_t thread;
    int stop;

    /* Guards the rest, and is taken before the live lock. */
    pthread_mutex_t lock;
    /* NULL after a failure. */
    struct database *database;
    struct problem damage;
    struct batch unwritten;
    struct trim trim;
    /* News alone would not bring the stored alarms up to date, so all are written afresh. */
    bool is_behind;
    /* By device: as stored, and as last seen. */
    struct saved_layout *stored;
    struct saved_layout *seen;
    size_t device_count;
};

/* What one commit writes besides the news. */
struct work {
    /* All alarms, where they are written afresh. */
    struct alarms alarms;
    struct rehearsal rehearsed;
};

static void report(struct recorder *recorder, const struct problem *problem)
{
    struct health *health = &live_lock(recorder->live)->health;
    const bool has_resumed = problem_is_set(&health->storing) && !problem_is_set(problem);
    const bool is_newly_damaged = strcmp(health->damage.what, recorder->damage.what) != 0;
    const struct problem before = health->storing;
    health->storing = *problem;
    health->damage = recorder->damage;
    live_unlock(recorder->live);
    if (is_newly_damaged) {
        live_notice(recorder->live, "a damaged database was set aside", recorder->damage.what);
    }
    if (has_resumed) {
        live_notice(recorder->live, "storing works again", before.what);
    }
}

static bool fail(struct recorder *recorder, const struct problem *problem)
{
    database_close(recorder->database, &recorder->damage);
    recorder->database = NULL;
    report(recorder, problem);
    return false;
}

/* Opening checks the whole file, which takes too long to do at each reload. */
static bool ensure_open(struct recorder *recorder, bool is_resuming, struct problem *problem)
{
    if (recorder->database != NULL && database_is_gone(recorder->database)) {
        database_close(recorder->database, &recorder->damage);
        recorder->database = NULL;
        live_notice(recorder->live, "journal.db was removed, or its log", "it is made again");
    }
    if (recorder->database != NULL && !is_resuming) {
        return true;
    }
    recorder->is_behind = true;
    if (recorder->database == NULL) {
        recorder->database =
            database_open(recorder->folder, &journal_schema, &recorder->damage, problem);
    }
    return (recorder->database != NULL &&
            restore_from(recorder->database, recorder->live, is_resuming, problem)) ||
           fail(recorder, problem);
}

/* One look at the live state, so that what is stored is of one instant. False if nothing is new. */
static bool gather(struct recorder *recorder, const struct order *order, struct work *work)
{
    const struct snapshot *state = live_lock(recorder->live);
    inbox_take(&recorder->inbox, &recorder->unwritten);
    recorder->is_behind |= recorder->unwritten.dropped > 0;
    bool is_new = recorder->is_behind || recorder->unwritten.count > 0;
    for (size_t i = 0; i < recorder->device_count; i++) {
        saved_layout_list(&state->model.devices[i], &recorder->seen[i]);
        is_new |= !saved_layout_equals(&recorder->seen[i], &recorder->stored[i]);
    }
    if (recorder->is_behind) {
        alarms_copy(&work->alarms, &state->alarms);
    }
    if (order != NULL) {
        rehearse(state, order, recorder->seen, &work->rehearsed);
    }
    live_unlock(recorder->live);
    return is_new || work->rehearsed.news.count > 0;
}

static void put_alarm(const struct recorder *recorder, const struct alarm *alarm)
{
    const struct saved_layout *owner = &recorder->seen[alarm->place.device];
    saved_alarms_put(recorder->database, owner->device, owner->driver, alarm);
}

static void put_batch(const struct recorder *recorder, const struct batch *batch, bool with_alarms)
{
    for (size_t i = 0; i < batch->count; i++) {
        const struct news *news = &batch->items[i];
        if (!news->is_stored) {
            journal_append(recorder->database, &news->event);
        }
        if (with_alarms && news->alarm.serial != 0) {
            put_alarm(recorder, &news->alarm);
        }
    }
    if (batch->dropped > 0) {
        struct event event = {.type = EVENT_NOTICE, .wall_ms = clock_wall_ms()};
        text_format(event.text, sizeof event.text, "%zu more events could not be stored",
                    batch->dropped);
        journal_append(recorder->database, &event);
    }
}

static bool commit(struct recorder *recorder, const struct work *work, struct problem *problem)
{
    database_begin(recorder->database);
    put_batch(recorder, &recorder->unwritten, !recorder->is_behind);
    for (size_t i = 0; i < recorder->device_count; i++) {
        const struct saved_layout *layout = &recorder->seen[i];
        if (recorder->is_behind) {
            saved_alarms_remove_all(recorder->database, layout->device, layout->driver);
        }
        if (recorder->is_behind || !saved_layout_equals(layout, &recorder->stored[i])) {
            saved_layout_put(recorder->database, layout);
        }
    }
    for (size_t i = 0; i < work->alarms.count; i++) {
        put_alarm(recorder, &work->alarms.items[i]);
    }
    put_batch(recorder, &work->rehearsed.news, true);
    const struct rows *baselines = &work->rehearsed.baselines;
    for (size_t i = 0; i < baselines->count; i++) {
        const struct baseline_row *row = (const struct baseline_row *)baselines->items + i;
        saved_baselines_put(recorder->database, recorder->seen[row->device].device, row);
    }
    if (!database_commit(recorder->database, problem)) {
        return fail(recorder, problem);
    }
    struct saved_layout *stored = recorder->stored;
    recorder->stored = recorder->seen;
    recorder->seen = stored;
    recorder->is_behind = false;
    batch_free(&recorder->unwritten);
    report(recorder, &(struct problem){0});
    return true;
}

/* What was raised again while its acknowledgement went to the disk comes after that in the journal,
 * and must go on waiting for a person. */
static size_t carry_out(struct recorder *recorder, const struct order *stored)
{
    struct order order = *stored;
    uint64_t *serials = mem_assign(NULL, order.serials, order.count, sizeof *serials);
    size_t overtaken = 0;
    order.serials = serials;
    struct alarms *alarms = &live_lock(recorder->live)->alarms;
    inbox_take(&recorder->inbox, &recorder->unwritten);
    latch_set(recorder->inbox.latch);
    for (size_t i = 0; order.type == ORDER_ACK && i < recorder->unwritten.count; i++) {
        const struct news *news = &recorder->unwritten.items[i];
        for (size_t at = 0; news->event.type == EVENT_RAISED && at < order.count; at++) {
            if (serials[at] == news->alarm.serial) {
                serials[at] = serials[--order.count];
                overtaken++;
            }
        }
    }
    const size_t changed = alarms_obey(alarms, &order);
    live_unlock(recorder->live);
    free(serials);
    return changed + overtaken;
}

/* With the recorder's lock held. `order` may be NULL, and so then may `changed`. */
static bool flush(struct recorder *recorder, const struct order *order, size_t *changed,
                  struct problem *problem)
{
    struct work work = {0};
    const bool is_stored = ensure_open(recorder, false, problem) &&
                           (!gather(recorder, order, &work) || commit(recorder, &work, problem));
    if (is_stored && order != NULL) {
        struct snapshot *state = live_lock(recorder->live);
        baselines_apply(&state->model, &work.rehearsed.baselines);
        if (order->type == ORDER_ACCEPT_LAYOUT) {
            publish_forget_vanished(state, order->device);
        }
        live_unlock(recorder->live);
        *changed = carry_out(recorder, order) + work.rehearsed.baselines.count;
    }
    alarms_free(&work.alarms);
    rehearsal_free(&work.rehearsed);
    return is_stored;
}

static void *run(void *argument)
{
    struct recorder *recorder = argument;
    for (;;) {
        struct problem problem;
        pthread_mutex_lock(&recorder->lock);
        const bool is_well =
            flush(recorder, NULL, NULL, &problem) &&
            (trim_step(&recorder->trim, recorder->database, recorder->live, &problem) ||
             fail(recorder, &problem));
        const bool is_trimming = recorder->trim.is_under_way;
        pthread_mutex_unlock(&recorder->lock);
        if (latch_wait(recorder->stop, is_well ? REST_MS : IDLE_MS)) {
            return NULL;
        }
        latch_poll(recorder->stop, recorder->inbox.latch, POLLIN, is_trimming ? 0 : IDLE_MS);
    }
}

struct recorder *recorder_new(const char *folder, struct live *live)
{
    struct recorder *recorder = mem_new(1, sizeof *recorder);
    recorder->folder = mem_strdup(folder);
    recorder->live = live;
    recorder->stop = latch_new();
    inbox_init(&recorder->inbox, MAX_WAITING);
    pthread_mutex_init(&recorder->lock, NULL);
    /* It starts out paused. */
    pthread_mutex_lock(&recorder->lock);
    recorder->thread = thread_start("recorder", run, recorder);
    return recorder;
}

static void resize_layouts(struct recorder *recorder, size_t device_count)
{
    for (size_t i = 0; i < recorder->device_count; i++) {
        free(recorder->stored[i].parts);
        free(recorder->seen[i].parts);
    }
    recorder->stored = mem_resize(recorder->stored, 0, device_count, sizeof *recorder->stored);
    recorder->seen = mem_resize(recorder->seen, 0, device_count, sizeof *recorder->seen);
    recorder->device_count = device_count;
}

void recorder_resume(struct recorder *recorder, int64_t cap_bytes)
{
    struct problem problem;
    recorder->trim = (struct trim){.cap_bytes = cap_bytes};
    resize_layouts(recorder, live_lock(recorder->live)->model.device_count);
    live_unlock(recorder->live);
    if (ensure_open(recorder, true, &problem)) {
        flush(recorder, NULL, NULL, &problem);
    } else {
        /* A disk that takes nothing may still give. */
        restore_to_read(recorder->folder, recorder->live, &problem);
    }
    pthread_mutex_unlock(&recorder->lock);
}

void recorder_pause(struct recorder *recorder)
{
    struct problem problem;
    pthread_mutex_lock(&recorder->lock);
    flush(recorder, NULL, NULL, &problem);
}

void recorder_stop(struct recorder *recorder, struct batch *unstored)
{
    latch_set(recorder->stop);
    pthread_join(recorder->thread, NULL);
    struct problem problem;
    if (flush(recorder, NULL, NULL, &problem) || unstored == NULL) {
        return;
    }
    struct batch *left = &recorder->unwritten;
    inbox_take(&recorder->inbox, left);
    for (size_t i = 0; i < left->count; i++) {
        const struct news *news = &left->items[i];
        /* The engine's own comings and goings are no loss. */
        if (!news->is_stored && news->event.device[0] != '\0') {
            batch_add(unstored, news);
        }
    }
    unstored->dropped += left->dropped;
}

void recorder_free(struct recorder *recorder)
{
    database_close(recorder->database, &recorder->damage);
    resize_layouts(recorder, 0);
    batch_free(&recorder->unwritten);
    inbox_free(&recorder->inbox);
    latch_free(recorder->stop);
    pthread_mutex_destroy(&recorder->lock);
    free(recorder->stored);
    free(recorder->seen);
    free(recorder->folder);
    free(recorder);
}

void recorder_take(struct recorder *recorder, const struct news *news)
{
    inbox_put(&recorder->inbox, news);
}

bool recorder_order(struct recorder *recorder, const struct order *order, size_t *changed,
                    struct problem *problem)
{
    pthread_mutex_lock(&recorder->lock);
    const bool is_stored = flush(recorder, order, changed, problem);
    pthread_mutex_unlock(&recorder->lock);
    return is_stored;
}
