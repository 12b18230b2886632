/* How the devices of one file fit together: links, numbers and names. */
#include "support/test.h"

#include <stdlib.h>
#include <unistd.h>

#include "config/layout.h"
#include "support/messages.h"
#include "support/sites_ini.h"
#include "util/text.h"

#define GATEWAY(id) DEVICE(id, "bmgw", "tcp://" id ".example")
#define PACK(id) DEVICE(id, "libat", "./" id)

/* "UPS/strings" of each device. */
static const char *numbers(const char *text)
{
    static char result[256];
    result[0] = '\0';
    const struct config *config = sites_ini_good(text);
    for (uint16_t i = 0; i < config->device_count; i++) {
        const struct device_config *device = &config->devices[i];
        text_append(result, sizeof result, "%u-%u/%u-%u ", device->first_ups,
                    device->first_ups + device->ups_count - 1, device->first_string,
                    device->first_string + device->string_count - 1);
    }
    return result;
}

TEST(a_device_takes_up_all_that_it_could_have)
{
    assert_string_equal(
        numbers(GATEWAY("a") PACK("b") DEVICE("c", "sbau", "tcp://c.example") PACK("d")),
        "1-32/1-32 33-33/33-33 34-34/34-65 35-35/66-66 ");
    assert_string_equal(numbers(GATEWAY("a") "strings = 2-4, 7\n" GATEWAY("b")),
                        "1-32/1-7 33-64/8-39 ");
    assert_string_equal(numbers(PACK("a") "serve_ups = 5\nserve_string = 10\n" PACK(
                            "b") "serve_ups = 2\nserve_string = 2\n" PACK("c")),
                        "5-5/10-10 2-2/2-2 6-6/11-11 ");
    assert_string_equal(numbers(PACK("a") "serve_ups = 100\nserve_string = 147"),
                        "100-100/147-147 ");
}

TEST(each_site_has_its_own_numbers)
{
    assert_string_equal(numbers("[site x]\n[site y]\n" PACK("a") "site = x\n" PACK(
                            "b") "site = y\n" PACK("c") "site = x\n"),
                        "1-1/1-1 1-1/1-1 2-2/2-2 ");
}

TEST(devices_that_give_one_ups_are_parallel_strings)
{
    assert_string_equal(numbers(PACK("a") "serve_ups = 1\n" PACK("b") "serve_ups = 1\n" PACK("c")),
                        "1-1/1-1 1-1/2-2 2-2/3-3 ");
}

TEST(any_other_overlap_names_both_devices)
{
    assert_contains(sites_ini_bad(GATEWAY("a") PACK("b") "serve_string = 32"),
                    "f:7: serve_string: device b overlaps device a (line 1) at string 32");
    assert_contains(sites_ini_bad(GATEWAY("a") "serve_ups = 1\n" PACK("b") "serve_ups = 1"),
                    "f:8: serve_ups: device b overlaps device a (line 4) at UPS 1");
    assert_contains(sites_ini_bad(PACK("a") "serve_ups = 9\n" GATEWAY("b") "serve_ups = 1"),
                    "device b overlaps device a (line 4) at UPS 9");
    assert_contains(sites_ini_bad(PACK("a") PACK("b") "serve_ups = 1"), "state serve_ups in both");
    assert_contains(sites_ini_bad(GATEWAY("a") GATEWAY("b") GATEWAY("c") GATEWAY("d")),
                    "f:10: serve_ups: device d would take up UPS numbers as far as 128");
    assert_contains(sites_ini_bad(GATEWAY("a") "serve_string = 117"), "as far as 148");
}

#define SECOND_UNIT(driver, connect) DEVICE("b", driver, connect) "unit = 2\n"

TEST(spellings_of_one_endpoint_share_a_link)
{
    static const char *const texts[] = {
        DEVICE("a", "sbau", "tcp://GW.example") SECOND_UNIT("sbau", "tcp://gw.example.:2404"),
        DEVICE("a", "sbau", "tcp://localhost") SECOND_UNIT("libat", "tcp://127.0.0.1:2404"),
        DEVICE("a", "bmss", "rtu+tcp://[::1]:9") SECOND_UNIT("libat", "rtu+tcp://[0:0::1]:9"),
        DEVICE("a", "bmss", "./no/port") SECOND_UNIT("bmss", "././no//port"),
        DEVICE("a", "bmgw", "tcp://localhost") "strings = 1-2\n" DEVICE(
            "b", "bmgw", "tcp://localhost:502") "strings = 3",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_int_equal(sites_ini_good(texts[i])->link_count, 1);
    }
    const struct config *config = sites_ini_good(DEVICE("a", "bmgw", "tcp://localhost")
                                                     DEVICE("b", "sbau", "tcp://localhost"));
    assert_int_equal(config->link_count, 2);
    assert_int_equal(config->links[config->devices[1].link].port, 2404);
}

TEST(a_symlink_is_the_same_port_and_is_the_one_kept)
{
    assert_int_equal(symlink("tty", "by-id") | symlink("loop", "loop"), 0);
    for (int is_plugged_in = 0; is_plugged_in < 2; is_plugged_in++) {
        const struct config *config =
            sites_ini_good(DEVICE("a", "bmss", "./tty") SECOND_UNIT("bmss", "./by-id"));
        assert_int_equal(config->link_count, 1);
        assert_string_equal(config->links[0].target, sites_ini_path("by-id"));
        assert_int_equal(link("f", "tty"), is_plugged_in ? -1 : 0);
    }
    sites_ini_good(DEVICE("a", "bmss", "./loop"));
}

TEST(a_stated_bus_setting_holds_for_all)
{
    const struct config *config = sites_ini_good(DEVICE("a", "libat", "./bus") SECOND_UNIT(
        "bmss", "./bus") "serial = 19200 8E1\necho = yes");
    assert_int_equal(config->links[0].serial.baud, 19200);
    assert_int_equal(config->links[0].serial.parity, 'E');
    assert_true(config->links[0].echo);
    assert_int_equal(sites_ini_good(PACK("a"))->links[0].serial.baud, 115200);
    config = sites_ini_good(DEVICE("a", "libat", "rtu+tcp://localhost:9")
                                SECOND_UNIT("bmss", "rtu+tcp://localhost:9"));
    assert_int_equal(config->links[0].serial.baud, 9600);
}

TEST(contradictions_on_a_link_are_errors)
{
    static const char *const cases[][2] = {
        {PACK("a") "serial = 9600 8N1\n" SECOND_UNIT("libat", "./a") "serial = 9600 8E1",
         "f:9: serial: \"9600 8E1\" contradicts \"9600 8N1\" of device a (line 4)"},
        {PACK("a") "echo = no\n" SECOND_UNIT("libat", "./a") "echo = yes", "f:9: echo: "},
        {PACK("a") SECOND_UNIT("bmss", "./a"), "f:6: device b defaults to 9600 8N1, but device a "
                                               "(line 1) on the same port to 115200 8N1"},
        {DEVICE("a", "bmss", "tcp://localhost:9") SECOND_UNIT("bmss", "rtu+tcp://127.0.0.1:9"),
         "an endpoint speaks one protocol"},
        {PACK("a") DEVICE("b", "libat", "./a"),
         "f:4: device b and device a (line 1) both poll unit 1"},
        {GATEWAY("a") DEVICE("b", "bmgw", "tcp://a.example") "strings = 7", "both poll unit 107"},
        {GATEWAY("a") SECOND_UNIT("bmss", "tcp://a.example:502"), "both poll unit 2"},
        {DEVICE("b", "bmss", "tcp://a.example:502") "unit = 132\n" GATEWAY("a"),
         "both poll unit 132"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(sites_ini_bad(cases[i][0]), cases[i][1]);
    }
}

/* Deals the devices out over the sites and the links. */
static const struct config *try_fleet(int sites, int links, int devices)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    for (int i = 0; i < sites; i++) {
        fprintf(out, "[site s%d]\n", i);
    }
    for (int i = 0; i < devices; i++) {
        fprintf(out, DEVICE("d%d", "bmss", "rtu+tcp://localhost:%d") "site = s%d\nunit = %d\n", i,
                1 + i % links, i % sites, 1 + i / links);
    }
    fclose(out);
    const struct config *config = sites_ini_try(text, size);
    free(text);
    return config;
}

TEST(limits_are_reached_and_not_passed)
{
    assert_non_null(try_fleet(64, 128, 1000));
    assert_null(try_fleet(65, 1, 1));
    assert_string_equal(sites_ini_messages(), "f:65: a file holds at most 64 [site] sections\n");
    assert_null(try_fleet(2, 129, 129));
    assert_contains(sites_ini_messages(), "f:645: connect: a file holds at most 128 links");
    assert_null(try_fleet(64, 128, 1001));
    assert_contains(sites_ini_messages(), "at most 1000 [device] sections");
}

static const char mixed_site[] =
    "[site p]\nname = Plant\n[site q]\n"
    "[device pack]\ndriver = libat\nconnect = /none/tty\nunit = 3\nsite = p\n"
    "[device Hall]\ndriver = bmgw\nconnect = tcp://127.0.0.1\nsite = p\nname = Hall Süd\n"
    "strings = 1-2, 4\nups_name.3 = Annex\nstring_name.2 = Rack #2\nstale_after = 1min\n"
    "[device ess]\ndriver = sbau\nconnect = tcp://[::1]\nsite = q\n";

TEST(the_model_is_named_and_numbered)
{
    struct model model = {0};
    config_make_model(sites_ini_good(mixed_site), &model);
    assert_string_equal(model.sites[0].name, "Plant");
    assert_string_equal(model.sites[1].name, "q");

    const struct device *pack = &model.devices[0];
    assert_string_equal(pack->address, "/none/tty 115200 8N1, unit 3");
    assert_string_equal(pack->ups[0].name, "pack");
    assert_string_equal(pack->strings[0].name, "pack");
    assert_int_equal(pack->strings[0].presence, PRESENCE_PRESENT);
    assert_int_equal(pack->strings[0].ups_index, 1);
    assert_int_not_equal(pack->started_ms, NEVER);

    const struct device *hall = &model.devices[1];
    assert_string_equal(hall->id, "Hall");
    assert_string_equal(hall->driver, "bmgw");
    assert_string_equal(hall->address, "tcp://127.0.0.1:502");
    assert_true(hall->is_gateway);
    assert_int_equal(hall->stale_after_ms, 60000);
    assert_string_equal(hall->ups[0].name, "Hall Süd");
    assert_string_equal(hall->ups[1].name, "Hall Süd UPS 2");
    assert_string_equal(hall->ups[2].name, "Annex");
    assert_string_equal(hall->strings[1].name, "Rack #2");
    assert_string_equal(hall->strings[3].name, "S4");
    assert_int_equal(hall->strings[3].number, 5);
    assert_int_equal(hall->strings[3].ups_index, 0);
    assert_int_equal(hall->strings[2].presence, PRESENCE_ABSENT);

    const struct device *ess = &model.devices[2];
    assert_int_equal(ess->site, 1);
    assert_int_equal(ess->strings[31].ups_index, 1);
    assert_int_equal(ess->strings[31].presence, PRESENCE_UNKNOWN);
    model_free(&model);
}

TEST(the_numbering_is_printed)
{
    static struct messages table;
    FILE *out = messages_open(&table);
    config_print_numbering(sites_ini_good(mixed_site), out);
    fclose(out);
    assert_contains(table.text, "Site p \"Plant\": serves Modbus TCP on 127.0.0.1:1502\n");
    assert_contains(table.text, "  Device Hall \"Hall Süd\": bmgw on tcp://127.0.0.1:502\n"
                                "             on the device   served as       Modbus unit\n"
                                "    UPS      1-32            2-33            2-33\n"
                                "    strings  1-2, 4          2-3, 5          102-103, 105\n"
                                "    limits   none: the device's own alarms alone\n"
                                "\nSite q: not served");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_device_takes_up_all_that_it_could_have),
        cmocka_unit_test(each_site_has_its_own_numbers),
        cmocka_unit_test(devices_that_give_one_ups_are_parallel_strings),
        cmocka_unit_test(any_other_overlap_names_both_devices),
        cmocka_unit_test(spellings_of_one_endpoint_share_a_link),
        cmocka_unit_test(a_symlink_is_the_same_port_and_is_the_one_kept),
        cmocka_unit_test(a_stated_bus_setting_holds_for_all),
        cmocka_unit_test(contradictions_on_a_link_are_errors),
        cmocka_unit_test(limits_are_reached_and_not_passed),
        cmocka_unit_test(the_model_is_named_and_numbered),
        cmocka_unit_test(the_numbering_is_printed),
    };
    return cmocka_run_group_tests(tests, sites_ini_setup, sites_ini_teardown);
}
