/* The engine with no screen. */
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/instance.h"
#include "cli/log.h"
#include "util/mem.h"

enum {
    /* Also the longest that a signal goes unseen, if it comes just before the wait. */
    LOOK_MS = 500,
    /* For a service that is on its way out. */
    PATIENCE_MS = 1000,
    RETRY_MS = 50
};

static volatile sig_atomic_t wants_stop;
static volatile sig_atomic_t wants_reload;

static void note_signal(int number)
{
    *(number == SIGHUP ? &wants_reload : &wants_stop) = 1;
}

static void catch_signals(void)
{
    /* With no SA_RESTART, a signal also ends a write to a log that nobody reads. */
    const struct sigaction action = {.sa_handler = note_signal};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGHUP, &action, NULL);
    signal(SIGPIPE, SIG_IGN);
}

/* NULL, with the first reason, if the running configuration must stay. */
static struct config *load_again(const struct invocation *invocation, struct log *log,
                                 struct problem *problem)
{
    char *messages = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&messages, &length);
    struct config *config = config_load(invocation->config_path, stream != NULL ? stream : stderr);
    if (stream != NULL) {
        fclose(stream);
    }
    if (length > 0) {
        log_line(log, "%.*s", (int)length - 1, messages);
    }
    if (config == NULL) {
        const char *first = messages != NULL ? messages : "";
        problem_set(problem, "see `batterytop check`", "%.*s", (int)strcspn(first, "\n"), first);
    } else if (strcmp(config->state_dir, invocation->config->state_dir) != 0) {
        problem_set(problem, "restart the service", "state_dir cannot change in a reload");
        config_free(config);
        config = NULL;
    }
    free(messages);
    return config;
}

static void reload(struct invocation *invocation, struct engine *engine, struct log *log)
{
    struct problem problem = {0};
    struct config *config = load_again(invocation, log, &problem);
    if (config != NULL) {
        engine_reload(engine, config);
        config_free(invocation->config);
        invocation->config = config;
    } else {
        live_notice(engine_live(engine), "sites.ini was not reloaded; the old one still runs",
                    problem.what);
    }
    live_lock(engine_live(engine))->health.reload = problem;
    live_unlock(engine_live(engine));
}

static bool has_every_port(struct live *live)
{
    const struct snapshot *state = live_lock(live);
    const struct model *model = &state->model;
    bool serves = !problem_is_set(&state->health.metrics);
    for (uint16_t i = 0; i < model->site_count; i++) {
        serves &= !problem_is_set(&model->sites[i].serving.problem);
    }
    live_unlock(live);
    return serves;
}

/* Waits for a console or a command to let go of the folder, for as long as that takes. The sign
 * that asks them to is left on `*want`. */
static enum claim start(struct instance *instance, struct invocation *invocation, struct log *log,
                        int *want, struct problem *problem)
{
    const char *folder = invocation->config->state_dir;
    int64_t deadline_ms = clock_now_ms() + PATIENCE_MS;
    enum claim state = CLAIM_BUSY;
    pid_t named = 0;
    while ((state = instance_try_alone(instance, invocation, &log->inbox, problem)) == CLAIM_BUSY &&
           clock_now_ms() < deadline_ms && !wants_stop) {
        const pid_t holder = folder_signer(folder, SIGN_STAND_IN);
        if (holder != 0 && *want < 0) {
            *want = folder_open(folder);
            folder_sign(*want, SIGN_WANTED);
        }
        if (holder != 0 && holder != named) {
            log_line(log,
                     "waiting for process %d, a console or a command, to hand over %s; if it is "
                     "suspended, resume or end it",
                     holder, folder);
            named = holder;
        }
        clock_sleep_ms(RETRY_MS);
        deadline_ms = holder != 0 ? clock_now_ms() + PATIENCE_MS : deadline_ms;
    }
    return state;
}

static void withdraw(int *want)
{
    if (*want >= 0) {
        close(*want);
        *want = -1;
    }
}

static void serve(struct invocation *invocation, struct engine *engine, struct log *log)
{
    while (!wants_stop) {
        poll(&(struct pollfd){.fd = log->inbox.latch, .events = POLLIN}, 1, LOOK_MS);
        if (wants_reload) {
            wants_reload = 0;
            reload(invocation, engine, log);
        }
        log_news(log);
        log_changes(log, engine_live(engine));
    }
}

int command_serve(struct invocation *invocation)
{
    /* On the heap, since an abandoned poller may still reach it. */
    struct log *log = mem_new(1, sizeof *log);
    struct instance instance;
    struct problem problem;
    int want = -1;
    bool is_well = false;
    log_init(log);
    catch_signals();
    if (start(&instance, invocation, log, &want, &problem) == CLAIM_TAKEN) {
        is_well = has_every_port(engine_live(instance.engine));
        if (arguments_has(invocation->arguments, OPTION_DEMO)) {
            complain("DEMO: the devices are simulated; attach with -c %s", invocation->config_path);
        }
        log_changes(log, engine_live(instance.engine));
        if (is_well) {
            /* Not before: a console that then finds the folder free takes it back. */
            withdraw(&want);
            serve(invocation, instance.engine, log);
        }
        instance_close(&instance, invocation);
        log_news(log);
    } else {
        is_well = (wants_stop && want >= 0) || complain_of(&problem);
    }
    withdraw(&want);
    if (!invocation->is_abandoned) {
        log_free(log);
        free(log);
    }
    return is_well ? EXIT_WELL : EXIT_CANNOT_RUN;
}
