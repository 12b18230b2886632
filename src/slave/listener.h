/* A site's listening socket, and who may come in by it. */
#ifndef SLAVE_LISTENER_H
#define SLAVE_LISTENER_H

#include "config/config.h"

/* A non-blocking listening socket, or -1 with the reason and what to try. */
int listener_open(const struct endpoint *endpoint, struct problem *problem);
bool listener_allows(const struct networks *allow, const struct sockaddr_storage *peer);

#endif
