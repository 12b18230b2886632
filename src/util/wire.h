/* What Modbus fixes on the wire: addresses, byte order and the RTU check sum. */
#ifndef UTIL_WIRE_H
#define UTIL_WIRE_H

#include <stddef.h>
#include <stdint.h>

enum {
    /* The highest address that Modbus gives a device. */
    WIRE_MAX_UNIT = 247
};

enum word_order {
    WORD_ORDER_HIGH_FIRST,
    WORD_ORDER_LOW_FIRST
};

uint16_t wire_get16(const uint8_t *bytes);
void wire_put16(uint8_t *bytes, uint16_t word);
/* Adds the two CRC bytes after `length` bytes and returns the new length. */
size_t wire_append_crc(uint8_t *frame, size_t length);

#endif
