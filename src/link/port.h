/* An open serial port or connection, with its libmodbus context. */
#ifndef LINK_PORT_H
#define LINK_PORT_H

#include <modbus.h>

#include "link/spec.h"
#include "link/trace.h"

struct port {
    struct link_spec spec;
    /* The spec as text. */
    char name[LINK_TEXT_SIZE];
    /* A latch that ends every wait. */
    int stop;
    struct trace *trace;
    /* NULL while closed. */
    modbus_t *modbus;
    int fd;
    /* Holds the lock on a serial port; otherwise -1. */
    int lock_fd;
    uint16_t transaction;
};

bool port_open(struct port *port, int32_t timeout_ms, struct problem *problem);
void port_close(struct port *port);
/* True if the serial device's path no longer leads to what was opened. */
bool port_has_moved(const struct port *port);

/* Waits up to `wait_ms` for bytes. Returns how many it read, or -1 if the other end is gone. */
int32_t port_read(const struct port *port, uint8_t *bytes, size_t size, int64_t wait_ms);
/* How long that many bytes take on the bus; 0 on Modbus TCP. */
int64_t port_wire_us(const struct port *port, size_t bytes);

#endif
