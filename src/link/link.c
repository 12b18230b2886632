#include "link/link.h"

#include <stdlib.h>

#include "link/exchange.h"
#include "util/clock.h"
#include "util/mem.h"
#include "util/thread.h"

enum {
    FIRST_BACKOFF_MS = 100,
    MAX_BACKOFF_MS = 4000,
    /* A device that takes one connection needs a moment to notice that we closed the last. */
    REDIAL_TRIES = 4,
    REDIAL_PAUSE_MS = 25,
    /* Longer than the pauses that USB adapters and serial servers put inside a frame. */
    QUIET_MS = 30,
    MAX_NOISE_MS = 1000,
    /* A tunnel whose far end restarted looks like silence until it is reopened. */
    TUNNEL_MAX_SILENCES = 4,
    MAX_SYNC_READS = 6,
    UNITS = 256
};

/* RTU replies carry no request number, so a late one passes for the next of the same size. A unit
 * answers in order, though: once it answers a read of another size, the late reply is gone. */
struct unit_step {
    bool is_in_step;
    /* The size of the reply that may still come. */
    uint16_t owed_words;
    /* A resynchronising read went unanswered, so its own reply may still come too. */
    bool owes_sync;
};

struct link {
    struct port port;
    /* While it cannot be opened: why, and when to try again. */
    struct problem down;
    int64_t retry_ms;
    int64_t backoff_ms;
    int64_t quiet_since_us;
    uint32_t silences;
    struct unit_step units[UNITS];
};

struct link *link_new(const struct link_spec *spec, int stop, struct trace *trace)
{
    struct link *link = mem_new(1, sizeof *link);
    link->port = (struct port){.spec = *spec, .stop = stop, .trace = trace};
    link_spec_format(spec, link->port.name);
    /* Whoever had the bus before us may have left a reply of any size under way. */
    for (size_t unit = 0; unit < UNITS; unit++) {
        link->units[unit].owes_sync = true;
    }
    return link;
}

void link_free(struct link *link)
{
    port_close(&link->port);
    free(link);
}

static bool is_rtu(const struct link *link)
{
    return link->port.spec.transport != TRANSPORT_TCP;
}

static bool is_open(const struct link *link)
{
    return link->port.modbus != NULL;
}

static bool reopen(struct link *link, int32_t timeout_ms)
{
    struct port *port = &link->port;
    if (clock_now_ms() < link->retry_ms) {
        return false;
    }
    const bool closed_just_now = link->backoff_ms == 0 && link->quiet_since_us != NEVER;
    const int64_t redial_until_ms =
        clock_now_ms() + (closed_just_now ? REDIAL_TRIES * REDIAL_PAUSE_MS : 0);
    do {
        if (port_open(port, timeout_ms, &link->down)) {
            trace_note(port->trace, port->name, "opened");
            link->backoff_ms = 0;
            link->silences = 0;
            return true;
        }
    } while (clock_now_ms() < redial_until_ms && !latch_wait(port->stop, REDIAL_PAUSE_MS));
    trace_note(port->trace, port->name, link->down.what);
    link->backoff_ms = CLAMP(2 * link->backoff_ms, FIRST_BACKOFF_MS, MAX_BACKOFF_MS);
    link->retry_ms = clock_now_ms() + link->backoff_ms;
    return false;
}

/* Discards what arrives within `wait_ms`, and whatever follows until the line falls quiet. */
static void drain(struct link *link, int64_t wait_ms)
{
    struct port *port = &link->port;
    const int64_t give_up_ms = clock_now_ms() + wait_ms + MAX_NOISE_MS;
    while (is_open(link) && clock_now_ms() < give_up_ms) {
        uint8_t bytes[MODBUS_MAX_ADU_LENGTH];
        const int32_t length = port_read(port, bytes, sizeof bytes, wait_ms);
        if (length == 0) {
            return;
        }
        trace_frame(port->trace, port->name, '<', bytes, (size_t)MAX(length, 0));
        link->quiet_since_us = clock_now_us();
        wait_ms = QUIET_MS + port_wire_us(port, 4) / 1000;
        if (length < 0 || !is_rtu(link)) {
            port_close(port);
        }
    }
}

static void await_turn(struct link *link, const struct target *target)
{
    /* RTU ends a frame with 3.5 characters of silence, and at least 1.75 ms. */
    const int64_t frame_gap_us = is_rtu(link) ? MAX(port_wire_us(&link->port, 7) / 2, 1750) : 0;
    const int64_t gap_us = MAX(frame_gap_us, (int64_t)target->gap_ms * 1000);
    const int64_t wait_us = link->quiet_since_us + gap_us - clock_now_us();
    drain(link, wait_us > 0 ? (wait_us + 999) / 1000 : 0);
}

static void recover(struct link *link, const struct request *request, enum result result)
{
    struct port *port = &link->port;
    const bool is_dead_tunnel =
        port->spec.transport == TRANSPORT_RTU_OVER_TCP && link->silences >= TUNNEL_MAX_SILENCES;
    /* On TCP a new connection is the one sure way to leave a late reply behind. */
    if (!is_rtu(link) || result == RESULT_DROPPED || is_dead_tunnel || port_has_moved(port)) {
        port_close(port);
    } else if (result != RESULT_TIMEOUT) {
        drain(link, QUIET_MS);
    } else if (link->units[request->target.unit].is_in_step) {
        /* It was answering a moment ago, so its reply may yet come: do not talk over it. */
        drain(link, request->target.timeout_ms);
    }
}

static bool is_answer(const struct reply *reply)
{
    return reply->result == RESULT_OK || reply->result == RESULT_EXCEPTION;
}

static void transact(struct link *link, const struct request *request, struct reply *reply)
{
    struct port *port = &link->port;
    await_turn(link, &request->target);
    if (latch_wait(port->stop, 0)) {
        reply->result = RESULT_DOWN;
        problem_set(&reply->problem, "", "stopped");
        return;
    }
    if (!is_open(link) && request->function == FUNCTION_WRITE_ONE) {
        reply->result = RESULT_DROPPED;
        problem_set(&reply->problem, "", "the link was lost before a page could be selected");
        return;
    }
    if (!is_open(link) && !reopen(link, request->target.timeout_ms)) {
        reply->result = RESULT_DOWN;
        reply->problem = link->down;
        return;
    }
    exchange(port, request, reply);
    link->quiet_since_us = clock_now_us();
    link->silences = reply->result == RESULT_TIMEOUT ? link->silences + 1 : 0;
    if (!is_answer(reply)) {
        trace_note(port->trace, port->name, reply->problem.what);
        recover(link, request, reply->result);
    }
}

/* Leaves the failure in `reply` if the unit cannot be brought into step. */
static bool resynchronise(struct link *link, const struct target *target, struct reply *reply)
{
    struct unit_step *step = &link->units[target->unit];
    bool was_refused = false;
    for (uint32_t reads = 0; reads < MAX_SYNC_READS && !step->is_in_step; reads++) {
        const struct request sync = {*target, target->sync_function, target->sync_address,
                                     step->owed_words == 1 ? 2 : 1};
        transact(link, &sync, reply);
        if (reply->result == RESULT_OK) {
            *step = (struct unit_step){.is_in_step = !step->owes_sync, .owed_words = sync.operand};
            continue;
        }
        step->owes_sync |= reply->result != RESULT_DOWN;
        /* A frame that does not match may be the late reply itself. So may a first exception,
         * which has no size to know it by. */
        if (reply->result == RESULT_EXCEPTION && !was_refused) {
            was_refused = true;
            drain(link, QUIET_MS);
        } else if (reply->result != RESULT_BAD_FRAME) {
            return false;
        }
    }
    if (!step->is_in_step && reply->result == RESULT_OK) {
        reply->result = RESULT_BAD_FRAME;
        problem_set(&reply->problem, "raise `timeout`, and check that there is no second master",
                    "the replies of unit %u stay out of step", target->unit);
    }
    return step->is_in_step;
}

static void ask(struct link *link, const struct request *request, struct reply *reply)
{
    transact(link, request, reply);
    if (!is_answer(reply) && reply->result != RESULT_DOWN) {
        const bool is_write = request->function == FUNCTION_WRITE_ONE;
        link->units[request->target.unit] =
            (struct unit_step){.owed_words = is_write ? 0 : request->operand};
    }
}

void link_read(struct link *link, const struct target *target, uint16_t address, uint16_t count,
               struct reply *reply)
{
    if (!is_rtu(link) || resynchronise(link, target, reply)) {
        ask(link, &(struct request){*target, target->function, address, count}, reply);
    }
}

void link_write(struct link *link, const struct target *target, uint16_t address, uint16_t value,
                struct reply *reply)
{
    if (is_rtu(link) && !link->units[target->unit].is_in_step) {
        reply->result = RESULT_DROPPED;
        problem_set(&reply->problem, "", "the bus was out of step before a page could be selected");
        return;
    }
    ask(link, &(struct request){*target, FUNCTION_WRITE_ONE, address, value}, reply);
}

uint16_t link_request_cost_words(const struct link *link, const struct target *target)
{
    enum {
        /* A request, a reply's frame, and the silence after each. */
        OVERHEAD_BYTES = 20,
        TURNAROUND_MS = 10
    };
    const int64_t word_us = port_wire_us(&link->port, 2);
    if (word_us == 0) {
        return REQUEST_MAX_WORDS;
    }
    const int64_t request_us = port_wire_us(&link->port, OVERHEAD_BYTES) +
                               (int64_t)(TURNAROUND_MS + target->gap_ms) * 1000;
    return (uint16_t)MIN(request_us / word_us, REQUEST_MAX_WORDS);
}
