/* Modbus TCP frames as a read-only slave sees them, with no input or output. libmodbus's own
 * server calls block on half a frame and carry out writes. */
#ifndef SLAVE_FRAME_H
#define SLAVE_FRAME_H

#include <stddef.h>
#include <stdint.h>

enum {
    FRAME_MAX_SIZE = 260,
    FRAME_MAX_REGISTERS = 125
};

/* The numbers are the protocol's. */
enum exception {
    EXCEPTION_NONE,
    EXCEPTION_FUNCTION = 0x01,
    EXCEPTION_ADDRESS = 0x02,
    EXCEPTION_VALUE = 0x03,
    EXCEPTION_NO_SUCH_UNIT = 0x0A,
    EXCEPTION_STALE = 0x0B
};

struct register_read {
    uint8_t unit;
    uint16_t address;
    uint16_t count;
};

struct frame {
    /* Bytes that the request takes up. */
    size_t size;
    uint16_t transaction;
    uint8_t function;
    struct register_read read;
    /* With none, `read.count` is from 1 to FRAME_MAX_REGISTERS. */
    enum exception exception;
};

enum framing {
    FRAMING_PARTIAL,
    FRAMING_WHOLE,
    /* Not Modbus TCP, so there is no telling where the next frame starts. */
    FRAMING_BROKEN
};

/* Looks at the first request in `bytes`, and fills `frame` if it is whole. */
enum framing frame_parse(const uint8_t *bytes, size_t length, struct frame *frame);
/* Writes the frame's exception or else its registers, and returns the reply's size. */
size_t frame_reply(const struct frame *frame, const uint16_t *registers,
                   uint8_t out[FRAME_MAX_SIZE]);

#endif
