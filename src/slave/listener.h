/* A listening socket, and who may come in by it. */
#ifndef SLAVE_LISTENER_H
#define SLAVE_LISTENER_H

#include "config/config.h"

/* A non-blocking listening socket, or -1 with the reason and what to try. `key` is the
 * setting that gave the endpoint. */
int listener_open(const struct endpoint *endpoint, const char *key, struct problem *problem);
/* Whether accept() failed for want of descriptors or memory, and left the connection queued. */
bool listener_lacks_means(int error);
bool listener_allows(const struct networks *allow, const struct sockaddr_storage *peer);

#endif
