/* One Modbus request, and what came of it. */
#ifndef LINK_REQUEST_H
#define LINK_REQUEST_H

#include <stdint.h>

#include "util/problem.h"

enum {
    FUNCTION_READ_HOLDING = 3,
    FUNCTION_READ_INPUT = 4,
    FUNCTION_WRITE_ONE = 6,
    REQUEST_MAX_WORDS = 125
};

/* Who is asked, and how. */
struct target {
    uint8_t unit;
    /* The function to read with. */
    uint8_t function;
    int32_t timeout_ms;
    /* Silence that the device needs before a request. */
    uint16_t gap_ms;
    /* Two registers that are safe to read, for bringing an RTU bus back into step. */
    uint8_t sync_function;
    uint16_t sync_address;
};

struct request {
    struct target target;
    uint8_t function;
    uint16_t address;
    /* Registers to read, or the value to write. */
    uint16_t operand;
};

enum result {
    RESULT_OK,
    RESULT_EXCEPTION,
    RESULT_TIMEOUT,
    RESULT_BAD_CRC,
    /* Cut short, or not the answer to this request. */
    RESULT_BAD_FRAME,
    /* Our own request came back, and `echo` is off. */
    RESULT_ECHO,
    /* The connection or the adapter went away. */
    RESULT_DROPPED,
    /* The link cannot be opened. */
    RESULT_DOWN,
    RESULTS
};

struct reply {
    enum result result;
    uint8_t exception;
    uint16_t words[REQUEST_MAX_WORDS];
    int64_t took_us;
    /* Set unless the result is RESULT_OK. */
    struct problem problem;
};

#endif
