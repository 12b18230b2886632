/* A real console on a pty, with someone pressing keys at random. */
#ifndef SOAK_SEAT_H
#define SOAK_SEAT_H

#include <stdint.h>
#include <sys/types.h>

/* Zeroed is empty. */
struct seat {
    pid_t pid;
    int terminal;
    uint64_t drawn_bytes;
};

void seat_open(struct seat *seat);
/* Takes what it drew, and may press a key or resize the window. Fails if the console has ended. */
void seat_step(struct seat *seat, uint64_t *key);
/* By SIGTERM, or by SIGKILL, which leaves the service to notice. */
void seat_close(struct seat *seat, int signal_number);

#endif
