/* Sends one request on an open port and checks that what comes back answers exactly that. */
#ifndef LINK_EXCHANGE_H
#define LINK_EXCHANGE_H

#include "link/port.h"
#include "link/request.h"

void exchange(struct port *port, const struct request *request, struct reply *reply);

#endif
