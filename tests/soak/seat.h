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
/* Takes what it drew. Fails if the console has ended. */
void seat_watch(struct seat *seat);
/* The same, and may press a key or resize the window. */
void seat_step(struct seat *seat, uint64_t *key);
/* Back to the overview, at the first size. */
void seat_go_home(struct seat *seat);
/* By SIGTERM, or by SIGKILL, which leaves the service to notice. */
void seat_close(struct seat *seat, int signal_number);

#endif
