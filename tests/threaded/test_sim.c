/* The simulators as a bare libmodbus client sees them. Other tests rely on these hazards being
 * real: a safe driver proves nothing against a device that cannot be harmed. */
#include "support/test.h"

#include <errno.h>
#include <modbus.h>

#include "support/bench.h"

struct fixture {
    struct bench *bench;
    struct bench_line *line;
    modbus_t *client;
};

static int set_up(void **state)
{
    static struct fixture fixture;
    fixture.bench = bench_new();
    fixture.line = bench_add_line(fixture.bench, TRANSPORT_SERIAL, false);
    fixture.client = modbus_new_rtu(sim_bus_connect(fixture.line->bus), 9600, 'N', 8, 1);
    modbus_set_slave(fixture.client, 1);
    modbus_set_response_timeout(fixture.client, WAIT_LIMIT_MS / 1000, 0);
    *state = &fixture;
    return modbus_connect(fixture.client);
}

static int tear_down(void **state)
{
    struct fixture *fixture = *state;
    modbus_close(fixture->client);
    modbus_free(fixture->client);
    bench_free(fixture->bench);
    return 0;
}

static uint16_t holding(modbus_t *client, int address)
{
    uint16_t word = 0;
    assert_int_equal(modbus_read_registers(client, address, 1, &word), 1);
    return word;
}

static void writing_154_moves_a_libat(void **state)
{
    const struct fixture *fixture = *state;
    sim_bus_add(fixture->line->bus, sim_device_new(&sim_libat, 1, 1, 4));
    assert_int_equal(modbus_write_register(fixture->client, 154, 7), 1);
    modbus_set_slave(fixture->client, 7);
    assert_int_equal(holding(fixture->client, 154), 7);

    const struct sim_request write = bench_request(fixture->line, 0);
    assert_int_equal(write.unit, 1);
    assert_int_equal(write.function, 6);
    assert_int_equal(write.address, 154);
    assert_int_equal(write.value, 7);
}

static void reading_across_8_consumes_a_factstar_record(void **state)
{
    const struct fixture *fixture = *state;
    struct sim_device *device = sim_device_new(&sim_factstar, 1, 1, 4);
    device->stored_records = 5;
    sim_bus_add(fixture->line->bus, device);
    uint16_t words[12];
    assert_int_equal(modbus_read_input_registers(fixture->client, 0, 12, words), 12);
    assert_int_equal(words[8], 5);
    assert_true(words[11] & 0x8000);
    assert_int_equal(holding(fixture->client, 8), 4);
}

static void a_factstar_refuses_more_than_64_registers(void **state)
{
    const struct fixture *fixture = *state;
    sim_bus_add(fixture->line->bus, sim_device_new(&sim_factstar, 1, 1, 100));
    uint16_t words[65];
    assert_int_equal(modbus_read_input_registers(fixture->client, 100, 64, words), 64);
    assert_int_equal(modbus_read_input_registers(fixture->client, 100, 65, words), -1);
    assert_int_equal(errno, EMBXILVAL);
}

static void a_late_reply_lands_on_the_next_request(void **state)
{
    const struct fixture *fixture = *state;
    struct sim_device *device = sim_device_new(&sim_bmss, 1, 1, 1);
    device->strings[0].cells[0] = (struct sim_cell){.voltage_mv = 2250, .temperature_dc = 215};
    sim_bus_add(fixture->line->bus, device);
    *sim_bus_lock(fixture->line->bus) = (struct sim_faults){
        .permille[SIM_FAULT_LATE] = 1000, .late_min_ms = 100, .late_max_ms = 100};
    sim_bus_unlock(fixture->line->bus);

    const uint8_t ask_voltage[] = {1, 3, 1600 >> 8, 1600 & 0xFF, 0, 1};
    assert_true(modbus_send_raw_request(fixture->client, ask_voltage, sizeof ask_voltage) > 0);
    WAIT_UNTIL(bench_request_count(fixture->line) == 1);
    sim_bus_lock(fixture->line->bus)->permille[SIM_FAULT_LATE] = 0;
    sim_bus_unlock(fixture->line->bus);
    assert_int_equal(holding(fixture->client, 2500), 2250);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(writing_154_moves_a_libat, set_up, tear_down),
        cmocka_unit_test_setup_teardown(reading_across_8_consumes_a_factstar_record, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(a_factstar_refuses_more_than_64_registers, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(a_late_reply_lands_on_the_next_request, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
