/* The slave on real loopback sockets, with libmodbus as the client where the traffic is sane. */
#include "support/test.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <modbus.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "slave/slave.h"
#include "support/plant.h"
#include "util/mem.h"
#include "util/text.h"
#include "util/thread.h"

struct rig {
    struct site_config sites[2];
    struct config config;
    /* Bound, but not listening: this keeps a site's port from others and lets the slave have it. */
    int holders[2];
    struct live *live;
    struct slave *slave;
    struct rlimit files;
};

/* Cell 17's voltage on unit 102, which is 11020 mV. */
static const uint8_t request[] = {0, 7, 0, 0, 0, 6, 102, 3, 0x06, 0xA5, 0, 1};
static const uint8_t reply[] = {0, 7, 0, 0, 0, 5, 102, 3, 2, 0x2B, 0x0C};

static int hold_port(struct endpoint *endpoint)
{
    const int fd = socket(AF_INET, SOCK_STREAM, 0);
    struct sockaddr_in *address = (struct sockaddr_in *)&endpoint->address;
    *address = (struct sockaddr_in){AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    endpoint->length = sizeof *address;
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    assert_int_equal(bind(fd, (struct sockaddr *)address, endpoint->length), 0);
    assert_int_equal(getsockname(fd, (struct sockaddr *)address, &endpoint->length), 0);
    text_format(endpoint->text, ID_SIZE, "127.0.0.1:%u", ntohs(address->sin_port));
    return fd;
}

static void limit_files(const struct rig *rig, rlim_t count)
{
    assert_int_equal(setrlimit(RLIMIT_NOFILE, &(struct rlimit){count, rig->files.rlim_max}), 0);
}

static int setup(void **state)
{
    void *built;
    plant_setup(&built);
    struct snapshot *plant = built;
    plant->now_ms = clock_now_ms();
    plant_add_hall(plant);
    plant->model.devices[0].stale_after_ms = 3600000;
    model_add_site(&plant->model);

    struct rig *rig = mem_new(1, sizeof *rig);
    rig->live = live_new(&plant->model);
    plant_teardown(&built);
    rig->config = (struct config){.sites = rig->sites, .site_count = 2};
    rig->holders[0] = hold_port(&rig->sites[0].listen);
    rig->holders[1] = hold_port(&rig->sites[1].listen);
    getrlimit(RLIMIT_NOFILE, &rig->files);
    *state = rig;
    return 0;
}

static int teardown(void **state)
{
    struct rig *rig = *state;
    setrlimit(RLIMIT_NOFILE, &rig->files);
    if (rig->slave != NULL) {
        slave_stop(rig->slave);
    }
    close(rig->holders[0]);
    close(rig->holders[1]);
    live_free(rig->live);
    free(rig);
    return 0;
}

static struct rig *start(void **state)
{
    struct rig *rig = *state;
    rig->slave = slave_start(&rig->config, rig->live);
    return rig;
}

static struct serving serving(const struct rig *rig, uint16_t site)
{
    const struct serving copy = live_lock(rig->live)->model.sites[site].serving;
    live_unlock(rig->live);
    return copy;
}

static int new_socket(void)
{
    const int fd = socket(AF_INET, SOCK_STREAM, 0);
    const struct timeval limit = {.tv_sec = WAIT_LIMIT_MS / 1000};
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    return fd;
}

static int connect_to(const struct rig *rig, uint16_t site, int fd)
{
    const struct endpoint *endpoint = &rig->sites[site].listen;
    assert_int_equal(connect(fd, (const struct sockaddr *)&endpoint->address, endpoint->length), 0);
    return fd;
}

static int dial(const struct rig *rig)
{
    return connect_to(rig, 0, new_socket());
}

static modbus_t *open_master(const struct rig *rig, uint16_t site)
{
    modbus_t *master = modbus_new_tcp("127.0.0.1", 0);
    modbus_set_socket(master, connect_to(rig, site, new_socket()));
    modbus_set_response_timeout(master, WAIT_LIMIT_MS / 1000, 0);
    modbus_set_slave(master, 102);
    return master;
}

static void close_master(modbus_t *master)
{
    modbus_close(master);
    modbus_free(master);
}

static int32_t read_voltage(modbus_t *master)
{
    uint16_t voltage_mv;
    return modbus_read_registers(master, 1701, 1, &voltage_mv) == 1 ? voltage_mv : -1;
}

static void put(int fd, const void *bytes, size_t length)
{
    assert_int_equal(send(fd, bytes, length, MSG_NOSIGNAL), length);
}

static void expect_reply(int fd)
{
    uint8_t got[sizeof reply];
    assert_int_equal(recv(fd, got, sizeof got, MSG_WAITALL), sizeof got);
    assert_memory_equal(got, reply, sizeof reply);
}

static void expect_service(int fd)
{
    put(fd, request, sizeof request);
    expect_reply(fd);
}

static void expect_closed(int fd)
{
    uint8_t byte;
    const ssize_t got = recv(fd, &byte, 1, 0);
    assert_true(got == 0 || (got < 0 && errno == ECONNRESET));
}

/* Asks for far more than the sockets' buffers hold. Request n has the transaction n. */
static void flood(int fd, uint16_t count)
{
    uint8_t(*requests)[12] = mem_new(count, sizeof *requests);
    for (uint16_t i = 0; i < count; i++) {
        memcpy(requests[i], (uint8_t[]){0, 0, 0, 0, 0, 6, 102, 3, 0x06, 0xA5, 0, 125}, 12);
        wire_put16(requests[i], i);
    }
    put(fd, requests, count * sizeof *requests);
    free(requests);
}

static void both_functions_read_and_nothing_writes(void **state)
{
    modbus_t *master = open_master(start(state), 0);
    uint16_t holding[125];
    uint16_t input[125];
    assert_int_equal(modbus_read_registers(master, 0, 125, holding), 125);
    assert_int_equal(modbus_read_input_registers(master, 0, 125, input), 125);
    assert_memory_equal(holding, input, 15 * sizeof *input);
    assert_int_equal(holding[3], 52890);
    assert_int_equal(input[101], 13271);

    assert_int_equal(modbus_write_register(master, 1701, 5), -1);
    assert_int_equal(errno, EMBXILFUN);
    assert_int_equal(modbus_write_registers(master, 1701, 123, holding), -1);
    assert_int_equal(errno, EMBXILFUN);
    assert_int_equal(modbus_read_registers(master, 55000, 1, holding), -1);
    assert_int_equal(errno, EMBXILADD);
    assert_int_equal(read_voltage(master), 11020);
    modbus_set_slave(master, 103);
    assert_int_equal(read_voltage(master), -1);
    assert_int_equal(errno, EMBXGTAR);
    modbus_set_slave(master, 200);
    assert_int_equal(read_voltage(master), -1);
    assert_int_equal(errno, EMBXGPATH);
    close_master(master);
}

static void each_site_has_its_own_map_and_count(void **state)
{
    struct rig *rig = start(state);
    assert_true(serving(rig, 1).is_listening);
    assert_string_equal(serving(rig, 1).address, rig->sites[1].listen.text);
    modbus_t *master = open_master(rig, 1);
    assert_int_equal(read_voltage(master), 0);
    assert_int_equal(serving(rig, 0).clients, 0);
    assert_int_equal(serving(rig, 1).clients, 1);
    close_master(master);
    WAIT_UNTIL(serving(rig, 1).clients == 0);
}

/* Returns the master if both copies of the changing voltage agreed in every read. */
static void *read_often(void *master)
{
    for (size_t i = 0; i < 200; i++) {
        uint16_t cell[12];
        if (modbus_read_registers(master, 1700, 12, cell) != 12 || cell[1] != cell[11] ||
            cell[1] < 11020) {
            return NULL;
        }
    }
    return master;
}

static void many_clients_read_while_values_change(void **state)
{
    struct rig *rig = start(state);
    modbus_t *masters[16];
    pthread_t threads[COUNT_OF(masters)];
    for (size_t i = 0; i < COUNT_OF(masters); i++) {
        masters[i] = open_master(rig, 0);
        threads[i] = thread_start("master", read_often, masters[i]);
    }
    for (size_t i = 0; i < COUNT_OF(masters); i++) {
        for (size_t step = 0; step < 100; step++) {
            live_lock(rig->live)->model.devices[0].strings[1].cells[16].values[CELL_VOLTAGE_MV]++;
            live_unlock(rig->live);
        }
        void *result;
        pthread_join(threads[i], &result);
        assert_non_null(result);
        assert_int_equal(read_voltage(masters[i]), 11020 + 100 * (i + 1));
        close_master(masters[i]);
    }
}

static void a_frame_may_come_a_byte_at_a_time(void **state)
{
    struct rig *rig = start(state);
    const int slow = dial(rig);
    const int other = dial(rig);
    for (size_t i = 0; i < sizeof request; i++) {
        expect_service(other);
        put(slow, &request[i], 1);
    }
    expect_reply(slow);
    close(slow);
    close(other);
}

static void frames_sent_at_once_are_answered_before_the_end_or_garbage(void **state)
{
    struct rig *rig = start(state);
    uint8_t requests[51][sizeof request];
    for (size_t i = 0; i < 50; i++) {
        memcpy(requests[i], request, sizeof request);
    }
    memset(requests[50], 'x', sizeof request);
    for (size_t garbage = 0; garbage <= 1; garbage++) {
        const int fd = dial(rig);
        put(fd, requests, (50 + garbage) * sizeof request);
        if (garbage == 0) {
            shutdown(fd, SHUT_WR);
        }
        for (size_t i = 0; i < 50; i++) {
            expect_reply(fd);
        }
        expect_closed(fd);
        close(fd);
    }
}

static void a_client_that_reads_late_delays_nobody_and_loses_nothing(void **state)
{
    struct rig *rig = start(state);
    const int late = dial(rig);
    const int other = dial(rig);
    flood(late, 2000);
    /* Each of these gives the other client a turn, until its buffers are full. */
    for (size_t i = 0; i < 400; i++) {
        expect_service(other);
    }
    for (uint16_t i = 0; i < 2000; i++) {
        uint8_t got[259];
        assert_int_equal(recv(late, got, sizeof got, MSG_WAITALL), sizeof got);
        assert_int_equal(wire_get16(got), i);
        assert_int_equal(wire_get16(&got[9]), 11020);
        assert_int_equal(wire_get16(&got[9 + 2 * 100]), 13288);
    }
    close(late);
    close(other);
}

static void a_pile_of_useless_clients_loses_its_idlest(void **state)
{
    int pile[600];
    limit_files(*state, 2048);
    struct rig *rig = start(state);
    modbus_t *steady = open_master(rig, 0);
    for (size_t i = 0; i < COUNT_OF(pile); i++) {
        /* Out of the way of libmodbus, which needs low descriptors. */
        const int fd = dial(rig);
        pile[i] = fcntl(fd, F_DUPFD, FD_SETSIZE);
        close(fd);
        if (i % 50 == 49) {
            flood(pile[i], 1000);
        } else if (i % 2 == 1) {
            put(pile[i], request, 7);
        }
        assert_int_equal(read_voltage(steady), 11020);
    }
    modbus_t *newcomer = open_master(rig, 0);
    assert_int_equal(read_voltage(newcomer), 11020);
    assert_int_equal(read_voltage(steady), 11020);
    assert_int_equal(serving(rig, 0).clients, 512);
    expect_closed(pile[0]);
    expect_closed(pile[1]);
    expect_service(pile[598]);

    close_master(steady);
    close_master(newcomer);
    for (size_t i = 0; i < COUNT_OF(pile); i++) {
        close(pile[i]);
    }
    WAIT_UNTIL(serving(rig, 0).clients == 0);
}

static void a_low_file_limit_lowers_the_cap(void **state)
{
    int clients[64];
    /* The rest of the program, with its attached consoles, is left 160. */
    limit_files(*state, 192);
    struct rig *rig = start(state);
    limit_files(rig, rig->files.rlim_cur);
    for (size_t i = 0; i < COUNT_OF(clients); i++) {
        clients[i] = dial(rig);
        expect_service(clients[i]);
    }
    assert_in_range(serving(rig, 0).clients, 16, 32);
    expect_closed(clients[0]);
    for (size_t i = 0; i < COUNT_OF(clients); i++) {
        close(clients[i]);
    }
}

static void use_up_descriptors(const struct rig *rig)
{
    const int lowest_free = dup(rig->holders[0]);
    close(lowest_free);
    limit_files(rig, (rlim_t)lowest_free);
}

static void without_descriptors_it_rests_and_then_makes_room(void **state)
{
    struct rig *rig = start(state);
    const int first = new_socket();
    const int second = new_socket();
    use_up_descriptors(rig);
    put(connect_to(rig, 0, first), request, sizeof request);
    /* A thread that spun would use all the processor time that it could get. */
    const clock_t before = clock();
    assert_int_equal(poll(&(struct pollfd){.fd = first, .events = POLLIN}, 1, 300), 0);
    assert_true(clock() - before < CLOCKS_PER_SEC / 20);
    limit_files(rig, rig->files.rlim_cur);
    expect_reply(first);

    use_up_descriptors(rig);
    expect_service(connect_to(rig, 0, second));
    expect_closed(first);
    close(first);
    close(second);
}

static void allow_turns_others_away(void **state)
{
    struct rig *rig = *state;
    rig->sites[0].allow = (struct networks){{{{[10] = 0xFF, 0xFF, 127, 0, 0, 2}, 128}}, 1};
    start(state);
    const int stranger = dial(rig);
    expect_closed(stranger);

    const int friend = new_socket();
    const struct sockaddr_in from = {AF_INET, .sin_addr.s_addr = inet_addr("127.0.0.2")};
    assert_int_equal(bind(friend, (const struct sockaddr *)&from, sizeof from), 0);
    expect_service(connect_to(rig, 0, friend));
    assert_int_equal(serving(rig, 0).clients, 1);
    close(stranger);
    close(friend);
}

static void a_taken_port_is_explained_and_taken_once_free(void **state)
{
    struct rig *rig = *state;
    rig->sites[1].listen = (struct endpoint){0};
    assert_int_equal(listen(rig->holders[0], 1), 0);
    start(state);
    const struct serving taken = serving(rig, 0);
    assert_false(taken.is_listening);
    assert_contains(taken.problem.what, rig->sites[0].listen.text);
    assert_contains(taken.problem.what, "already in use");
    assert_contains(taken.problem.advice, "`listen`");
    const struct serving off = serving(rig, 1);
    assert_false(off.is_listening || problem_is_set(&off.problem));

    shutdown(rig->holders[0], SHUT_RDWR);
    WAIT_UNTIL(serving(rig, 0).is_listening);
    assert_string_equal(serving(rig, 0).problem.what, "");
    modbus_t *master = open_master(rig, 0);
    assert_int_equal(read_voltage(master), 11020);
    close_master(master);
}

static void stopping_closes_clients_and_frees_the_port_at_once(void **state)
{
    struct rig *rig = start(state);
    const int fd = dial(rig);
    expect_service(fd);
    slave_stop(rig->slave);
    rig->slave = NULL;
    expect_closed(fd);
    assert_false(serving(rig, 0).is_listening);
    assert_int_equal(serving(rig, 0).clients, 0);
    assert_true(serving(start(state), 0).is_listening);
    close(fd);
}

#define RIG_TEST(name) cmocka_unit_test_setup_teardown(name, setup, teardown)

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(both_functions_read_and_nothing_writes),
        RIG_TEST(each_site_has_its_own_map_and_count),
        RIG_TEST(many_clients_read_while_values_change),
        RIG_TEST(a_frame_may_come_a_byte_at_a_time),
        RIG_TEST(frames_sent_at_once_are_answered_before_the_end_or_garbage),
        RIG_TEST(a_client_that_reads_late_delays_nobody_and_loses_nothing),
        RIG_TEST(a_pile_of_useless_clients_loses_its_idlest),
        RIG_TEST(a_low_file_limit_lowers_the_cap),
        RIG_TEST(without_descriptors_it_rests_and_then_makes_room),
        RIG_TEST(allow_turns_others_away),
        RIG_TEST(a_taken_port_is_explained_and_taken_once_free),
        RIG_TEST(stopping_closes_clients_and_frees_the_port_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
