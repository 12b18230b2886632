#include "engine/crew.h"

#include <pthread.h>
#include <stdlib.h>

#include "ini/word.h"
#include "poll/poller.h"
#include "util/mem.h"

struct view {
    const void *viewer;
    uint16_t device;
    uint16_t string_index;
};

struct crew {
    pthread_mutex_t lock;
    /* NULL unless the pollers are running. */
    const struct config *config;
    struct live *live;
    struct trace *trace;
    bool is_once;
    struct poller **pollers;
    uint16_t poller_count;
    struct view *views;
    size_t view_count;
    size_t view_capacity;
};

struct crew *crew_new(void)
{
    struct crew *crew = mem_new(1, sizeof *crew);
    pthread_mutex_init(&crew->lock, NULL);
    return crew;
}

void crew_free(struct crew *crew)
{
    pthread_mutex_destroy(&crew->lock);
    free(crew->pollers);
    free(crew->views);
    free(crew);
}

static void refocus(const struct crew *crew, uint16_t device)
{
    if (crew->config == NULL || device >= crew->config->device_count) {
        return;
    }
    struct number_set strings = {0};
    for (size_t i = 0; i < crew->view_count; i++) {
        if (crew->views[i].device == device) {
            number_set_add(&strings, crew->views[i].string_index);
        }
    }
    poller_focus(crew->pollers[crew->config->devices[device].link], device, &strings);
}

static void refocus_all(const struct crew *crew)
{
    for (size_t i = 0; i < crew->view_count; i++) {
        refocus(crew, crew->views[i].device);
    }
}

void crew_start(struct crew *crew, const struct config *config, struct live *live,
                struct trace *trace, bool is_once)
{
    pthread_mutex_lock(&crew->lock);
    crew->config = config;
    crew->live = live;
    crew->trace = trace;
    crew->is_once = is_once;
    crew->pollers = mem_resize(crew->pollers, 0, config->link_count, sizeof(struct poller *));
    for (; crew->poller_count < config->link_count; crew->poller_count++) {
        crew->pollers[crew->poller_count] =
            poller_start(config, crew->poller_count, live, trace, is_once);
    }
    refocus_all(crew);
    pthread_mutex_unlock(&crew->lock);
}

bool crew_stop(struct crew *crew)
{
    pthread_mutex_lock(&crew->lock);
    crew->config = NULL;
    pthread_mutex_unlock(&crew->lock);
    for (uint16_t i = 0; i < crew->poller_count; i++) {
        poller_interrupt(crew->pollers[i]);
    }
    while (crew->poller_count > 0 && poller_free(crew->pollers[crew->poller_count - 1])) {
        crew->poller_count--;
    }
    return crew->poller_count == 0;
}

void crew_focus(struct crew *crew, const void *viewer, uint16_t device, uint16_t string_index)
{
    pthread_mutex_lock(&crew->lock);
    for (size_t i = 0; i < crew->view_count; i++) {
        if (crew->views[i].viewer == viewer) {
            const uint16_t left = crew->views[i].device;
            crew->views[i] = crew->views[--crew->view_count];
            refocus(crew, left);
        }
    }
    if (string_index != 0) {
        crew->views = mem_reserve(crew->views, &crew->view_capacity, crew->view_count + 1,
                                  sizeof *crew->views);
        crew->views[crew->view_count++] = (struct view){viewer, device, string_index};
        refocus(crew, device);
    }
    pthread_mutex_unlock(&crew->lock);
}

bool crew_suspend(struct crew *crew, const char *device_id, uint16_t *link)
{
    pthread_mutex_lock(&crew->lock);
    for (uint16_t i = 0; crew->config != NULL && i < crew->config->device_count; i++) {
        if (word_equal(crew->config->devices[i].id, device_id)) {
            *link = crew->config->devices[i].link;
            while (!poller_free(crew->pollers[*link])) {
            }
            return true;
        }
    }
    pthread_mutex_unlock(&crew->lock);
    return false;
}

void crew_resume(struct crew *crew, uint16_t link)
{
    crew->pollers[link] = poller_start(crew->config, link, crew->live, crew->trace, crew->is_once);
    refocus_all(crew);
    pthread_mutex_unlock(&crew->lock);
}

bool crew_is_complete(struct crew *crew)
{
    pthread_mutex_lock(&crew->lock);
    bool is_complete = crew->config != NULL;
    for (uint16_t i = 0; is_complete && i < crew->poller_count; i++) {
        is_complete = poller_is_complete(crew->pollers[i]);
    }
    pthread_mutex_unlock(&crew->lock);
    return is_complete;
}
