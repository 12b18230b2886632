/* Where a link goes: one serial bus or one TCP endpoint. */
#ifndef LINK_SPEC_H
#define LINK_SPEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "util/problem.h"

enum transport {
    TRANSPORT_TCP,
    TRANSPORT_RTU_OVER_TCP,
    TRANSPORT_SERIAL
};

struct serial_settings {
    int32_t baud;
    uint8_t data_bits;
    /* 'N', 'E' or 'O'. */
    char parity;
    uint8_t stop_bits;
};

enum {
    LINK_TARGET_SIZE = 256,
    LINK_TEXT_SIZE = LINK_TARGET_SIZE + 24,
    SERIAL_TEXT_SIZE = 16
};

struct link_spec {
    enum transport transport;
    /* A host without brackets, or a serial device's path as written, so that a moved symlink is
     * followed at the next opening. */
    char target[LINK_TARGET_SIZE];
    /* 0 where `connect` gives none. */
    uint16_t port;
    /* Of the bus, also one behind a serial server: it sets the time that a frame takes. */
    struct serial_settings serial;
    /* The adapter hears what it sends. */
    bool echo;
};

/* Sets transport, target and port from "tcp://HOST[:PORT]", "rtu+tcp://HOST:PORT" or a path. */
bool link_spec_parse(const char *text, struct link_spec *spec, struct problem *problem);
/* As `connect` takes it. Returns `out`. */
char *link_spec_format(const struct link_spec *spec, char out[LINK_TEXT_SIZE]);

/* Splits "HOST[:PORT]", with IPv6 in brackets. The port is 0 where there is none. */
bool host_port_parse(const char *text, char host[LINK_TARGET_SIZE], uint16_t *port,
                     struct problem *problem);
char *host_port_format(char *out, size_t size, const char *host, uint16_t port);

/* Reads "9600 8N1". Refuses a rate that libmodbus would silently replace. */
bool serial_parse(const char *text, struct serial_settings *serial, struct problem *problem);
char *serial_format(const struct serial_settings *serial, char out[SERIAL_TEXT_SIZE]);

#endif
