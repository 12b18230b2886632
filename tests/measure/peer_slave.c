/* The Modbus TCP servers that tests/bench sets beside the slave. Each prints its port.
 *
 *     peer_slave epoll      a canned reply of 125 registers to whatever comes: the ceiling
 *     peer_slave select     libmodbus's own way to serve several clients */
#include <modbus.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <unistd.h>

#include "sim/frame.h"
#include "sim/port.h"
#include "util/macros.h"

static void watch(int epoll, int fd)
{
    epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &(struct epoll_event){EPOLLIN, .data.fd = fd});
}

static void respond_barely(int listener)
{
    const struct sim_request asked = {.function = MODBUS_FC_READ_HOLDING_REGISTERS,
                                      .count = SIM_MAX_WORDS};
    const struct sim_frame reply =
        sim_frame_reply(false, 0, &asked, SIM_DONE, (const uint16_t[SIM_MAX_WORDS]){0});
    const int epoll = epoll_create1(0);
    watch(epoll, listener);
    struct epoll_event events[64];
    for (int count; (count = epoll_wait(epoll, events, COUNT_OF(events), -1)) >= 0;) {
        for (int i = 0; i < count; i++) {
            const int fd = events[i].data.fd;
            uint8_t request[SIM_FRAME_SIZE];
            if (fd == listener) {
                watch(epoll, sim_accept(listener));
            } else if (recv(fd, request, sizeof request, 0) <= 0 ||
                       send(fd, reply.bytes, reply.length, MSG_NOSIGNAL) < 0) {
                close(fd);
            }
        }
    }
}

static bool reply_to(modbus_t *modbus, int fd, modbus_mapping_t *mapping)
{
    uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
    modbus_set_socket(modbus, fd);
    const int length = modbus_receive(modbus, request);
    return length > 0 && modbus_reply(modbus, request, length, mapping) > 0;
}

static void serve_by_libmodbus(int listener)
{
    modbus_t *modbus = modbus_new_tcp("127.0.0.1", 0);
    modbus_mapping_t *mapping = modbus_mapping_new(0, 0, UINT16_MAX, 0);
    fd_set all;
    FD_ZERO(&all);
    FD_SET(listener, &all);
    int top = listener;
    for (fd_set ready = all; select(top + 1, &ready, NULL, NULL, NULL) >= 0; ready = all) {
        const int client = FD_ISSET(listener, &ready) ? sim_accept(listener) : -1;
        if (client >= 0) {
            FD_SET(client, &all);
            top = MAX(top, client);
        }
        for (int fd = listener + 1; fd <= top; fd++) {
            if (FD_ISSET(fd, &ready) && !reply_to(modbus, fd, mapping)) {
                FD_CLR(fd, &all);
                close(fd);
            }
        }
    }
    modbus_mapping_free(mapping);
    modbus_free(modbus);
}

int main(int count, char **arguments)
{
    struct problem problem = {.what = "usage: peer_slave epoll | select"};
    uint16_t port = 0;
    const int listener = count == 2 ? sim_listen(&port, &problem) : -1;
    if (listener < 0) {
        fprintf(stderr, "%s\n", problem.what);
        return EXIT_FAILURE;
    }
    printf("%u\n", port);
    fflush(stdout);
    (strcmp(arguments[1], "epoll") == 0 ? respond_barely : serve_by_libmodbus)(listener);
    perror("peer_slave");
    return EXIT_FAILURE;
}
