#include "poll/poller.h"

#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "poll/agenda.h"
#include "util/mem.h"
#include "util/thread.h"

enum {
    MAX_IDLE_MS = 1000,
    STOP_LIMIT_MS = 1000
};

/* When the link cannot keep up, its time is shared in these parts, so that nothing starves. */
static const int64_t shares[PRIORITIES] = {
    [PRIORITY_URGENT] = 4, [PRIORITY_FOCUS] = 2, [PRIORITY_SWEEP] = 1, [PRIORITY_SPARE] = 1};

struct slot {
    struct job job;
    /* Link time used by each lane. Within a priority the least advanced goes next, so that a
     * device with short steps is not held to the pace of one with long ones. */
    int64_t used_us[PRIORITIES][LANES];
    /* Requests from other threads. */
    atomic_uint_fast64_t focus[COUNT_OF((struct number_set){0}.bits)];
};

struct poller {
    pthread_t thread;
    int stop;
    /* Set to cut an idle wait short. */
    int wake;
    struct link *link;
    struct slot *slots;
    size_t count;
    /* Link time used by each priority, over its share. The least advanced goes next. */
    int64_t used_us[PRIORITIES];
    /* Where the last lane that ran at each priority stood. */
    int64_t lane_floor_us[PRIORITIES];
    atomic_bool is_complete;
};

struct choice {
    struct slot *slot;
    enum lane_kind kind;
};

/* Picks a due lane of each priority. Returns when the next other one is due. */
static int64_t survey(struct poller *poller, int64_t now_ms, struct choice due[PRIORITIES])
{
    int64_t next_ms = now_ms + MAX_IDLE_MS;
    for (size_t i = 0; i < poller->count; i++) {
        struct slot *slot = &poller->slots[i];
        const struct job *job = &slot->job;
        for (enum lane_kind kind = 0; kind < LANES; kind++) {
            if (!job_lane_is_open(job, kind)) {
                continue;
            }
            const int64_t due_ms = job->lanes[kind].due_ms;
            const enum priority priority = job_priority(job, kind);
            struct choice *best = &due[priority];
            slot->used_us[priority][kind] =
                MAX(slot->used_us[priority][kind], poller->lane_floor_us[priority]);
            if (due_ms > now_ms) {
                next_ms = MIN(next_ms, due_ms);
            } else if (best->slot == NULL ||
                       slot->used_us[priority][kind] < best->slot->used_us[priority][best->kind]) {
                *best = (struct choice){slot, kind};
            }
        }
    }
    return next_ms;
}

static void take_turn(struct poller *poller)
{
    struct choice due[PRIORITIES] = {0};
    const int64_t now_ms = clock_now_ms();
    const int64_t next_ms = survey(poller, now_ms, due);
    size_t chosen = PRIORITIES;
    for (size_t at = 0; at < PRIORITIES; at++) {
        if (due[at].slot != NULL &&
            (chosen == PRIORITIES || poller->used_us[at] < poller->used_us[chosen])) {
            chosen = at;
        }
    }
    if (chosen == PRIORITIES) {
        if (latch_poll(poller->stop, poller->wake, POLLIN, next_ms - now_ms)) {
            latch_reset(poller->wake);
        }
        return;
    }
    /* Time spent idle is not saved up. */
    for (size_t at = 0; at < PRIORITIES; at++) {
        poller->used_us[at] = MAX(poller->used_us[at], poller->used_us[chosen]);
    }
    const struct choice turn = due[chosen];
    const int64_t start_us = clock_now_us();
    job_step(&turn.slot->job, turn.kind);
    const int64_t took_us = clock_now_us() - start_us + 1;
    poller->used_us[chosen] += took_us / shares[chosen] + 1;
    poller->lane_floor_us[chosen] = turn.slot->used_us[chosen][turn.kind];
    turn.slot->used_us[chosen][turn.kind] += took_us;
}

static void *run(void *argument)
{
    struct poller *poller = argument;
    while (!latch_wait(poller->stop, 0)) {
        bool is_complete = true;
        for (size_t i = 0; i < poller->count; i++) {
            struct slot *slot = &poller->slots[i];
            for (size_t at = 0; at < COUNT_OF(slot->focus); at++) {
                slot->job.focus.bits[at] = atomic_load(&slot->focus[at]);
            }
            is_complete &= job_is_complete(&slot->job);
        }
        atomic_store(&poller->is_complete, is_complete);
        take_turn(poller);
    }
    return NULL;
}

struct poller *poller_start(const struct config *config, uint16_t link, struct live *live,
                            struct trace *trace, bool is_once)
{
    struct poller *poller = mem_new(1, sizeof *poller);
    poller->stop = latch_new();
    poller->wake = latch_new();
    poller->link = link_new(&config->links[link], poller->stop, trace);
    for (uint16_t i = 0; i < config->device_count; i++) {
        const struct device_config *device = &config->devices[i];
        if (device->link == link) {
            poller->slots =
                mem_resize(poller->slots, poller->count, poller->count + 1, sizeof *poller->slots);
            const struct publisher publisher = {live, i, limiter_new(device->limits, is_once)};
            job_init(&poller->slots[poller->count++].job, device->driver, &device->settings,
                     poller->link, publisher, is_once);
        }
    }
    poller->thread = thread_start("poller", run, poller);
    return poller;
}

void poller_interrupt(struct poller *poller)
{
    latch_set(poller->stop);
}

bool poller_free(struct poller *poller)
{
    poller_interrupt(poller);
    /* A timed join would go by the wall clock, which may step. */
    const int64_t deadline_ms = clock_now_ms() + STOP_LIMIT_MS;
    while (pthread_tryjoin_np(poller->thread, NULL) != 0) {
        if (clock_now_ms() > deadline_ms) {
            return false;
        }
        clock_sleep_ms(1);
    }
    for (size_t i = 0; i < poller->count; i++) {
        job_free(&poller->slots[i].job);
    }
    link_free(poller->link);
    latch_free(poller->stop);
    latch_free(poller->wake);
    free(poller->slots);
    free(poller);
    return true;
}

static struct slot *slot_of(struct poller *poller, uint16_t device)
{
    struct slot *slot = poller->slots;
    while (slot->job.session.publisher.position != device) {
        slot++;
    }
    return slot;
}

void poller_focus(struct poller *poller, uint16_t device, const struct number_set *strings)
{
    for (size_t at = 0; at < COUNT_OF(strings->bits); at++) {
        atomic_store(&slot_of(poller, device)->focus[at], strings->bits[at]);
    }
    latch_set(poller->wake);
}

bool poller_is_complete(const struct poller *poller)
{
    return atomic_load(&poller->is_complete);
}
