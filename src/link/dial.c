#include "link/dial.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "util/mem.h"
#include "util/text.h"
#include "util/thread.h"

enum {
    MAX_ADDRESSES = 4,
    LOOKUP_LIMIT_MS = 10000,
    /* A short reply time-out is no reason to give up on a handshake. */
    MIN_CONNECT_MS = 1000
};

struct addresses {
    /* From getaddrinfo. */
    int error;
    size_t count;
    struct sockaddr_storage items[MAX_ADDRESSES];
    socklen_t lengths[MAX_ADDRESSES];
};

struct lookup {
    struct link_spec spec;
    int answer_fd;
};

static struct addresses resolve(const struct link_spec *spec, int flags)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = flags | AI_NUMERICSERV};
    char port[8];
    struct addrinfo *found = NULL;
    struct addresses addresses = {
        .error = getaddrinfo(spec->target, text_format(port, sizeof port, "%u", spec->port), &hints,
                             &found)};
    if (addresses.error != 0) {
        return addresses;
    }
    for (const struct addrinfo *at = found; at != NULL && addresses.count < MAX_ADDRESSES;
         at = at->ai_next) {
        memcpy(&addresses.items[addresses.count], at->ai_addr, at->ai_addrlen);
        addresses.lengths[addresses.count++] = at->ai_addrlen;
    }
    freeaddrinfo(found);
    return addresses;
}

static void *run_lookup(void *argument)
{
    struct lookup *lookup = argument;
    const struct addresses addresses = resolve(&lookup->spec, 0);
    send(lookup->answer_fd, &addresses, sizeof addresses, MSG_NOSIGNAL);
    close(lookup->answer_fd);
    free(lookup);
    return NULL;
}

/* getaddrinfo cannot be interrupted, so it runs in a thread that can be left behind. */
static struct addresses resolve_name(const struct link_spec *spec, int stop)
{
    struct addresses addresses = {.error = EAI_AGAIN};
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
        return addresses;
    }
    struct lookup *lookup = mem_new(1, sizeof *lookup);
    *lookup = (struct lookup){*spec, ends[1]};
    pthread_detach(thread_start("lookup", run_lookup, lookup));
    if (latch_poll(stop, ends[0], POLLIN, LOOKUP_LIMIT_MS)) {
        recv(ends[0], &addresses, sizeof addresses, 0);
    }
    close(ends[0]);
    return addresses;
}

/* Returns 0 or an errno. */
static int connect_within(int fd, const struct sockaddr_storage *address, socklen_t length,
                          int32_t timeout_ms, int stop)
{
    if (connect(fd, (const struct sockaddr *)address, length) != 0 && errno != EINPROGRESS) {
        return errno;
    }
    if (!latch_poll(stop, fd, POLLOUT, MAX(timeout_ms, MIN_CONNECT_MS))) {
        return ETIMEDOUT;
    }
    int error = 0;
    socklen_t size = sizeof error;
    getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &size);
    return error;
}

static void explain(int error, struct problem *problem)
{
    if (error == ECONNREFUSED) {
        problem_set(problem,
                    "check the port, that Modbus is switched on, and that no other master holds "
                    "the device's only connection",
                    "connection refused");
    } else {
        problem_set(problem, "check the address, the cable and the device's power",
                    "cannot connect: %s", error == ETIMEDOUT ? "no answer" : strerror(error));
    }
}

int dial(const struct link_spec *spec, int32_t timeout_ms, int stop, struct problem *problem)
{
    struct addresses addresses = resolve(spec, AI_NUMERICHOST);
    if (addresses.error != 0) {
        addresses = resolve_name(spec, stop);
    }
    if (addresses.error != 0) {
        problem_set(problem, "check the name, or use the numeric address", "cannot find %s: %s",
                    spec->target, gai_strerror(addresses.error));
        return -1;
    }
    for (size_t i = 0; i < addresses.count; i++) {
        const int fd =
            socket(addresses.items[i].ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
        if (fd < 0) {
            explain(errno, problem);
            continue;
        }
        const int error =
            connect_within(fd, &addresses.items[i], addresses.lengths[i], timeout_ms, stop);
        if (error == 0) {
            const int on = 1;
            setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
            return fd;
        }
        explain(error, problem);
        close(fd);
    }
    return -1;
}
