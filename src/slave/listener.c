#include "slave/listener.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#include "util/text.h"

/* Accepted sockets inherit these. */
static const struct socket_option {
    int level;
    int name;
    int value;
} options[] = {
    {SOL_SOCKET, SO_REUSEADDR, 1},
    {IPPROTO_TCP, TCP_NODELAY, 1},
    /* Left to grow, it holds megabytes of ageing replies for each client that does not read. */
    {SOL_SOCKET, SO_SNDBUF, 16384},
    /* A peer that lost power stops counting as a client after about 90 s. */
    {SOL_SOCKET, SO_KEEPALIVE, 1},
    {IPPROTO_TCP, TCP_KEEPIDLE, 60},
    {IPPROTO_TCP, TCP_KEEPINTVL, 10},
    {IPPROTO_TCP, TCP_KEEPCNT, 3},
    /* "[::]" takes IPv4 too, whatever the system's default. An IPv4 socket refuses this one. */
    {IPPROTO_IPV6, IPV6_V6ONLY, 0},
};

static void explain(const struct endpoint *endpoint, const char *key, int error,
                    struct problem *problem)
{
    const char *cause = strerror(error);
    char advice[sizeof problem->advice];
    text_format(advice, sizeof advice, "check `%s` in sites.ini", key);
    if (error == EADDRINUSE) {
        cause = "the port is already in use";
        text_format(advice, sizeof advice,
                    "stop the program that holds it (`ss -ltnp` names it), or change `%s`", key);
    } else if (error == EACCES) {
        cause = "permission denied, as the port is privileged";
        text_format(advice, sizeof advice,
                    "set `%s` to a port from 1024 up, or grant CAP_NET_BIND_SERVICE", key);
    } else if (error == EADDRNOTAVAIL) {
        cause = "this machine has no such address";
        text_format(advice, sizeof advice,
                    "set `%s` to an address that `ip address` shows, or to 0.0.0.0", key);
    }
    problem_set(problem, advice, "cannot listen on %s: %s", endpoint->text, cause);
}

bool listener_lacks_means(int error)
{
    return error == EMFILE || error == ENFILE || error == ENOBUFS || error == ENOMEM;
}

int listener_open(const struct endpoint *endpoint, const char *key, struct problem *problem)
{
    const int fd =
        socket(endpoint->address.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0) {
        explain(endpoint, key, errno, problem);
        return -1;
    }
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        setsockopt(fd, options[i].level, options[i].name, &options[i].value, sizeof(int));
    }
    if (bind(fd, (const struct sockaddr *)&endpoint->address, endpoint->length) != 0 ||
        listen(fd, SOMAXCONN) != 0) {
        explain(endpoint, key, errno, problem);
        close(fd);
        return -1;
    }
    return fd;
}

static bool network_holds(const struct network *network, const uint8_t address[16])
{
    const size_t whole_bytes = network->prefix_bits / 8U;
    const unsigned odd_bits = network->prefix_bits % 8U;
    return memcmp(network->address, address, whole_bytes) == 0 &&
           (odd_bits == 0 ||
            (network->address[whole_bytes] ^ address[whole_bytes]) >> (8 - odd_bits) == 0);
}

bool listener_allows(const struct networks *allow, const struct sockaddr_storage *peer)
{
    uint8_t address[16] = {[10] = 0xFF, [11] = 0xFF};
    if (peer->ss_family == AF_INET) {
        memcpy(&address[12], &((const struct sockaddr_in *)peer)->sin_addr, 4);
    } else {
        memcpy(address, &((const struct sockaddr_in6 *)peer)->sin6_addr, sizeof address);
    }
    for (size_t i = 0; i < allow->count; i++) {
        if (network_holds(&allow->items[i], address)) {
            return true;
        }
    }
    return allow->count == 0;
}
