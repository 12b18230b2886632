#include "util/thread.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "util/macros.h"

/* Like memory, threads and latches are taken at start-up and nothing works without them. */
static void give_up(const char *what, int error)
{
    fprintf(stderr, "batterytop: cannot create a %s: %s\n", what, strerror(error));
    abort();
}

pthread_t thread_start(const char *name, void *(*run)(void *), void *argument)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_t thread;
    const int error = pthread_create(&thread, NULL, run, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (error != 0) {
        give_up("thread", error);
    }
    pthread_setname_np(thread, name);
    return thread;
}

int latch_new(void)
{
    const int latch = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (latch < 0) {
        give_up("descriptor", errno);
    }
    return latch;
}

void latch_set(int latch)
{
    eventfd_write(latch, 1);
}

void latch_reset(int latch)
{
    eventfd_t count = 0;
    eventfd_read(latch, &count);
}

bool latch_wait(int latch, int64_t duration_ms)
{
    struct pollfd watched = {.fd = latch, .events = POLLIN};
    return poll(&watched, 1, (int)CLAMP(duration_ms, 0, INT32_MAX)) > 0;
}

bool latch_poll(int latch, int fd, int16_t events, int64_t duration_ms)
{
    struct pollfd watched[] = {{.fd = latch, .events = POLLIN}, {.fd = fd, .events = events}};
    return poll(watched, COUNT_OF(watched), (int)CLAMP(duration_ms, 0, INT32_MAX)) > 0 &&
           watched[0].revents == 0;
}

void latch_free(int latch)
{
    close(latch);
}
