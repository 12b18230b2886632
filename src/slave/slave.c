#include "slave/slave.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <unistd.h>

#include "slave/client.h"
#include "slave/listener.h"
#include "util/mem.h"
#include "util/text.h"
#include "util/thread.h"

enum {
    RETRY_MS = 2000,
    EVENTS_A_WAIT = 64,
    /* Descriptors that clients must leave to the rest of the program. */
    SPARE_DESCRIPTORS = 160,
    DESCRIPTORS_A_LINK = 4,
    /* An event's tag is a client's slot, or one of these. */
    TAG_STOP = SLAVE_MAX_CLIENTS,
    TAG_FIRST_SITE
};

struct port {
    /* -1 while not listening. */
    int fd;
    /* Not watched, as there is no descriptor for whoever waits there. */
    bool is_paused;
    struct serving serving;
};

struct slave {
    /* A copy, so that the slave can outlast a reload. */
    struct site_config *sites;
    uint16_t site_count;
    struct live *live;
    int epoll;
    int stop;
    pthread_t thread;
    /* One a site. */
    struct port *ports;
    /* When to see to ports that are closed or paused; NEVER if there are none. */
    int64_t retry_ms;
    /* Slots up to `client_limit` are used; a free one is NULL. */
    struct client *clients[SLAVE_MAX_CLIENTS];
    uint32_t client_limit;
};

/* libmodbus aborts on a descriptor from FD_SETSIZE up, so pollers must always find a lower one. */
static uint32_t limit_clients(const struct config *config)
{
    struct rlimit files = {.rlim_cur = FD_SETSIZE};
    getrlimit(RLIMIT_NOFILE, &files);
    const int64_t left = (int64_t)MIN(files.rlim_cur, FD_SETSIZE) - SPARE_DESCRIPTORS -
                         (config->metrics.length > 0 ? CONFIG_METRICS_DESCRIPTORS : 0) -
                         config->site_count - (int64_t)DESCRIPTORS_A_LINK * config->link_count;
    return (uint32_t)CLAMP(left, 1, SLAVE_MAX_CLIENTS);
}

static bool watch(const struct slave *slave, int operation, int fd, uint32_t events, uint32_t tag)
{
    struct epoll_event event = {.events = events, .data.u32 = tag};
    return epoll_ctl(slave->epoll, operation, fd, &event) == 0;
}

static void report(const struct slave *slave, uint16_t site)
{
    live_set_serving(slave->live, site, &slave->ports[site].serving);
}

static void retry_later(struct slave *slave)
{
    if (slave->retry_ms == NEVER) {
        slave->retry_ms = clock_now_ms() + RETRY_MS;
    }
}

static void open_port(struct slave *slave, uint16_t site)
{
    struct port *port = &slave->ports[site];
    port->serving.problem = (struct problem){0};
    port->fd = listener_open(&slave->sites[site].listen, "listen", &port->serving.problem);
    if (port->fd >= 0 && !watch(slave, EPOLL_CTL_ADD, port->fd, EPOLLIN, TAG_FIRST_SITE + site)) {
        problem_set(&port->serving.problem, "check the machine's free memory",
                    "cannot serve on %s: %s", port->serving.address, strerror(errno));
        close(port->fd);
        port->fd = -1;
    }
    port->serving.is_listening = port->fd >= 0;
    if (port->fd < 0) {
        retry_later(slave);
    }
    report(slave, site);
}

static void pause_port(struct slave *slave, uint16_t site, bool is_paused)
{
    struct port *port = &slave->ports[site];
    port->is_paused = is_paused;
    watch(slave, EPOLL_CTL_MOD, port->fd, is_paused ? 0 : EPOLLIN, TAG_FIRST_SITE + site);
}

static void tend_ports(struct slave *slave)
{
    slave->retry_ms = NEVER;
    for (uint16_t site = 0; site < slave->site_count; site++) {
        if (slave->ports[site].is_paused) {
            pause_port(slave, site, false);
        } else if (slave->ports[site].fd < 0 && slave->sites[site].listen.length != 0) {
            open_port(slave, site);
        }
    }
}

static void drop_client(struct slave *slave, uint32_t slot)
{
    struct client *client = slave->clients[slot];
    if (client != NULL) {
        close(client->fd);
        slave->ports[client->site].serving.clients--;
        report(slave, client->site);
        free(client);
        slave->clients[slot] = NULL;
    }
}

/* Returns a slot that is now free. */
static uint32_t drop_idlest(struct slave *slave)
{
    uint32_t idlest = 0;
    int64_t oldest_us = INT64_MAX;
    for (uint32_t slot = 0; slot < slave->client_limit; slot++) {
        if (slave->clients[slot] != NULL && slave->clients[slot]->active_us < oldest_us) {
            oldest_us = slave->clients[slot]->active_us;
            idlest = slot;
        }
    }
    drop_client(slave, idlest);
    return idlest;
}

static void add_client(struct slave *slave, uint16_t site, int fd)
{
    uint32_t slot = 0;
    while (slot < slave->client_limit && slave->clients[slot] != NULL) {
        slot++;
    }
    if (slot == slave->client_limit) {
        slot = drop_idlest(slave);
    }
    if (!watch(slave, EPOLL_CTL_ADD, fd, EPOLLIN, slot)) {
        close(fd);
        return;
    }
    slave->clients[slot] = mem_new(1, sizeof(struct client));
    *slave->clients[slot] = (struct client){
        .fd = fd, .site = site, .config = &slave->sites[site], .active_us = clock_now_us()};
    slave->ports[site].serving.clients++;
    report(slave, site);
}

/* Takes one connection, so that a crowd at the door does not hold up those inside. False if the
 * process lacks the means. */
static bool try_accept(struct slave *slave, uint16_t site)
{
    struct sockaddr_storage peer = {0};
    socklen_t length = sizeof peer;
    const int fd = accept4(slave->ports[site].fd, (struct sockaddr *)&peer, &length,
                           SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd < 0) {
        return !listener_lacks_means(errno);
    }
    if (listener_allows(&slave->sites[site].allow, &peer)) {
        add_client(slave, site, fd);
    } else {
        close(fd);
    }
    return true;
}

static void admit(struct slave *slave, uint16_t site)
{
    if (try_accept(slave, site)) {
        return;
    }
    drop_idlest(slave);
    if (!try_accept(slave, site)) {
        /* The connection stays queued, and would wake the thread for ever. */
        pause_port(slave, site, true);
        retry_later(slave);
    }
}

/* The event may be left over from a client that was shed; a needless turn does no harm. */
static void serve(struct slave *slave, uint32_t slot)
{
    struct client *client = slave->clients[slot];
    if (client == NULL) {
        return;
    }
    const enum client_need before = client->need;
    client_take_turn(client, slave->live);
    const uint32_t events = client->need == CLIENT_NEEDS_ROOM ? EPOLLOUT : EPOLLIN;
    if (client->need == CLIENT_NEEDS_CLOSING ||
        (client->need != before && !watch(slave, EPOLL_CTL_MOD, client->fd, events, slot))) {
        drop_client(slave, slot);
    }
}

static void *run(void *argument)
{
    struct slave *slave = argument;
    for (;;) {
        const int64_t left_ms = slave->retry_ms == NEVER ? -1 : slave->retry_ms - clock_now_ms();
        if (slave->retry_ms != NEVER && left_ms <= 0) {
            tend_ports(slave);
            continue;
        }
        struct epoll_event events[EVENTS_A_WAIT];
        const int count = epoll_wait(slave->epoll, events, EVENTS_A_WAIT, (int)left_ms);
        for (int i = 0; i < count; i++) {
            const uint32_t tag = events[i].data.u32;
            if (tag == TAG_STOP) {
                return NULL;
            }
            if (tag >= TAG_FIRST_SITE) {
                admit(slave, (uint16_t)(tag - TAG_FIRST_SITE));
            } else {
                serve(slave, tag);
            }
        }
    }
}

struct slave *slave_start(const struct config *config, struct live *live)
{
    struct slave *slave = mem_new(1, sizeof *slave);
    slave->sites = mem_assign(NULL, config->sites, config->site_count, sizeof *slave->sites);
    slave->site_count = config->site_count;
    slave->live = live;
    slave->client_limit = limit_clients(config);
    slave->ports = mem_new(config->site_count, sizeof *slave->ports);
    slave->stop = latch_new();
    slave->epoll = epoll_create1(EPOLL_CLOEXEC);
    /* Like a thread or a latch, it is taken at start-up and nothing is served without it. */
    if (slave->epoll < 0 || !watch(slave, EPOLL_CTL_ADD, slave->stop, EPOLLIN, TAG_STOP)) {
        perror("batterytop: cannot watch for Modbus clients");
        abort();
    }
    for (uint16_t site = 0; site < config->site_count; site++) {
        struct port *port = &slave->ports[site];
        port->fd = -1;
        text_copy(port->serving.address, ID_SIZE, config->sites[site].listen.text);
    }
    tend_ports(slave);
    slave->thread = thread_start("slave", run, slave);
    return slave;
}

static bool is_served_alike(const struct site_config *a, const struct site_config *b)
{
    return strcmp(a->listen.text, b->listen.text) == 0 && a->when_stale == b->when_stale &&
           a->word_order == b->word_order && a->allow.count == b->allow.count &&
           memcmp(a->allow.items, b->allow.items, a->allow.count * sizeof *a->allow.items) == 0;
}

bool slave_serves(const struct slave *slave, const struct config *config)
{
    bool serves =
        slave->site_count == config->site_count && slave->client_limit <= limit_clients(config);
    for (uint16_t site = 0; serves && site < slave->site_count; site++) {
        serves = is_served_alike(&slave->sites[site], &config->sites[site]);
    }
    return serves;
}

void slave_stop(struct slave *slave)
{
    latch_set(slave->stop);
    pthread_join(slave->thread, NULL);
    for (uint32_t slot = 0; slot < slave->client_limit; slot++) {
        drop_client(slave, slot);
    }
    for (uint16_t site = 0; site < slave->site_count; site++) {
        if (slave->ports[site].fd >= 0) {
            close(slave->ports[site].fd);
            slave->ports[site].serving.is_listening = false;
            report(slave, site);
        }
    }
    close(slave->epoll);
    latch_free(slave->stop);
    free(slave->ports);
    free(slave->sites);
    free(slave);
}
