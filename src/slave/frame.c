#include "slave/frame.h"

#include <modbus.h>

#include "util/wire.h"

/* Byte positions. The length field counts from the unit on. */
enum {
    AT_PROTOCOL = 2,
    AT_LENGTH = 4,
    AT_UNIT = 6,
    AT_FUNCTION = 7,
    AT_DATA = 8,
    READ_SIZE = AT_DATA + 4,
    EXCEPTION_FLAG = 0x80
};

static enum exception parse_read(const uint8_t *bytes, struct frame *frame)
{
    if (frame->function != MODBUS_FC_READ_HOLDING_REGISTERS &&
        frame->function != MODBUS_FC_READ_INPUT_REGISTERS) {
        return EXCEPTION_FUNCTION;
    }
    if (frame->size != READ_SIZE) {
        return EXCEPTION_VALUE;
    }
    frame->read.address = wire_get16(&bytes[AT_DATA]);
    frame->read.count = wire_get16(&bytes[AT_DATA + 2]);
    return frame->read.count == 0 || frame->read.count > FRAME_MAX_REGISTERS ? EXCEPTION_VALUE
                                                                             : EXCEPTION_NONE;
}

enum framing frame_parse(const uint8_t *bytes, size_t length, struct frame *frame)
{
    if (length < AT_UNIT) {
        return FRAMING_PARTIAL;
    }
    const size_t size = AT_UNIT + (size_t)wire_get16(&bytes[AT_LENGTH]);
    if (wire_get16(&bytes[AT_PROTOCOL]) != 0 || size < AT_DATA || size > FRAME_MAX_SIZE) {
        return FRAMING_BROKEN;
    }
    if (length < size) {
        return FRAMING_PARTIAL;
    }
    *frame = (struct frame){
        .size = size,
        .transaction = wire_get16(bytes),
        .function = bytes[AT_FUNCTION],
        .read.unit = bytes[AT_UNIT],
    };
    frame->exception = parse_read(bytes, frame);
    return FRAMING_WHOLE;
}

/* Unlike wire_put16, this lets the compiler do several at a time. */
static void put_registers(uint8_t *restrict out, const uint16_t *restrict registers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        out[2 * i] = (uint8_t)(registers[i] >> 8);
        out[2 * i + 1] = (uint8_t)registers[i];
    }
}

size_t frame_reply(const struct frame *frame, const uint16_t *registers,
                   uint8_t out[FRAME_MAX_SIZE])
{
    size_t size = AT_DATA + 1;
    if (frame->exception != EXCEPTION_NONE) {
        out[AT_FUNCTION] = frame->function | EXCEPTION_FLAG;
        out[AT_DATA] = (uint8_t)frame->exception;
    } else {
        out[AT_FUNCTION] = frame->function;
        out[AT_DATA] = (uint8_t)(2 * frame->read.count);
        put_registers(&out[size], registers, frame->read.count);
        size += 2 * (size_t)frame->read.count;
    }
    wire_put16(out, frame->transaction);
    wire_put16(&out[AT_PROTOCOL], 0);
    wire_put16(&out[AT_LENGTH], (uint16_t)(size - AT_UNIT));
    out[AT_UNIT] = frame->read.unit;
    return size;
}
