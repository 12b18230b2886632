/* Keeps one read of 125 registers under way on each connection to a Modbus TCP server, for
 * tests/bench. Prints the replies a second and their 99th percentile in microseconds. Anything but
 * a whole reply is a failure. Usage: slave_load PORT CONNECTIONS UNIT ADDRESS MILLISECONDS */
#include <arpa/inet.h>
#include <inttypes.h>
#include <modbus.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "util/clock.h"
#include "util/macros.h"
#include "util/mem.h"
#include "util/wire.h"

enum {
    REQUEST_SIZE = 12,
    FUNCTION_AT = 7,
    REPLY_SIZE = 9 + 2 * MODBUS_MAX_READ_REGISTERS,
    MAX_CONNECTIONS = 64,
    /* Slower replies count as this slow. */
    SLOWEST_US = 1000000
};

struct connection {
    int fd;
    int64_t asked_us;
};

struct load {
    int epoll;
    uint8_t request[REQUEST_SIZE];
    struct connection connections[MAX_CONNECTIONS];
    /* By the microseconds that they took. */
    uint32_t replies[SLOWEST_US + 1];
    int64_t total;
};

static bool ask(const struct load *load, struct connection *connection)
{
    connection->asked_us = clock_now_us();
    return send(connection->fd, load->request, REQUEST_SIZE, MSG_NOSIGNAL) == REQUEST_SIZE;
}

static bool join(const struct load *load, struct connection *connection, uint16_t port)
{
    const struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    struct epoll_event event = {EPOLLIN, .data.ptr = connection};
    connection->fd = socket(AF_INET, SOCK_STREAM, 0);
    return connect(connection->fd, (const struct sockaddr *)&address, sizeof address) == 0 &&
           epoll_ctl(load->epoll, EPOLL_CTL_ADD, connection->fd, &event) == 0 &&
           ask(load, connection);
}

static bool take_replies(struct load *load)
{
    struct epoll_event events[MAX_CONNECTIONS];
    const int count = epoll_wait(load->epoll, events, MAX_CONNECTIONS, SLOWEST_US / 1000);
    for (int i = 0; i < count; i++) {
        struct connection *connection = events[i].data.ptr;
        uint8_t reply[REPLY_SIZE];
        if (recv(connection->fd, reply, sizeof reply, 0) != REPLY_SIZE ||
            reply[FUNCTION_AT] != MODBUS_FC_READ_HOLDING_REGISTERS) {
            return false;
        }
        const int64_t took_us = clock_now_us() - connection->asked_us;
        load->replies[MIN(took_us, SLOWEST_US)]++;
        load->total++;
        if (!ask(load, connection)) {
            return false;
        }
    }
    return count > 0;
}

static int32_t p99_us(const struct load *load)
{
    int32_t took_us = 0;
    for (int64_t quicker = load->replies[0]; quicker * 100 < load->total * 99;) {
        quicker += load->replies[++took_us];
    }
    return took_us;
}

static uint16_t number_of(const char *text)
{
    return (uint16_t)strtol(text, NULL, 10);
}

int main(int count, char **arguments)
{
    if (count != 6 || number_of(arguments[2]) > MAX_CONNECTIONS) {
        fputs("usage: slave_load PORT CONNECTIONS UNIT ADDRESS MILLISECONDS\n", stderr);
        return EXIT_FAILURE;
    }
    struct load *load = mem_new(1, sizeof *load);
    load->epoll = epoll_create1(0);
    wire_put16(&load->request[4], 6);
    load->request[6] = (uint8_t)number_of(arguments[3]);
    load->request[FUNCTION_AT] = MODBUS_FC_READ_HOLDING_REGISTERS;
    wire_put16(&load->request[8], number_of(arguments[4]));
    wire_put16(&load->request[10], MODBUS_MAX_READ_REGISTERS);

    bool is_well = true;
    for (uint16_t i = 0; is_well && i < number_of(arguments[2]); i++) {
        is_well = join(load, &load->connections[i], number_of(arguments[1]));
    }
    const int64_t start_us = clock_now_us();
    const int64_t end_us = start_us + INT64_C(1000) * number_of(arguments[5]);
    while (is_well && clock_now_us() < end_us) {
        is_well = take_replies(load);
    }
    if (is_well) {
        printf("%" PRId64 " %" PRId32 "\n", load->total * 1000000 / (clock_now_us() - start_us),
               p99_us(load));
    } else {
        fputs("slave_load: the server did not answer with 125 registers\n", stderr);
    }
    free(load);
    return is_well ? EXIT_SUCCESS : EXIT_FAILURE;
}
