#include "link/port.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <unistd.h>

#include "link/dial.h"
#include "util/thread.h"

static bool explain_serial(const struct port *port, int error, struct problem *problem)
{
    const char *path = port->spec.target;
    char settings[SERIAL_TEXT_SIZE];
    switch (error) {
    case EBUSY:
    case EWOULDBLOCK:
        return problem_set(problem, "stop that program: a bus can have only one master",
                           "%s is in use by another program", path);
    case ENOENT:
        return problem_set(problem, "plug the adapter in; a path in /dev/serial/by-id stays put",
                           "%s does not exist", path);
    case EACCES:
        return problem_set(problem, "add this user to the port's group, usually dialout",
                           "no permission to open %s", path);
    case ENOTTY:
    case EISDIR:
        return problem_set(problem, "check `connect`", "%s is not a serial port", path);
    case EINVAL:
        return problem_set(problem, "check `serial`", "%s cannot be set to %s", path,
                           serial_format(&port->spec.serial, settings));
    default:
        return problem_set(problem, "check the adapter", "cannot open %s: %s", path,
                           strerror(error));
    }
}

static modbus_t *new_rtu(const struct link_spec *spec)
{
    const struct serial_settings *serial = &spec->serial;
    return modbus_new_rtu(spec->target, serial->baud, serial->parity, serial->data_bits,
                          serial->stop_bits);
}

static bool open_serial(struct port *port, struct problem *problem)
{
    /* Locked before libmodbus changes the line settings, which would disturb the port's owner. */
    const int lock_fd = open(port->spec.target, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (lock_fd < 0) {
        return explain_serial(port, errno, problem);
    }
    modbus_t *modbus = new_rtu(&port->spec);
    if (modbus == NULL || !isatty(lock_fd) || flock(lock_fd, LOCK_EX | LOCK_NB) != 0 ||
        modbus_connect(modbus) != 0) {
        explain_serial(port, errno, problem);
        modbus_free(modbus);
        close(lock_fd);
        return false;
    }
    ioctl(lock_fd, TIOCEXCL);
    port->lock_fd = lock_fd;
    port->modbus = modbus;
    port->fd = modbus_get_socket(modbus);
    return true;
}

static bool open_socket(struct port *port, int32_t timeout_ms, struct problem *problem)
{
    port->lock_fd = -1;
    port->fd = dial(&port->spec, timeout_ms, port->stop, problem);
    if (port->fd < 0) {
        return false;
    }
    port->modbus = port->spec.transport == TRANSPORT_TCP ? modbus_new_tcp(NULL, port->spec.port)
                                                         : new_rtu(&port->spec);
    if (port->modbus == NULL) {
        problem_set(problem, "", "libmodbus refuses the link: %s", modbus_strerror(errno));
        close(port->fd);
        return false;
    }
    modbus_set_socket(port->modbus, port->fd);
    return true;
}

bool port_open(struct port *port, int32_t timeout_ms, struct problem *problem)
{
    if (!(port->spec.transport == TRANSPORT_SERIAL ? open_serial(port, problem)
                                                   : open_socket(port, timeout_ms, problem))) {
        return false;
    }
    /* libmodbus waits with select(), which aborts the process on such a descriptor. */
    if (port->fd >= FD_SETSIZE) {
        port_close(port);
        return problem_set(problem, "use fewer links", "too many open files");
    }
    /* Otherwise every chunk would start the time-out afresh. */
    modbus_set_byte_timeout(port->modbus, 0, 0);
    return true;
}

void port_close(struct port *port)
{
    if (port->modbus == NULL) {
        return;
    }
    if (port->lock_fd >= 0) {
        ioctl(port->lock_fd, TIOCNXCL);
    }
    modbus_close(port->modbus);
    modbus_free(port->modbus);
    port->modbus = NULL;
    if (port->lock_fd >= 0) {
        close(port->lock_fd);
    }
}

bool port_has_moved(const struct port *port)
{
    struct stat named;
    struct stat opened;
    return port->spec.transport == TRANSPORT_SERIAL &&
           (stat(port->spec.target, &named) != 0 || fstat(port->fd, &opened) != 0 ||
            named.st_rdev != opened.st_rdev || named.st_ino != opened.st_ino);
}

int32_t port_read(const struct port *port, uint8_t *bytes, size_t size, int64_t wait_ms)
{
    if (!latch_poll(port->stop, port->fd, POLLIN, wait_ms)) {
        return 0;
    }
    const ssize_t length = read(port->fd, bytes, size);
    if (length < 0 && (errno == EAGAIN || errno == EINTR)) {
        return 0;
    }
    return length > 0 ? (int32_t)length : -1;
}

int64_t port_wire_us(const struct port *port, size_t bytes)
{
    const struct serial_settings *serial = &port->spec.serial;
    if (port->spec.transport == TRANSPORT_TCP) {
        return 0;
    }
    const int64_t bits =
        1 + serial->data_bits + (serial->parity != 'N' ? 1 : 0) + serial->stop_bits;
    return (int64_t)bytes * bits * 1000000 / serial->baud;
}
