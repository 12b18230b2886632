/* A floating battery behind a simulated device that answers at an exact pace, for tests/bench.
 *
 *     paced_device bmgw STRINGS     strings of 120 cells on TCP; an answer takes 2 ms
 *     paced_device libat PTY        16 modules of 18 cells, with the wire time of 115200 baud
 *
 * Prints the value for `connect`, and then "swept MICROSECONDS" at its last cell or module.
 * The input line "STRING BITS LAG_US" sets that string's alarm word so long after it is next read,
 * and is answered by "set MICROSECONDS". Times are monotonic. It ends when its input does. */
#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

#include "sim/frame.h"
#include "sim/port.h"
#include "sim/random.h"
#include "util/clock.h"
#include "util/macros.h"

enum {
    ANSWER_US = 2000,
    BAUD = 115200,
    BITS_A_BYTE = 10,
    GATEWAY_CELLS = 120,
    STRING_UNITS = 100,
    STRING_ALARM = 9,
    MODULES = 16,
    MODULE_CELLS = 18,
    PAGE_SELECT = 129,
    /* How often the device measures anew. */
    MEASURE_US = 500000
};

struct change {
    /* From 1; 0 if none is waiting. */
    uint16_t string;
    uint16_t bits;
    int64_t lag_us;
    /* NEVER until the word has been read. */
    int64_t due_us;
};

struct server {
    struct sim_device *device;
    bool is_rtu;
    int listener;
    int line;
    struct sim_frame input;
    struct change change;
};

/* Each place has a value of its own, and each measurement noise on top. */
static int32_t measured(uint64_t place, int64_t now_us, int32_t spread, int32_t noise)
{
    const uint64_t moment = (uint64_t)(now_us / MEASURE_US);
    return sim_random(place, -spread, spread) + sim_random(moment << 20 | place, -noise, noise);
}

static void measure(const struct server *server, uint16_t s, int64_t now_us)
{
    struct sim_string *string = &server->device->strings[s];
    uint64_t place = (uint64_t)s << 12;
    string->current_ma = 300 + measured(place++, now_us, 50, 20);
    string->ambient_dc = 225 + measured(place++, now_us, 5, 1);
    string->humidity_permille = 410 + measured(place++, now_us, 20, 2);
    string->soc_permille = 1000;
    for (uint16_t c = 0; c < string->cell_count; c++) {
        string->cells[c] = (struct sim_cell){
            .voltage_mv = (server->is_rtu ? 3350 : 2260) + measured(place, now_us, 12, 2),
            .resistance_uohm = 600 + measured(place + 1, now_us, 30, 0),
            .temperature_dc = 235 + measured(place + 2, now_us, 6, 1),
            .soc_pct = 100,
            .soh_pct = 98,
            .remaining_dh = 80};
        place += 3;
    }
}

static bool covers(const struct sim_request *request, int32_t address)
{
    return request->address <= address && address < request->address + request->count;
}

static bool ends_sweep(const struct server *server, const struct sim_request *request)
{
    return server->is_rtu ? request->address == PAGE_SELECT && request->value == MODULES - 1
                          : request->unit == STRING_UNITS + server->device->string_count &&
                                covers(request, 100 * GATEWAY_CELLS + 1);
}

static void follow_change(struct server *server, const struct sim_request *request, int64_t now_us)
{
    struct change *change = &server->change;
    if (change->due_us != NEVER && now_us >= change->due_us) {
        server->device->strings[change->string - 1].alarm_bits = change->bits;
        printf("set %" PRId64 "\n", change->due_us);
        *change = (struct change){0};
    } else if (change->string != 0 && change->due_us == NEVER &&
               request->unit == STRING_UNITS + change->string && covers(request, STRING_ALARM)) {
        change->due_us = now_us + change->lag_us;
    }
}

static bool answer(struct server *server, const struct sim_request *request, uint16_t transaction,
                   size_t request_length)
{
    const int64_t now_us = clock_now_us();
    follow_change(server, request, now_us);
    const uint16_t s = (uint16_t)((request->unit - 1) % STRING_UNITS);
    if (s < server->device->string_count) {
        measure(server, s, now_us);
    }
    if (ends_sweep(server, request)) {
        printf("swept %" PRId64 "\n", now_us);
    }
    uint16_t words[SIM_MAX_WORDS];
    const uint8_t outcome = sim_device_serve(server->device, request, words);
    const struct sim_frame reply =
        sim_frame_reply(server->is_rtu, transaction, request, outcome, words);
    const int64_t wire_us = (int64_t)(request_length + reply.length) * BITS_A_BYTE * 1000000 / BAUD;
    const int64_t due_us = now_us + (server->is_rtu ? wire_us : ANSWER_US);
    const struct timespec due = {due_us / 1000000, due_us % 1000000 * 1000};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
    return outcome == SIM_SILENCE || write(server->line, reply.bytes, reply.length) > 0;
}

/* False once the client has gone. */
static bool receive(struct server *server)
{
    struct sim_frame *input = &server->input;
    const ssize_t got =
        read(server->line, &input->bytes[input->length], SIM_FRAME_SIZE - input->length);
    input->length += (size_t)MAX(got, 0);
    const size_t length = input->length;
    struct sim_request request;
    uint16_t transaction;
    return got > 0 &&
           (sim_frame_take(input, server->is_rtu, &request, &transaction) != SIM_PARSED_REQUEST ||
            answer(server, &request, transaction, length));
}

/* False at the end of the input. */
static bool take_change(struct server *server)
{
    char line[64];
    char *at = fgets(line, sizeof line, stdin);
    if (at == NULL) {
        return false;
    }
    const long string = strtol(at, &at, 10);
    server->change.string = (uint16_t)CLAMP(string, 1, server->device->string_count);
    server->change.bits = (uint16_t)strtol(at, &at, 10);
    server->change.lag_us = strtol(at, &at, 10);
    return true;
}

static void serve(struct server *server)
{
    for (;;) {
        struct pollfd watched[] = {
            {STDIN_FILENO, POLLIN, 0},
            {server->line >= 0 ? server->line : server->listener, POLLIN, 0}};
        poll(watched, COUNT_OF(watched), -1);
        if (watched[0].revents != 0) {
            if (!take_change(server)) {
                return;
            }
        } else if (server->line < 0) {
            server->line = sim_accept(server->listener);
        } else if (!receive(server)) {
            close(server->line);
            server->line = -1;
        }
    }
}

static bool open_gateway(struct server *server, uint16_t strings, struct problem *problem)
{
    uint16_t port = 0;
    *server = (struct server){sim_device_new(&sim_bmgw, 0, strings, GATEWAY_CELLS),
                              .listener = sim_listen(&port, problem), .line = -1};
    for (uint16_t s = 0; s < strings; s++) {
        server->device->strings[s].ups = (uint16_t)(s + 1);
    }
    return server->listener >= 0 && printf("tcp://127.0.0.1:%u\n", port) > 0;
}

static bool open_libat(struct server *server, const char *path, struct problem *problem)
{
    struct sim_pty pty;
    const bool is_open = sim_pty_open(&pty, path, problem);
    *server = (struct server){sim_device_new(&sim_libat, 1, 1, MODULES * MODULE_CELLS),
                              .is_rtu = true, .listener = -1, .line = pty.master};
    server->device->cells_per_module = MODULE_CELLS;
    server->device->sensors_per_module = 5;
    return is_open && puts(path) >= 0;
}

int main(int count, char **arguments)
{
    if (count != 3) {
        fputs("usage: paced_device bmgw STRINGS | libat PTY\n", stderr);
        return EXIT_FAILURE;
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    /* By default the kernel may add 50 µs to each sleep. */
    prctl(PR_SET_TIMERSLACK, 1);
    struct server server;
    struct problem problem = {0};
    const bool is_open =
        strcmp(arguments[1], "libat") == 0
            ? open_libat(&server, arguments[2], &problem)
            : open_gateway(&server, (uint16_t)strtol(arguments[2], NULL, 10), &problem);
    if (is_open) {
        serve(&server);
    } else {
        fprintf(stderr, "%s\n", problem.what);
    }
    sim_device_free(server.device);
    return is_open ? EXIT_SUCCESS : EXIT_FAILURE;
}
