/* The far ends that a link can open: a loopback listener or a pty. Neither blocks. */
#ifndef SIM_PORT_H
#define SIM_PORT_H

#include <stdint.h>

#include "util/problem.h"

struct sim_pty {
    int master;
    /* Held open so that the master sees no hang-up between clients. */
    int slave;
};

/* Listens on a free port of 127.0.0.1. Negative on failure. */
int sim_listen(uint16_t *port, struct problem *problem);
/* Negative on failure. */
int sim_accept(int listener);

/* Opens a fresh pty and points the symlink `path` at it, as udev does for a USB adapter. */
bool sim_pty_open(struct sim_pty *pty, const char *path, struct problem *problem);
void sim_pty_close(const struct sim_pty *pty);

#endif
