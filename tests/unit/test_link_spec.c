/* The text of `connect` and `serial`. Nothing is opened. */
#include "support/test.h"

#include "link/spec.h"
#include "util/text.h"

static const char *explain(const struct problem *problem)
{
    static char text[sizeof *problem];
    return text_format(text, sizeof text, "%s; %s", problem->what, problem->advice);
}

TEST(each_form_is_read_and_written_back)
{
    static const struct {
        const char *text;
        enum transport transport;
        const char *target;
        uint16_t port;
        const char *written;
    } cases[] = {
        {"tcp://gw.example", TRANSPORT_TCP, "gw.example", 0, "tcp://gw.example"},
        {"TCP://127.0.0.1:5020/", TRANSPORT_TCP, "127.0.0.1", 5020, "tcp://127.0.0.1:5020"},
        {"tcp://[::1]", TRANSPORT_TCP, "::1", 0, "tcp://[::1]"},
        {"tcp://[fe80::1%lo]:1", TRANSPORT_TCP, "fe80::1%lo", 1, "tcp://[fe80::1%lo]:1"},
        {"rtu+tcp://[::1]:65535", TRANSPORT_RTU_OVER_TCP, "::1", 65535, "rtu+tcp://[::1]:65535"},
        {"/dev/pci-0:2", TRANSPORT_SERIAL, "/dev/pci-0:2", 0, "/dev/pci-0:2"},
        {"./pty", TRANSPORT_SERIAL, "./pty", 0, "./pty"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct link_spec spec = {.port = 9};
        struct problem problem = {0};
        char text[LINK_TEXT_SIZE];
        assert_true(link_spec_parse(cases[i].text, &spec, &problem));
        assert_int_equal(spec.transport, cases[i].transport);
        assert_string_equal(spec.target, cases[i].target);
        assert_int_equal(spec.port, cases[i].port);
        assert_string_equal(link_spec_format(&spec, text), cases[i].written);
    }
}

TEST(slips_get_advice)
{
    static const char *const cases[][2] = {
        {"192.0.2.5:502", "write tcp://192.0.2.5:502 for Modbus TCP"},
        {"COM3", "Windows name"},
        {"\\\\.\\com12", "Windows name"},
        {"ttyUSB0", "write the whole path: /dev/ttyUSB0"},
        {"dev/ttyS0", "write the whole path: /dev/ttyS0"},
        {"http://gw.example", "write tcp://HOST[:PORT]"},
        {"", "write tcp://HOST[:PORT]"},
        {"tcp://", "host is missing"},
        {"tcp://:502", "host is missing"},
        {"tcp://gw:", "not a port"},
        {"tcp://gw:0", "not a port"},
        {"tcp://gw:66038", "not a port"},
        {"tcp://gw:502x", "not a port"},
        {"tcp://gw:502/3", "cannot follow"},
        {"tcp://a b", "not a host"},
        {"tcp://192.0.2", "not an IPv4 address"},
        {"tcp://192.0.2.010", "leading zeros"},
        {"tcp://::1:502", "brackets"},
        {"tcp://[::1", "no closing ]"},
        {"tcp://[gw]:502", "not an IPv6 address"},
        {"rtu+tcp://gw", "needs a port"},
        {"/dev/\x1B[2J", "control character"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct link_spec spec;
        struct problem problem = {0};
        assert_false(link_spec_parse(cases[i][0], &spec, &problem));
        assert_contains(explain(&problem), cases[i][1]);
    }
}

TEST(serial_settings_are_read_as_manuals_print_them)
{
    static const char *const cases[][2] = {
        {"9600 8N1", "9600 8N1"},     {"115200  8e2", "115200 8E2"}, {"9600,8,N,1", "9600 8N1"},
        {"19200,o,8,1", "19200 8O1"}, {"4800-8-N-2", "4800 8N2"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct serial_settings serial;
        struct problem problem = {0};
        char text[SERIAL_TEXT_SIZE];
        assert_true(serial_parse(cases[i][0], &serial, &problem));
        assert_string_equal(serial_format(&serial, text), cases[i][1]);
    }
}

TEST(serial_settings_that_cannot_work_are_refused)
{
    static const char *const cases[][2] = {
        {"9601 8N1", "9601 is not a supported baud rate"},
        {"9600 7E1", "needs 8 data bits"},
        {"9600", "write it like 9600 8N1"},
        {"9600 8X1", "write it like"},
        {"9600 8N3", "write it like"},
        {"9600 8N11", "write it like"},
        {"8N1", "write it like"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct serial_settings serial;
        struct problem problem = {0};
        assert_false(serial_parse(cases[i][0], &serial, &problem));
        assert_contains(explain(&problem), cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_form_is_read_and_written_back),
        cmocka_unit_test(slips_get_advice),
        cmocka_unit_test(serial_settings_are_read_as_manuals_print_them),
        cmocka_unit_test(serial_settings_that_cannot_work_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
