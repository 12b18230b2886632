#include "soak/seat.h"

#include <fcntl.h>
#include <pty.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "soak/process.h"
#include "support/test.h"

void seat_open(struct seat *seat)
{
    int slave = -1;
    *seat = (struct seat){0};
    if (openpty(&seat->terminal, &slave, NULL, NULL, &(struct winsize){40, 140, 0, 0}) != 0) {
        soak_fail("cannot open a pty");
    }
    fcntl(seat->terminal, F_SETFD, FD_CLOEXEC);
    fcntl(seat->terminal, F_SETFL, O_NONBLOCK);
    seat->pid = process_start(slave, NULL, NULL);
    close(slave);
}

static void drain(struct seat *seat)
{
    char bytes[4096];
    for (ssize_t length; (length = read(seat->terminal, bytes, sizeof bytes)) > 0;) {
        seat->drawn_bytes += (uint64_t)length;
    }
}

void seat_step(struct seat *seat, uint64_t *key)
{
    static const char keys[] = "jjjkhl\r\r\r\x7f\x7f\x7f\t!aLJimtxoSdc-wD?";
    process_check(seat->pid, "a console");
    drain(seat);
    const uint32_t roll = draw_below(key, 100);
    if (roll == 0) {
        const struct winsize size = {.ws_row = (uint16_t)(1 + draw_below(key, 40)),
                                     .ws_col = (uint16_t)(1 + draw_below(key, 140))};
        ioctl(seat->terminal, TIOCSWINSZ, &size);
    } else if (roll < 25 && write(seat->terminal, &keys[draw_below(key, sizeof keys - 1)], 1) < 0) {
        soak_fail("a console takes no keys");
    }
}

void seat_close(struct seat *seat, int signal_number)
{
    if (seat->pid == 0) {
        return;
    }
    process_check(seat->pid, "a console");
    drain(seat);
    kill(seat->pid, signal_number);
    /* Until it has drawn, it may not have its signal handlers. */
    if (signal_number == SIGKILL || seat->drawn_bytes == 0) {
        waitpid(seat->pid, NULL, 0);
    } else {
        process_wait(seat->pid, "a console", 0);
    }
    close(seat->terminal);
    seat->pid = 0;
}
