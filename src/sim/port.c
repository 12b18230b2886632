#include "sim/port.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "util/text.h"

int sim_listen(uint16_t *port, struct problem *problem)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t length = sizeof address;
    const int listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener >= 0 && bind(listener, (struct sockaddr *)&address, length) == 0 &&
        listen(listener, SOMAXCONN) == 0 &&
        getsockname(listener, (struct sockaddr *)&address, &length) == 0) {
        *port = ntohs(address.sin_port);
        return listener;
    }
    problem_set(problem, "check that the loopback interface is up",
                "a simulator cannot listen on 127.0.0.1: %s", strerror(errno));
    if (listener >= 0) {
        close(listener);
    }
    return -1;
}

int sim_accept(int listener)
{
    const int client = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (client >= 0) {
        const int on = 1;
        setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    }
    return client;
}

static bool open_raw(struct sim_pty *pty, char name[PATH_MAX])
{
    const int flags = O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC;
    pty->master = posix_openpt(flags);
    if (pty->master < 0 || grantpt(pty->master) != 0 || unlockpt(pty->master) != 0 ||
        ptsname_r(pty->master, name, PATH_MAX) != 0) {
        return false;
    }
    pty->slave = open(name, flags);
    struct termios settings;
    if (pty->slave < 0 || tcgetattr(pty->slave, &settings) != 0) {
        return false;
    }
    cfmakeraw(&settings);
    return tcsetattr(pty->slave, TCSANOW, &settings) == 0;
}

bool sim_pty_open(struct sim_pty *pty, const char *path, struct problem *problem)
{
    char name[PATH_MAX];
    char staged[PATH_MAX];
    text_format(staged, sizeof staged, "%s.new", path);
    *pty = (struct sim_pty){-1, -1};
    if (open_raw(pty, name) && symlink(name, staged) == 0 && rename(staged, path) == 0) {
        return true;
    }
    problem_set(problem, "check that /dev/pts is mounted", "a simulator cannot make the pty %s: %s",
                path, strerror(errno));
    sim_pty_close(pty);
    return false;
}

void sim_pty_close(const struct sim_pty *pty)
{
    if (pty->slave >= 0) {
        close(pty->slave);
    }
    if (pty->master >= 0) {
        close(pty->master);
    }
}
