#include "cli/handover.h"

#include <stdlib.h>

#include "util/mem.h"
#include "util/thread.h"

enum {
    LOOK_MS = 500,
    OUTCOME_LOOK_MS = 50
};

struct handover {
    struct instance *instance;
    struct invocation *invocation;
    pthread_t thread;
    int stop;

    /* Guards the rest, and is held through each use of the feed. */
    pthread_mutex_t lock;
    struct feed feed;
    /* The instance is closed, and the feed is the service's. */
    bool has_stepped_down;
    /* An earlier feed, which stays open until the console's snapshot no longer points into it. */
    struct feed retired;
    uint16_t device;
    uint16_t string_index;
};

static const struct feed *lock_feed(void *context)
{
    struct handover *handover = context;
    pthread_mutex_lock(&handover->lock);
    return &handover->feed;
}

static void unlock_feed(void *context)
{
    pthread_mutex_unlock(&((struct handover *)context)->lock);
}

static void close_once(struct feed *feed)
{
    if (feed->context != NULL) {
        feed->close(feed->context);
        feed->context = NULL;
    }
}

static void refresh(void *context, struct snapshot *snapshot)
{
    const struct feed *feed = lock_feed(context);
    feed->refresh(feed->context, snapshot);
    close_once(&((struct handover *)context)->retired);
    unlock_feed(context);
}

static bool give_order(void *context, const struct order *order, size_t *changed,
                       struct problem *problem)
{
    const struct feed *feed = lock_feed(context);
    const bool is_done = feed->order(feed->context, order, changed, problem);
    unlock_feed(context);
    return is_done;
}

static void focus(void *context, uint16_t device, uint16_t string_index)
{
    struct handover *handover = context;
    const struct feed *feed = lock_feed(context);
    handover->device = device;
    handover->string_index = string_index;
    feed->focus(feed->context, device, string_index);
    unlock_feed(context);
}

static bool journal(void *context, const struct journal_query *query, struct journal_page *page,
                    struct problem *problem)
{
    const struct feed *feed = lock_feed(context);
    const bool is_read = feed->journal(feed->context, query, page, problem);
    unlock_feed(context);
    return is_read;
}

static bool inquire(void *context, const struct inquiry *inquiry, struct rows *rows,
                    struct problem *problem)
{
    const struct feed *feed = lock_feed(context);
    const bool is_read = feed->inquire(feed->context, inquiry, rows, problem);
    unlock_feed(context);
    return is_read;
}

static void switch_to(struct handover *handover, struct feed feed, bool has_stepped_down)
{
    lock_feed(handover);
    if (handover->has_stepped_down && handover->retired.context == NULL) {
        handover->retired = handover->feed;
    } else if (handover->has_stepped_down) {
        /* There has been no refresh since the last was retired, so no snapshot is from this one. */
        close_once(&handover->feed);
    }
    handover->feed = feed;
    handover->has_stepped_down = has_stepped_down;
    feed.focus(feed.context, handover->device, handover->string_index);
    unlock_feed(handover);
}

static void step_down(struct handover *handover, const char *folder)
{
    struct live *live = engine_live(handover->instance->engine);
    struct snapshot last = {0};
    struct problem why;
    problem_set(&why, "it attaches in a moment", "this console is handing over to the service");
    live_snapshot(live, &last);
    switch_to(handover, attach_await(folder, &last, &why), true);
    snapshot_free(&last);
    live_notice(live, "a console hands over to the service", "");
    instance_step_down(handover->instance);
}

/* A service that could not start must not leave the batteries unwatched. */
static bool step_up(struct handover *handover)
{
    struct problem problem;
    if (instance_try_alone(handover->instance, handover->invocation, NULL, &problem) !=
        CLAIM_TAKEN) {
        return false;
    }
    switch_to(handover, handover->instance->feed, false);
    return true;
}

/* Not if a command or another console has got in between, since those go again. */
static bool has_service(const char *folder)
{
    return folder_signer(folder, SIGN_STAND_IN) == 0 && folder_is_claimed(folder);
}

static void *run(void *argument)
{
    struct handover *handover = argument;
    const char *folder = handover->invocation->config->state_dir;
    while (!latch_wait(handover->stop, handover->has_stepped_down ? OUTCOME_LOOK_MS : LOOK_MS)) {
        const bool is_wanted = folder_signer(folder, SIGN_WANTED) != 0;
        if (is_wanted && !handover->has_stepped_down) {
            step_down(handover, folder);
        } else if (!is_wanted && handover->has_stepped_down && !step_up(handover) &&
                   has_service(folder)) {
            break;
        }
    }
    return NULL;
}

static void close_feed(void *context)
{
    struct handover *handover = context;
    latch_set(handover->stop);
    pthread_join(handover->thread, NULL);
    if (handover->has_stepped_down) {
        close_once(&handover->feed);
    } else {
        instance_close(handover->instance, handover->invocation);
    }
    close_once(&handover->retired);
    latch_free(handover->stop);
    pthread_mutex_destroy(&handover->lock);
    free(handover);
}

struct feed handover_feed(struct instance *instance, struct invocation *invocation)
{
    struct handover *handover = mem_new(1, sizeof *handover);
    *handover =
        (struct handover){instance, invocation, .stop = latch_new(), .feed = instance->feed};
    pthread_mutex_init(&handover->lock, NULL);
    handover->thread = thread_start("handover", run, handover);
    return (struct feed){handover, refresh, give_order, focus, journal, inquire, close_feed};
}
