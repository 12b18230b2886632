/* The least that reading a full BM-GW can cost, for tests/bench: its 1,984 requests in a row,
 * with nothing decoded. Usage: bare_loop PORT */
#include <errno.h>
#include <modbus.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static bool ask(modbus_t *modbus, int unit, int address, int count)
{
    uint16_t words[MODBUS_MAX_READ_REGISTERS];
    modbus_set_slave(modbus, unit);
    return modbus_read_registers(modbus, address, count, words) == count;
}

int main(int count, char **arguments)
{
    if (count != 2) {
        fputs("usage: bare_loop PORT\n", stderr);
        return EXIT_FAILURE;
    }
    modbus_t *modbus = modbus_new_tcp_pi("127.0.0.1", arguments[1]);
    bool is_read = modbus_connect(modbus) == 0;
    for (int s = 1; is_read && s <= 32; s++) {
        is_read = ask(modbus, s, 0, 6) && ask(modbus, 100 + s, 0, 15);
        for (int cell = 1; is_read && cell <= 120; cell += 2) {
            is_read = ask(modbus, 100 + s, 100 * cell, 109);
        }
    }
    if (!is_read) {
        fprintf(stderr, "bare_loop: %s\n", modbus_strerror(errno));
    }
    modbus_close(modbus);
    modbus_free(modbus);
    return is_read ? EXIT_SUCCESS : EXIT_FAILURE;
}
