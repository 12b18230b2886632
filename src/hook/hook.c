#include "hook/hook.h"

#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include "hook/spawn.h"
#include "live/inbox.h"
#include "util/mem.h"
#include "util/text.h"
#include "util/thread.h"

enum {
    BUSY_CHECK_MS = 20,
    IDLE_MS = 60000,
    GRACE_MS = 300
};

struct child {
    /* 0 for a free slot. */
    pid_t pid;
    int64_t deadline_ms;
    bool is_killed;
    struct event event;
};

struct hook {
    struct live *live;
    struct inbox inbox;
    pthread_t thread;
    int stop;
    struct batch waiting;
    struct child children[HOOK_MAX_RUNNING];

    atomic_bool has_program;
    /* Guards the two below. */
    pthread_mutex_t lock;
    char path[PATH_MAX];
    int32_t timeout_ms;
};

/* `cause` is NULL after a success. */
static void report(struct hook *hook, const char *cause, const struct event *event, size_t count)
{
    struct problem problem = {0};
    if (cause != NULL) {
        problem_set(&problem, "run the program by hand, as the user that batterytop runs as",
                    "on_alarm failed%s%s: %s", event != NULL ? " for " : "",
                    event == NULL                ? ""
                    : event->alarm_id[0] != '\0' ? event->alarm_id
                                                 : event->where,
                    cause);
    }
    struct health *health = &live_lock(hook->live)->health;
    const bool is_first = cause != NULL && !problem_is_set(&health->hook);
    health->hook = problem;
    health->hook_failures += cause != NULL ? (uint32_t)count : 0;
    live_unlock(hook->live);
    if (is_first) {
        live_notice(hook->live, "on_alarm is failing", problem.what);
    }
}

static void tend(struct hook *hook, struct child *child)
{
    int status = 0;
    char cause[64];
    if (waitpid(child->pid, &status, WNOHANG) == 0) {
        if (!child->is_killed && clock_now_ms() > child->deadline_ms) {
            child->is_killed = true;
            kill(-child->pid, SIGKILL);
        }
        return;
    }
    child->pid = 0;
    if (child->is_killed) {
        text_copy(cause, sizeof cause, "it took too long, and was ended");
    } else if (WIFSIGNALED(status)) {
        text_format(cause, sizeof cause, "it was ended by signal %d", WTERMSIG(status));
    } else {
        text_format(cause, sizeof cause, "exit code %d", WEXITSTATUS(status));
    }
    report(hook, status != 0 ? cause : NULL, &child->event, 1);
}

/* NULL if the event must wait. One alarm's events run in order, so a clear never overtakes. */
static struct child *slot_for(struct hook *hook, const struct event *event)
{
    struct child *slot = NULL;
    for (struct child *child = hook->children; child < hook->children + HOOK_MAX_RUNNING; child++) {
        if (child->pid == 0) {
            slot = child;
        } else if (strcmp(child->event.alarm_id, event->alarm_id) == 0 &&
                   strcmp(child->event.where, event->where) == 0) {
            return NULL;
        }
    }
    return slot;
}

static void launch(struct hook *hook, struct child *child, const struct event *event)
{
    char path[PATH_MAX];
    pthread_mutex_lock(&hook->lock);
    text_copy(path, sizeof path, hook->path);
    *child = (struct child){.deadline_ms = clock_now_ms() + hook->timeout_ms, .event = *event};
    pthread_mutex_unlock(&hook->lock);
    const int error = path[0] != '\0' ? spawn_for_event(path, event, &child->pid) : 0;
    if (error != 0) {
        char cause[PATH_MAX];
        child->pid = 0;
        report(hook, text_format(cause, sizeof cause, "cannot run %s: %s", path, strerror(error)),
               event, 1);
    }
}

/* False if there is nothing left to do. */
static bool take_turn(struct hook *hook)
{
    struct batch *waiting = &hook->waiting;
    for (size_t i = 0; i < HOOK_MAX_RUNNING; i++) {
        if (hook->children[i].pid != 0) {
            tend(hook, &hook->children[i]);
        }
    }
    inbox_take(&hook->inbox, waiting);
    if (waiting->dropped > 0) {
        report(hook, "too many events at once, so some were left out", NULL, waiting->dropped);
        waiting->dropped = 0;
    }
    size_t kept = 0;
    for (size_t i = 0; i < waiting->count; i++) {
        struct child *slot = slot_for(hook, &waiting->items[i].event);
        if (slot != NULL) {
            launch(hook, slot, &waiting->items[i].event);
        } else if (kept++ != i) {
            waiting->items[kept - 1] = waiting->items[i];
        }
    }
    waiting->count = kept;
    bool is_busy = kept > 0;
    for (size_t i = 0; i < HOOK_MAX_RUNNING; i++) {
        is_busy |= hook->children[i].pid != 0;
    }
    if (kept == 0) {
        batch_free(waiting);
    }
    return is_busy;
}

static void *run(void *argument)
{
    struct hook *hook = argument;
    while (!latch_wait(hook->stop, 0)) {
        latch_poll(hook->stop, hook->inbox.latch, POLLIN,
                   take_turn(hook) ? BUSY_CHECK_MS : IDLE_MS);
    }
    const int64_t deadline_ms = clock_now_ms() + GRACE_MS;
    while (take_turn(hook) && clock_now_ms() < deadline_ms) {
        clock_sleep_ms(BUSY_CHECK_MS);
    }
    size_t unfinished = hook->waiting.count;
    for (size_t i = 0; i < HOOK_MAX_RUNNING; i++) {
        if (hook->children[i].pid != 0) {
            kill(-hook->children[i].pid, SIGKILL);
            unfinished++;
        }
    }
    if (unfinished > 0) {
        report(hook, "batterytop stopped before it had run for every event", NULL, unfinished);
    }
    return NULL;
}

struct hook *hook_start(struct live *live)
{
    struct hook *hook = mem_new(1, sizeof *hook);
    hook->live = live;
    hook->stop = latch_new();
    inbox_init(&hook->inbox, HOOK_MAX_WAITING);
    pthread_mutex_init(&hook->lock, NULL);
    hook->thread = thread_start("hook", run, hook);
    return hook;
}

void hook_stop(struct hook *hook)
{
    latch_set(hook->stop);
    pthread_join(hook->thread, NULL);
    batch_free(&hook->waiting);
    inbox_free(&hook->inbox);
    latch_free(hook->stop);
    pthread_mutex_destroy(&hook->lock);
    free(hook);
}

void hook_set_program(struct hook *hook, const char *path, int32_t timeout_ms)
{
    pthread_mutex_lock(&hook->lock);
    text_copy(hook->path, sizeof hook->path, path);
    hook->timeout_ms = timeout_ms;
    pthread_mutex_unlock(&hook->lock);
    atomic_store(&hook->has_program, path[0] != '\0');
}

void hook_take(struct hook *hook, const struct news *news)
{
    const bool is_hushed = alarm_is_shelved(&news->alarm) && news->event.type != EVENT_SHELVED;
    if (atomic_load(&hook->has_program) && news->event.type != EVENT_NOTICE && !is_hushed) {
        inbox_put(&hook->inbox, news);
    }
}
