#include "sim/frame.h"

#include <modbus.h>
#include <string.h>

#include "util/wire.h"

/* A "body" is the unit, the function and its data: what both framings carry. */
enum {
    BODY_AT_TCP = SIM_MBAP_SIZE - 1,
    SHORTEST_BODY = 2,
    USUAL_BODY = 6,
    CRC_SIZE = 2
};

/* A line's silence cannot be timed here, so other functions are taken to fill the input. */
static size_t rtu_length(const struct sim_frame *input)
{
    if (input->length < SHORTEST_BODY + CRC_SIZE ||
        input->bytes[1] <= MODBUS_FC_WRITE_SINGLE_REGISTER) {
        return USUAL_BODY + CRC_SIZE;
    }
    return input->length;
}

static size_t tcp_length(const struct sim_frame *input)
{
    return input->length < BODY_AT_TCP ? SIM_MBAP_SIZE
                                       : BODY_AT_TCP + (size_t)wire_get16(&input->bytes[4]);
}

static bool is_sound(const struct sim_frame *input, bool is_rtu, size_t length)
{
    if (!is_rtu) {
        return wire_get16(&input->bytes[2]) == 0 && length >= BODY_AT_TCP + SHORTEST_BODY;
    }
    struct sim_frame signed_again = *input;
    wire_append_crc(signed_again.bytes, length - CRC_SIZE);
    return memcmp(signed_again.bytes, input->bytes, length) == 0;
}

static struct sim_request parse_body(const uint8_t *body, size_t length)
{
    struct sim_request request = {.unit = body[0], .function = body[1]};
    if (length >= USUAL_BODY) {
        const bool is_single = request.function == MODBUS_FC_WRITE_SINGLE_REGISTER;
        request.address = wire_get16(&body[2]);
        request.count = is_single ? 1 : wire_get16(&body[4]);
        request.value = is_single ? wire_get16(&body[4]) : 0;
    }
    return request;
}

enum sim_parsed sim_frame_take(struct sim_frame *input, bool is_rtu, struct sim_request *request,
                               uint16_t *transaction)
{
    const size_t length = is_rtu ? rtu_length(input) : tcp_length(input);
    if (length <= SIM_FRAME_SIZE && length > input->length) {
        return SIM_PARSED_TOO_LITTLE;
    }
    if (length > SIM_FRAME_SIZE || !is_sound(input, is_rtu, length)) {
        input->length = 0;
        return SIM_PARSED_NOISE;
    }
    *transaction = is_rtu ? 0 : wire_get16(input->bytes);
    *request = is_rtu ? parse_body(input->bytes, length - CRC_SIZE)
                      : parse_body(&input->bytes[BODY_AT_TCP], length - BODY_AT_TCP);
    input->length -= length;
    memmove(input->bytes, &input->bytes[length], input->length);
    return SIM_PARSED_REQUEST;
}

static size_t put_body(uint8_t *body, const struct sim_request *request, uint8_t outcome,
                       const uint16_t *words)
{
    body[0] = request->unit;
    body[1] = request->function;
    if (outcome != SIM_DONE) {
        body[1] |= 0x80;
        body[2] = outcome;
        return 3;
    }
    if (request->function == MODBUS_FC_WRITE_SINGLE_REGISTER) {
        wire_put16(&body[2], request->address);
        wire_put16(&body[4], request->value);
        return USUAL_BODY;
    }
    body[2] = (uint8_t)(2 * request->count);
    for (size_t i = 0; i < request->count; i++) {
        wire_put16(&body[3 + 2 * i], words[i]);
    }
    return 3 + (size_t)body[2];
}

struct sim_frame sim_frame_reply(bool is_rtu, uint16_t transaction,
                                 const struct sim_request *request, uint8_t outcome,
                                 const uint16_t *words)
{
    struct sim_frame reply = {0};
    if (is_rtu) {
        reply.length = wire_append_crc(reply.bytes, put_body(reply.bytes, request, outcome, words));
        return reply;
    }
    const size_t length = put_body(&reply.bytes[BODY_AT_TCP], request, outcome, words);
    wire_put16(reply.bytes, transaction);
    wire_put16(&reply.bytes[4], (uint16_t)length);
    reply.length = BODY_AT_TCP + length;
    return reply;
}
