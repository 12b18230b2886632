/* Carries a feed over a Unix socket in the state folder, so that many consoles share one engine. */
#ifndef ATTACH_ATTACH_H
#define ATTACH_ATTACH_H

#include "live/feed.h"

enum {
    /* One more displaces the idlest. */
    ATTACH_MAX_CLIENTS = 64
};

struct attach_server;

/* The caller owns the folder, so a socket that is already there is a dead one. NULL on failure. */
struct attach_server *attach_listen(const char *folder, struct feed_source source,
                                    struct problem *problem);
/* Whether someone has removed it, so that nobody new can attach. */
bool attach_socket_is_gone(const struct attach_server *server);
/* Closes every client's feed, and removes the socket. */
void attach_stop(struct attach_server *server);

enum attach_result {
    ATTACH_DONE,
    /* No socket, or nobody behind it. */
    ATTACH_NOBODY,
    /* Not allowed, another protocol version, or no answer. */
    ATTACH_REFUSED
};

/* The feed's first refresh is a whole snapshot. If it later loses the engine, its snapshots say so
 * in `health.lost`, with everything stale, and it attaches again by itself. */
enum attach_result attach_connect(const char *folder, struct feed *feed, struct problem *problem);
/* A feed that starts out lost, for the reason given, and shows `last` until it has attached. */
struct feed attach_await(const char *folder, const struct snapshot *last,
                         const struct problem *why);

#endif
