#include "soak/seat.h"

#include <fcntl.h>
#include <pty.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "soak/process.h"
#include "support/test.h"

static const struct winsize full_size = {.ws_row = 40, .ws_col = 140};

void seat_open(struct seat *seat)
{
    int slave = -1;
    *seat = (struct seat){0};
    if (openpty(&seat->terminal, &slave, NULL, NULL, &full_size) != 0) {
        soak_fail("cannot open a pty");
    }
    /* An echo of early keys would pass for its first drawing. */
    struct termios modes;
    tcgetattr(slave, &modes);
    modes.c_lflag &= ~(tcflag_t)ECHO;
    tcsetattr(slave, TCSANOW, &modes);
    fcntl(seat->terminal, F_SETFD, FD_CLOEXEC);
    fcntl(seat->terminal, F_SETFL, O_NONBLOCK);
    seat->pid = process_start(slave, NULL, NULL);
    close(slave);
}

void seat_watch(struct seat *seat)
{
    process_check(seat->pid, "a console");
    char bytes[4096];
    for (ssize_t length; (length = read(seat->terminal, bytes, sizeof bytes)) > 0;) {
        seat->drawn_bytes += (uint64_t)length;
    }
}

static void type(const struct seat *seat, char key)
{
    if (write(seat->terminal, &key, 1) < 0) {
        soak_fail("a console takes no keys");
    }
}

void seat_step(struct seat *seat, uint64_t *key)
{
    static const char keys[] = "jjjkhl\r\r\r\x7f\x7f\x7f\t!aLJimtxoSdc-wD?";
    seat_watch(seat);
    const uint32_t roll = draw_below(key, 100);
    if (roll == 0) {
        const struct winsize size = {.ws_row = (uint16_t)(1 + draw_below(key, full_size.ws_row)),
                                     .ws_col = (uint16_t)(1 + draw_below(key, full_size.ws_col))};
        ioctl(seat->terminal, TIOCSWINSZ, &size);
    } else if (roll < 25) {
        type(seat, keys[draw_below(key, sizeof keys - 1)]);
    }
}

void seat_go_home(struct seat *seat)
{
    ioctl(seat->terminal, TIOCSWINSZ, &full_size);
    /* More than there are screens. */
    for (size_t i = 0; i < 20; i++) {
        type(seat, '\x7f');
    }
}

void seat_close(struct seat *seat, int signal_number)
{
    if (seat->pid == 0) {
        return;
    }
    seat_watch(seat);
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
