#include "link/exchange.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>

#include "util/clock.h"
#include "util/thread.h"
#include "util/wire.h"

enum {
    /* Transaction, protocol and length: what Modbus TCP puts before the unit. */
    MBAP_PREFIX = 6,
    CRC_SIZE = 2,
    /* Unit, function and two words: every request of ours, and the reply to a write. */
    BODY_SIZE = 6,
    /* Unit, function, and a byte count or an exception. */
    REPLY_HEAD = 3,
    EXCEPTION_BIT = 0x80,
    FILLER = 0xA5
};

struct frame {
    uint8_t bytes[MODBUS_MAX_ADU_LENGTH];
    size_t length;
};

static const char wiring_advice[] =
    "check `serial`, the A and B wires and the terminators, and that no two devices share a unit";

static bool is_tcp(const struct port *port)
{
    return port->spec.transport == TRANSPORT_TCP;
}

static bool fail(struct reply *reply, enum result result, const char *advice, const char *what,
                 const struct request *request)
{
    reply->result = result;
    return problem_set(&reply->problem, advice, "%s unit %u", what, request->target.unit);
}

static bool fail_dropped(const struct port *port, struct reply *reply)
{
    reply->result = RESULT_DROPPED;
    return port->spec.transport == TRANSPORT_SERIAL
               ? problem_set(&reply->problem, "plug it back in", "the serial adapter went away")
               : problem_set(&reply->problem,
                             "check that no other master takes the device's only connection",
                             "the device closed the connection");
}

static bool fail_silent(const struct port *port, const struct request *request, struct reply *reply)
{
    return fail(reply, RESULT_TIMEOUT,
                is_tcp(port) ? "check `unit`, the cable and the device's power, or raise `timeout`"
                             : "check `unit`, `serial`, the A and B wires and the device's power",
                "no reply from", request);
}

static bool send_request(struct port *port, const struct request *request, struct frame *sent)
{
    uint8_t *body = sent->bytes + (is_tcp(port) ? MBAP_PREFIX : 0);
    body[0] = request->target.unit;
    body[1] = request->function;
    wire_put16(body + 2, request->address);
    wire_put16(body + 4, request->operand);
    modbus_set_slave(port->modbus, request->target.unit);
    if (!is_tcp(port)) {
        sent->length = wire_append_crc(body, BODY_SIZE);
        return modbus_send_raw_request(port->modbus, body, BODY_SIZE) == (int)sent->length;
    }
    /* libmodbus numbers every raw request 0, which would let a repeated reply pass for the next;
     * and its ordinary reads hide the reply, whose unit and length they do not check. */
    wire_put16(sent->bytes, ++port->transaction);
    wire_put16(sent->bytes + 2, 0);
    wire_put16(sent->bytes + 4, BODY_SIZE);
    sent->length = MBAP_PREFIX + BODY_SIZE;
    return send(port->fd, sent->bytes, sent->length, MSG_NOSIGNAL) == (ssize_t)sent->length;
}

static int64_t left_ms(int64_t deadline_us)
{
    return (deadline_us - clock_now_us() + 999) / 1000;
}

static bool skip_echo(const struct port *port, const struct frame *sent, int64_t deadline_us,
                      struct reply *reply)
{
    struct frame echo = {0};
    int32_t got = 1;
    while (echo.length < sent->length && got > 0) {
        got = port_read(port, echo.bytes + echo.length, sent->length - echo.length,
                        left_ms(deadline_us));
        echo.length += (size_t)MAX(got, 0);
    }
    trace_frame(port->trace, port->name, '<', echo.bytes, echo.length);
    if (got < 0) {
        return fail_dropped(port, reply);
    }
    if (echo.length != sent->length || memcmp(echo.bytes, sent->bytes, sent->length) != 0) {
        reply->result = RESULT_BAD_FRAME;
        return problem_set(&reply->problem, "set `echo = no`, unless the line is noisy",
                           "the adapter did not echo the request");
    }
    return true;
}

/* Returns 0 or an errno. */
static int receive(const struct port *port, int64_t deadline_us, struct frame *got)
{
    got->length = 0;
    /* The wait for the first byte is ours, so that stopping can cut it short. */
    if (!latch_poll(port->stop, port->fd, POLLIN, left_ms(deadline_us))) {
        return ETIMEDOUT;
    }
    const int64_t wait_ms = MAX(left_ms(deadline_us), 1);
    modbus_set_response_timeout(port->modbus, (uint32_t)(wait_ms / 1000),
                                (uint32_t)(wait_ms % 1000 * 1000));
    memset(got->bytes, FILLER, sizeof got->bytes);
    const int length = modbus_receive_confirmation(port->modbus, got->bytes);
    const int error = length > 0 ? 0 : length == 0 ? EMBBADSLAVE : errno;
    /* libmodbus gives no length for a frame that it rejects; the filler shows where it ended. */
    got->length = length > 0 ? (size_t)length : sizeof got->bytes;
    while (length <= 0 && got->length > 0 && got->bytes[got->length - 1] == FILLER) {
        got->length--;
    }
    trace_frame(port->trace, port->name, '<', got->bytes, got->length);
    return error;
}

static bool explain_error(const struct port *port, const struct request *request, int error,
                          size_t received, struct reply *reply)
{
    if (error == ETIMEDOUT && received == 0) {
        return fail_silent(port, request, reply);
    }
    if (error != ETIMEDOUT && error < MODBUS_ENOBASE) {
        return fail_dropped(port, reply);
    }
    if (error == EMBBADCRC) {
        return fail(reply, RESULT_BAD_CRC, wiring_advice, "CRC error in a reply from", request);
    }
    return fail(reply, RESULT_BAD_FRAME,
                is_tcp(port) ? "if this is a serial server, try rtu+tcp://" : wiring_advice,
                error == ETIMEDOUT ? "unfinished reply from" : "garbled reply from", request);
}

static void explain_exception(const struct request *request, struct reply *reply)
{
    const char *advice = "check `driver`, `unit` and `address_offset`";
    if (reply->exception >= MODBUS_EXCEPTION_GATEWAY_PATH) {
        advice = "check `unit`, and the wiring behind the gateway";
    } else if (reply->exception >= MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE) {
        advice = "look at the device itself, or raise `interval`";
    }
    const bool has_name = reply->exception > 0 && reply->exception < MODBUS_EXCEPTION_MAX &&
                          reply->exception != MODBUS_EXCEPTION_NOT_DEFINED;
    reply->result = RESULT_EXCEPTION;
    problem_set(&reply->problem, advice, "unit %u refused register %u: exception %02X (%s)",
                request->target.unit, request->address, reply->exception,
                has_name ? modbus_strerror(MODBUS_ENOBASE + reply->exception) : "unknown");
}

/* False if the frame is not the answer to the request. */
static bool accept_frame(const struct port *port, const struct request *request,
                         const struct frame *sent, const struct frame *got, struct reply *reply)
{
    const size_t prefix = is_tcp(port) ? MBAP_PREFIX : 0;
    const uint8_t *body = got->bytes + prefix;
    const size_t length = got->length - (is_tcp(port) ? MBAP_PREFIX : CRC_SIZE);
    if (body[0] != request->target.unit ||
        (is_tcp(port) &&
         (memcmp(got->bytes, sent->bytes, 4) != 0 || wire_get16(got->bytes + 4) != length))) {
        return false;
    }
    if (body[1] == (request->function | EXCEPTION_BIT)) {
        reply->exception = body[2];
        explain_exception(request, reply);
        return true;
    }
    reply->result = RESULT_OK;
    if (request->function == FUNCTION_WRITE_ONE) {
        return length == BODY_SIZE && memcmp(body, sent->bytes + prefix, BODY_SIZE) == 0;
    }
    if (body[1] != request->function || length != REPLY_HEAD + (size_t)2 * request->operand) {
        return false;
    }
    for (size_t i = 0; i < request->operand; i++) {
        reply->words[i] = wire_get16(body + REPLY_HEAD + 2 * i);
    }
    return true;
}

static bool is_own_echo(const struct port *port, const struct frame *sent, const struct frame *got)
{
    /* The shortest reply is this long, so libmodbus has read at least as much. */
    const size_t compared = REPLY_HEAD + CRC_SIZE;
    return !is_tcp(port) && !port->spec.echo && got->length >= compared &&
           memcmp(got->bytes, sent->bytes, compared) == 0;
}

void exchange(struct port *port, const struct request *request, struct reply *reply)
{
    struct frame sent;
    const int64_t start_us = clock_now_us();
    if (!send_request(port, request, &sent)) {
        fail_dropped(port, reply);
        return;
    }
    trace_frame(port->trace, port->name, '>', sent.bytes, sent.length);

    const size_t words = request->function == FUNCTION_WRITE_ONE ? 2 : request->operand;
    const int64_t deadline_us = start_us + (int64_t)request->target.timeout_ms * 1000 +
                                port_wire_us(port, sent.length + REPLY_HEAD + 2 * words + CRC_SIZE);
    if (port->spec.echo && !is_tcp(port) && !skip_echo(port, &sent, deadline_us, reply)) {
        return;
    }
    struct frame got;
    const int error = receive(port, deadline_us, &got);
    reply->took_us = clock_now_us() - start_us;
    if (error == 0 && accept_frame(port, request, &sent, &got, reply)) {
        return;
    }
    if (is_own_echo(port, &sent, &got)) {
        reply->result = RESULT_ECHO;
        problem_set(&reply->problem, "set `echo = yes`", "the adapter echoes what it sends");
    } else if (error == 0 || error == EMBBADSLAVE) {
        fail(reply, RESULT_BAD_FRAME, "raise `timeout`, and check that there is no second master",
             "a reply does not match the request to", request);
    } else {
        explain_error(port, request, error, got.length, reply);
    }
}
