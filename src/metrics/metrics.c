#include "metrics/metrics.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "metrics/http.h"
#include "slave/listener.h"
#include "util/mem.h"
#include "util/thread.h"

enum {
    RETRY_MS = 2000,
    /* A slave's small buffer would let a large page crawl over a distant link. */
    SEND_BUFFER_BYTES = 200000
};

/* Beside its clients: one that is leaving, the listener, the latch and the library's two. */
_Static_assert(HTTP_MAX_CLIENTS + 5 <= CONFIG_METRICS_DESCRIPTORS, "pollers need low descriptors");

struct metrics {
    struct endpoint endpoint;
    bool has_cells;
    struct live *live;
    /* NULL and -1 until they can be had. */
    struct http *http;
    int listener;
    int stop;
    pthread_t thread;
};

static void report(const struct metrics *metrics, const struct problem *problem)
{
    live_lock(metrics->live)->health.metrics = *problem;
    live_unlock(metrics->live);
}

static void open_port(struct metrics *metrics)
{
    struct problem problem = {0};
    if (metrics->http == NULL) {
        metrics->http = http_new(metrics->live, metrics->has_cells, &problem);
    }
    if (metrics->http != NULL) {
        metrics->listener = listener_open(&metrics->endpoint, "metrics", &problem);
    }
    if (metrics->listener >= 0) {
        setsockopt(metrics->listener, SOL_SOCKET, SO_SNDBUF, &(int){SEND_BUFFER_BYTES},
                   sizeof(int));
    }
    report(metrics, &problem);
}

static void *run(void *argument)
{
    struct metrics *metrics = argument;
    while (metrics->listener < 0) {
        if (latch_wait(metrics->stop, RETRY_MS)) {
            return NULL;
        }
        open_port(metrics);
    }
    for (;;) {
        struct pollfd waits[] = {{.fd = metrics->stop, .events = POLLIN},
                                 {.fd = metrics->listener, .events = POLLIN},
                                 {.fd = http_descriptor(metrics->http), .events = POLLIN}};
        poll(waits, COUNT_OF(waits), http_work(metrics->http));
        if (waits[0].revents != 0) {
            return NULL;
        }
        if (waits[1].revents != 0 && !http_admit(metrics->http, metrics->listener)) {
            /* The connection stays queued, and would wake the thread for ever. */
            latch_wait(metrics->stop, RETRY_MS);
        }
    }
}

struct metrics *metrics_follow(struct metrics *running, const struct config *config,
                               struct live *live)
{
    if (running != NULL && strcmp(running->endpoint.text, config->metrics.text) == 0 &&
        running->has_cells == config->metrics_cells) {
        return running;
    }
    metrics_stop(running);
    if (config->metrics.length == 0) {
        return NULL;
    }
    struct metrics *metrics = mem_new(1, sizeof *metrics);
    *metrics = (struct metrics){config->metrics, config->metrics_cells, live, .listener = -1,
                                .stop = latch_new()};
    open_port(metrics);
    metrics->thread = thread_start("metrics", run, metrics);
    return metrics;
}

void metrics_stop(struct metrics *metrics)
{
    if (metrics == NULL) {
        return;
    }
    latch_set(metrics->stop);
    pthread_join(metrics->thread, NULL);
    if (metrics->listener >= 0) {
        close(metrics->listener);
    }
    if (metrics->http != NULL) {
        http_free(metrics->http);
    }
    report(metrics, &(struct problem){0});
    latch_free(metrics->stop);
    free(metrics);
}
