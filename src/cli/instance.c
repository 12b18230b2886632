#include "cli/instance.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "util/mem.h"
#include "util/thread.h"
#include "util/user.h"

enum {
    /* An instance holds the folder a moment before it listens, and after it has stopped. */
    PATIENCE_MS = 5000,
    RETRY_MS = 50,
    SETTLE_CHECK_MS = 10,
    ATTACHED_CHECK_MS = 200,
    DOOR_CHECK_MS = 2000
};

static enum claim take_folder(struct instance *instance, const char *folder,
                              struct problem *problem)
{
    const enum claim claim = folder_claim(folder, &instance->claim, problem);
    if (claim == CLAIM_TAKEN && instance->is_stand_in) {
        folder_sign(instance->claim, SIGN_STAND_IN);
    }
    return claim;
}

/* Makes the folder and the socket, where they are still missing. */
static void open_door(struct instance *instance)
{
    struct problem problem = {0};
    if (instance->claim >= 0 || take_folder(instance, instance->folder, &problem) == CLAIM_TAKEN) {
        instance->server =
            attach_listen(instance->folder, engine_source(instance->engine), &problem);
    }
    struct live *live = engine_live(instance->engine);
    live_lock(live)->health.attach = problem;
    live_unlock(live);
}

static void drop_what_was_removed(struct instance *instance)
{
    const bool has_lost_folder =
        instance->claim >= 0 && folder_is_gone(instance->folder, instance->claim);
    if (instance->server != NULL && (has_lost_folder || attach_socket_is_gone(instance->server))) {
        attach_stop(instance->server);
        instance->server = NULL;
    }
    if (has_lost_folder) {
        close(instance->claim);
        instance->claim = -1;
    }
}

/* A disk that was full at the start may have room later. And once the folder or the socket has been
 * removed, commands would take it that nothing is running. */
static void *keep_door(void *argument)
{
    struct instance *instance = argument;
    while (!latch_wait(instance->stop, DOOR_CHECK_MS)) {
        drop_what_was_removed(instance);
        if (instance->server == NULL) {
            open_door(instance);
        }
    }
    return NULL;
}

static void start_engine(struct instance *instance, struct invocation *invocation,
                         enum engine_mode mode, struct inbox *log)
{
    const struct config *config = invocation->config;
    char user[USER_SIZE];
    instance->engine = engine_start(
        config, &(struct engine_options){mode, arguments_has(invocation->arguments, OPTION_DEMO),
                                         invocation->trace, log, &invocation->unstored});
    const struct feed_source source = engine_source(instance->engine);
    instance->feed = source.open(source.context, user_name(getuid(), user, sizeof user));
    instance->folder = mem_strdup(config->state_dir);
    if (mode == ENGINE_RUN) {
        open_door(instance);
        instance->has_doorkeeper = true;
        instance->stop = latch_new();
        instance->doorkeeper = thread_start("door", keep_door, instance);
    }
}

/* Monitoring goes on where the folder cannot be made. One that exists but is closed to us may be
 * another instance's, and two must never poll the same devices. */
static enum claim claim(struct instance *instance, const char *folder, struct problem *problem)
{
    const enum claim claim = take_folder(instance, folder, problem);
    return claim == CLAIM_FAILED && access(folder, F_OK) != 0 && errno != EACCES ? CLAIM_TAKEN
                                                                                 : claim;
}

bool instance_open(struct instance *instance, struct invocation *invocation, enum engine_mode mode)
{
    const char *folder = invocation->config->state_dir;
    const bool is_faulty = invocation->config->is_faulty;
    const bool writes = engine_mode_writes(mode) && !is_faulty;
    const int64_t deadline_ms = clock_now_ms() + PATIENCE_MS;
    *instance = (struct instance){.claim = -1, .is_stand_in = true};
    for (;; clock_sleep_ms(RETRY_MS)) {
        struct problem problem;
        const enum attach_result result = attach_connect(folder, &instance->feed, &problem);
        if (result != ATTACH_NOBODY) {
            return result == ATTACH_DONE || complain_of(&problem);
        }
        enum claim state = CLAIM_BUSY;
        if (folder_signer(folder, SIGN_WANTED) == 0 && !folder_is_claimed(folder)) {
            state = writes ? claim(instance, folder, &problem) : CLAIM_TAKEN;
        }
        if (state == CLAIM_TAKEN && is_faulty) {
            return complain("it has stopped meanwhile; see `batterytop check`");
        }
        if (state == CLAIM_TAKEN) {
            start_engine(instance, invocation, mode, NULL);
            return true;
        }
        if (state == CLAIM_FAILED) {
            return complain_of(&problem);
        }
        if (clock_now_ms() > deadline_ms) {
            return complain("another batterytop holds %s, but has no socket to attach to", folder);
        }
    }
}

enum claim instance_try_alone(struct instance *instance, struct invocation *invocation,
                              struct inbox *log, struct problem *problem)
{
    *instance = (struct instance){.claim = -1,
                                  .is_stand_in = invocation->arguments->command != COMMAND_SERVE};
    const enum claim state = claim(instance, invocation->config->state_dir, problem);
    if (state == CLAIM_TAKEN) {
        start_engine(instance, invocation, ENGINE_RUN, log);
    }
    return state;
}

/* False if a poller has been abandoned. The folder is then held until the process ends. */
static bool shut(struct instance *instance, bool may_abandon)
{
    instance->feed.close(instance->feed.context);
    if (instance->has_doorkeeper) {
        latch_set(instance->stop);
        pthread_join(instance->doorkeeper, NULL);
        latch_free(instance->stop);
    }
    free(instance->folder);
    if (instance->server != NULL) {
        attach_stop(instance->server);
    }
    const bool has_stopped = instance->engine == NULL || engine_stop(instance->engine, may_abandon);
    if (instance->claim >= 0 && has_stopped) {
        close(instance->claim);
    }
    return has_stopped;
}

void instance_close(struct instance *instance, struct invocation *invocation)
{
    invocation->is_abandoned = !shut(instance, true);
}

void instance_step_down(struct instance *instance)
{
    shut(instance, false);
}

bool instance_refresh(const struct instance *instance, struct snapshot *snapshot)
{
    instance->feed.refresh(instance->feed.context, snapshot);
    return !problem_is_set(&snapshot->health.lost) || complain_of(&snapshot->health.lost);
}

bool instance_settle(const struct instance *instance, struct snapshot *snapshot)
{
    bool is_there = true;
    while ((is_there = instance_refresh(instance, snapshot)) && !snapshot->health.is_settled) {
        clock_sleep_ms(instance->engine != NULL ? SETTLE_CHECK_MS : ATTACHED_CHECK_MS);
    }
    return is_there;
}

bool instance_can_store(const struct instance *instance, const struct snapshot *snapshot)
{
    const struct health *health = &snapshot->health;
    const struct problem *problem =
        problem_is_set(&health->storing) ? &health->storing : &health->damage;
    return instance->engine == NULL || !problem_is_set(problem) || complain_of(problem);
}
