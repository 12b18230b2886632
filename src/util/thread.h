/* Background threads, and the latch that tells them to stop. */
#ifndef UTIL_THREAD_H
#define UTIL_THREAD_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

/* Starts a thread with every signal blocked, so that signals reach the main thread alone and a
 * write to a closed socket fails instead of raising SIGPIPE. `name` has at most 15 bytes. */
pthread_t thread_start(const char *name, void *(*run)(void *), void *argument);

/* A latch is a descriptor that is readable from `latch_set` on, so it fits in any poll(). */
int latch_new(void);
void latch_set(int latch);
void latch_reset(int latch);
/* Waits up to `duration_ms`; true once the latch is set. */
bool latch_wait(int latch, int64_t duration_ms);
/* Waits up to `duration_ms` for poll() events on `fd`; false if none came, or the latch is set. */
bool latch_poll(int latch, int fd, int16_t events, int64_t duration_ms);
void latch_free(int latch);

#endif
