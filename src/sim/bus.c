#include "sim/bus.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/port.h"
#include "util/clock.h"
#include "util/mem.h"
#include "util/text.h"
#include "util/thread.h"

enum {
    MAX_WAITING = 32,
    /* Half an RTU frame is forgotten after this much silence. */
    RTU_SILENCE_MS = 20,
    /* For a request that had to wait. Replies sent back to back would be too easy to discard. */
    TURNAROUND_MS = 15
};

struct waiting {
    const struct sim_device *device;
    struct sim_delivery delivery;
    size_t sent;
    int64_t due_ms;
};

/* Like many real devices it takes one connection, and a new one replaces the last. */
struct sim_bus {
    struct sim_bus_options options;
    char connect[PATH_MAX];
    pthread_t thread;
    int stop;
    int listener;
    struct sim_pty pty;
    /* The connection or the pty's master; negative while there is neither. */
    int line;
    struct sim_frame input;
    int64_t input_ms;
    /* In the order in which they will be sent. */
    struct waiting waiting[MAX_WAITING];
    size_t waiting_count;

    pthread_mutex_t lock;
    struct sim_faults faults;
    struct sim_device **devices;
    size_t device_count;
};

static bool is_rtu(const struct sim_bus *bus)
{
    return bus->options.transport != TRANSPORT_TCP;
}

/* The new pty comes first, so that the symlink never names one that others may be given. */
static void replug(struct sim_bus *bus)
{
    struct sim_pty fresh;
    struct problem problem;
    if (sim_pty_open(&fresh, bus->connect, &problem)) {
        sim_pty_close(&bus->pty);
        bus->pty = fresh;
        bus->line = fresh.master;
    }
}

/* An RTU device knows nothing of connections: its waiting replies go to whoever comes next. */
static void hang_up(struct sim_bus *bus)
{
    bus->input.length = 0;
    if (bus->options.transport == TRANSPORT_SERIAL) {
        replug(bus);
    } else if (bus->line >= 0) {
        close(bus->line);
        bus->line = -1;
    }
    if (!is_rtu(bus)) {
        bus->waiting_count = 0;
    }
}

/* What the other end has no room for is lost, as on a wire. */
static bool transmit(const struct sim_bus *bus, const uint8_t *bytes, size_t length)
{
    return bus->line >= 0 && write(bus->line, bytes, length) == (ssize_t)length;
}

/* A device answers in order, so a late reply holds up its own later ones. Other devices on the
 * line do not wait for it, unless it has begun to speak. */
static void enqueue(struct sim_bus *bus, const struct sim_device *device,
                    const struct sim_delivery *delivery)
{
    if (bus->waiting_count == MAX_WAITING) {
        return;
    }
    struct waiting reply = {device, *delivery, 0, clock_now_ms() + delivery->delay_ms};
    size_t at = 0;
    for (size_t i = 0; i < bus->waiting_count; i++) {
        const struct waiting *other = &bus->waiting[i];
        if (other->device == device) {
            reply.due_ms = MAX(reply.due_ms, other->due_ms + TURNAROUND_MS);
        }
        if (other->sent > 0 || other->due_ms <= reply.due_ms) {
            at = i + 1;
        }
    }
    memmove(&bus->waiting[at + 1], &bus->waiting[at], (bus->waiting_count++ - at) * sizeof reply);
    bus->waiting[at] = reply;
}

static void send_due(struct sim_bus *bus)
{
    struct waiting *next = &bus->waiting[0];
    while (bus->waiting_count > 0 && next->due_ms <= clock_now_ms()) {
        const struct sim_frame *frame = &next->delivery.frame;
        const size_t length = MIN(next->delivery.piece, frame->length - next->sent);
        const bool is_heard = transmit(bus, &frame->bytes[next->sent], length);
        next->sent += length;
        if (is_heard && next->sent < frame->length) {
            next->due_ms = clock_now_ms() + 1;
            return;
        }
        const bool hangs_up = next->delivery.hangs_up;
        memmove(next, next + 1, --bus->waiting_count * sizeof *next);
        if (hangs_up) {
            hang_up(bus);
        }
    }
}

static void serve(struct sim_bus *bus, const struct sim_request *request, uint16_t transaction)
{
    sim_bus_lock(bus);
    if (bus->options.on_request != NULL) {
        bus->options.on_request(bus->options.context, request);
    }
    for (size_t i = 0; i < bus->device_count; i++) {
        uint16_t words[SIM_MAX_WORDS];
        const uint8_t outcome = sim_device_serve(bus->devices[i], request, words);
        if (outcome != SIM_SILENCE) {
            const struct sim_frame reply =
                sim_frame_reply(is_rtu(bus), transaction, request, outcome, words);
            const struct sim_delivery delivery =
                sim_faults_apply(&bus->faults, &reply, is_rtu(bus));
            enqueue(bus, bus->devices[i], &delivery);
        }
    }
    sim_bus_unlock(bus);
}

static void receive(struct sim_bus *bus)
{
    struct sim_frame *input = &bus->input;
    if (is_rtu(bus) && clock_now_ms() - bus->input_ms > RTU_SILENCE_MS) {
        input->length = 0;
    }
    const ssize_t length =
        read(bus->line, &input->bytes[input->length], SIM_FRAME_SIZE - input->length);
    if (length <= 0) {
        if (length == 0 || errno != EAGAIN) {
            hang_up(bus);
        }
        return;
    }
    if (bus->options.echoes) {
        transmit(bus, &input->bytes[input->length], (size_t)length);
    }
    input->length += (size_t)length;
    bus->input_ms = clock_now_ms();

    struct sim_request request;
    uint16_t transaction;
    enum sim_parsed parsed;
    while ((parsed = sim_frame_take(input, is_rtu(bus), &request, &transaction)) ==
           SIM_PARSED_REQUEST) {
        serve(bus, &request, transaction);
    }
    if (parsed == SIM_PARSED_NOISE && !is_rtu(bus)) {
        hang_up(bus);
    }
}

static void *run(void *argument)
{
    struct sim_bus *bus = argument;
    for (;;) {
        struct pollfd watched[] = {
            {bus->stop, POLLIN, 0}, {bus->line, POLLIN, 0}, {bus->listener, POLLIN, 0}};
        const int64_t until_due_ms = bus->waiting[0].due_ms - clock_now_ms();
        poll(watched, COUNT_OF(watched), bus->waiting_count > 0 ? (int)MAX(until_due_ms, 0) : -1);
        if (watched[0].revents != 0) {
            return NULL;
        }
        if (watched[1].revents != 0) {
            receive(bus);
        } else if (watched[2].revents != 0) {
            hang_up(bus);
            bus->line = sim_accept(bus->listener);
        }
        send_due(bus);
    }
}

static bool open_port(struct sim_bus *bus, struct problem *problem)
{
    if (bus->options.transport == TRANSPORT_SERIAL) {
        text_copy(bus->connect, sizeof bus->connect, bus->options.pty_path);
        const bool is_open = sim_pty_open(&bus->pty, bus->connect, problem);
        bus->listener = -1;
        bus->line = bus->pty.master;
        return is_open;
    }
    uint16_t port = 0;
    bus->listener = sim_listen(&port, problem);
    bus->line = -1;
    text_format(bus->connect, sizeof bus->connect, "%s://127.0.0.1:%u",
                is_rtu(bus) ? "rtu+tcp" : "tcp", port);
    return bus->listener >= 0;
}

struct sim_bus *sim_bus_start(const struct sim_bus_options *options, struct problem *problem)
{
    struct sim_bus *bus = mem_new(1, sizeof *bus);
    bus->options = *options;
    if (!open_port(bus, problem)) {
        free(bus);
        return NULL;
    }
    pthread_mutex_init(&bus->lock, NULL);
    bus->stop = latch_new();
    bus->thread = thread_start("sim", run, bus);
    return bus;
}

void sim_bus_stop(struct sim_bus *bus)
{
    latch_set(bus->stop);
    pthread_join(bus->thread, NULL);
    latch_free(bus->stop);
    if (bus->options.transport == TRANSPORT_SERIAL) {
        unlink(bus->connect);
        sim_pty_close(&bus->pty);
    } else {
        hang_up(bus);
        close(bus->listener);
    }
    for (size_t i = 0; i < bus->device_count; i++) {
        sim_device_free(bus->devices[i]);
    }
    free(bus->devices);
    pthread_mutex_destroy(&bus->lock);
    free(bus);
}

const char *sim_bus_connect(const struct sim_bus *bus)
{
    return bus->connect;
}

void sim_bus_add(struct sim_bus *bus, struct sim_device *device)
{
    sim_bus_lock(bus);
    const size_t count = bus->device_count++;
    bus->devices = mem_resize(bus->devices, count, count + 1, sizeof(struct sim_device *));
    bus->devices[count] = device;
    sim_bus_unlock(bus);
}

struct sim_faults *sim_bus_lock(struct sim_bus *bus)
{
    pthread_mutex_lock(&bus->lock);
    return &bus->faults;
}

void sim_bus_unlock(struct sim_bus *bus)
{
    pthread_mutex_unlock(&bus->lock);
}
