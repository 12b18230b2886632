/* The sections of sites.ini, each by itself. */
#include "support/test.h"

#include <netinet/in.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config/paths.h"
#include "support/sites_ini.h"

#define GATEWAY DEVICE("a", "bmgw", "tcp://127.0.0.1")
#define PACK DEVICE("a", "libat", "./port")

TEST(the_smallest_file_gets_every_default)
{
    const struct config *config =
        sites_ini_good("[device]\ndriver = BMGW\nconnect = tcp://localhost");
    assert_string_equal(sites_ini_messages(), "");
    assert_string_equal(config->theme, "default");
    assert_int_equal(config->site_count, 1);
    assert_string_equal(config->sites[0].id, "default");
    assert_string_equal(config->sites[0].listen.text, "127.0.0.1:1502");
    assert_int_equal(config->sites[0].allow.count, 0);
    assert_int_equal(config->sites[0].when_stale, WHEN_STALE_EXCEPTION);
    assert_int_equal(config->sites[0].word_order, WORD_ORDER_HIGH_FIRST);
    assert_int_equal(config->links[0].port, 502);

    const struct device_config *device = &config->devices[0];
    assert_string_equal(device->name, "device");
    assert_int_equal(device->settings.unit, 1);
    assert_int_equal(device->settings.interval_ms, 1000);
    assert_int_equal(device->settings.timeout_ms, 1000);
    assert_int_equal(device->settings.stale_after_ms, 15000);
    assert_true(number_set_is_empty(&device->settings.strings));
}

TEST(keys_without_effect_only_warn)
{
    const struct config *config = sites_ini_good(
        GATEWAY "serial = 9600 8N1\necho = yes\nunit = 1\nmodules = 0-3\nlimits = vrla-12v\n"
                "strings = 1-4, 7\nstring_name.5 = x\n"
                "[batterytop]\nmetrics_cells = no\non_alarm = bin/page\n");
    const char *messages = sites_ini_messages();
    assert_contains(messages, "f:4: warning: serial has no effect: tcp://");
    assert_contains(messages, "f:5: warning: echo has no effect");
    assert_contains(messages, "f:6: warning: unit has no effect");
    assert_contains(messages, "f:7: warning: modules has no effect: it is a setting of libat, not");
    assert_contains(messages, "f:10: warning: string_name.5 has no effect");
    assert_contains(messages, "f:12: warning: metrics_cells has no effect: `metrics` is off");
    assert_false(config->links[0].echo);
    assert_string_equal(config->devices[0].limits->name, "vrla-12v");
    assert_string_equal(config->on_alarm, sites_ini_path("bin/page"));

    assert_int_equal(sites_ini_good(PACK "strings = 1-4")->devices[0].string_count, 1);
    assert_contains(sites_ini_messages(), "f:4: warning: strings has no effect");
}

TEST(each_mistake_is_one_message_with_its_line_and_cause)
{
    static const char *const cases[][2] = {
        {"", "f: there is no [device] section"},
        {"[device a]\ndriver = bmgw", "f:1: device a needs \"connect\""},
        {"[device a]\nconnect = ./port\nmodules = 1\nstrings = 1",
         "f:1: device a needs \"driver\""},
        {DEVICE("a", "bm-gw", "./port"),
         "f:2: driver: \"bm-gw\" is not a driver; did you mean \"bmgw\"?"},
        {DEVICE("a", "bmgw", "COM3"), "f:3: connect: \"COM3\" is a Windows name"},
        {DEVICE("a/b", "bmgw", "./port"), "f:1: the id \"a/b\" holds a /"},
        {DEVICE("a\x1B", "bmgw", "./port"), "f:1: the id \"a\\x1B\" holds a control character"},
        {GATEWAY DEVICE("A", "bmgw", "./port"),
         "f:4: duplicate section [device A]; the first is on line 1"},
        {DEVICE("", "bmss", "./a") DEVICE("Device", "bmss", "./b"),
         "f:1: this section needs an id"},
        {GATEWAY "[devise b]", "f:4: unknown section [devise]; did you mean [device]?"},
        {GATEWAY "[batterytop b]", "f:4: [batterytop] takes no id"},
        {GATEWAY "intervall = 1s",
         "f:4: unknown key \"intervall\" in [device]; did you mean \"interval\"?"},
        {PACK "pagewait = 1s", "did you mean \"page_wait\"?"},
        {GATEWAY "listen = off", "f:4: \"listen\" belongs in a [site] section"},
        {GATEWAY "name =", "f:4: name: there is no value"},
        {GATEWAY "name = a\x07", "f:4: name: \"a\\x07\" holds a control character"},
        {GATEWAY "strings = 33", "f:4: strings: \"33\" is out of range; it takes 1 to 32"},
        {GATEWAY "ups_name.33 = x", "f:4: ups_name.33: the highest number here is 32"},
        {GATEWAY "unit = 0", "f:4: unit: \"0\" is out of range"},
        {PACK "unit = 248", "it takes 1 to 247 (the device's Modbus address)"},
        {PACK "unit = 2;spare", "a comment after a value starts with \" ;\""},
        {PACK "modules = x", "f:4: modules: \"x\" is not a list"},
        {PACK "interval = 9ms", "it takes 10ms to 1h"},
        {PACK "interval = 5s\nstale_after = 5s",
         "f:5: stale_after: it must be longer than the interval of 5s"},
        {PACK "serial = 9601 8N1", "f:4: serial: 9601 is not a supported baud rate"},
        {PACK "address_offset = 1\nwrite_guard = no", "guard"},
        {DEVICE("a", "factstar", "./port") "address_offset = 1", "f:4: address_offset: "},
        {PACK "site = b", "f:4: site: there is no [site b]"},
        {PACK "site = nort\n[site north]\n[site south]", "the nearest is \"north\""},
        {PACK "[site b]\n[site c]", "f:1: device a needs \"site\""},
        {PACK "[site]\nlisten = scada.example:502",
         "f:5: listen: \"scada.example\" is not a numeric"},
        {PACK "[site]\nlisten = 502", "f:5: listen: \"502\" is not an address and a port"},
        {PACK "[site]\nlisten = 127.0.0.1", "has no port"},
        {PACK "[site]\nallow = 127.0.0.0/33", "f:5: allow: \"/33\" is not a prefix length"},
        {PACK "[site]\nallow = 127.0.0.0/", "is not a prefix length"},
        {PACK "[site]\nallow = 127.0.0.*", "is not a numeric address"},
        {PACK "[site]\nallow = ,", "is not a numeric address"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *messages = sites_ini_bad(cases[i][0]);
        assert_contains(messages, cases[i][1]);
        assert_string_equal(strchr(messages, '\n'), "\n");
    }
}

TEST(one_run_reports_all_mistakes_in_line_order)
{
    const char *rest = sites_ini_bad(GATEWAY "timeout = 1\nnmae = x\n[site]\nwhen_stale = hide\n?");
    static const char *const starts[] = {"f:4: timeout", "f:5: unknown", "f:7: when_stale",
                                         "f:8: "};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        assert_memory_equal(rest, starts[i], strlen(starts[i]));
        rest = strchr(rest, '\n') + 1;
    }
    assert_string_equal(rest, "");
}

TEST(stale_after_follows_a_slow_interval)
{
    const struct config *config = sites_ini_good(PACK "interval = 10s\ntimeout = 1,5s");
    assert_int_equal(config->devices[0].settings.stale_after_ms, 31500);
    config = sites_ini_good(PACK "interval = 10ms\ntimeout = 20ms\nstale_after = 50ms");
    assert_int_equal(config->devices[0].settings.stale_after_ms, 50);
}

TEST(only_the_first_site_listens_by_default)
{
    const struct config *config =
        sites_ini_good(PACK "site = SÜD\n[site North]\n[site Süd]\nword_order = Low_First\n"
                            "when_stale = FLAG\n[site c]\nlisten = [::1]:1502");
    assert_int_equal(config->devices[0].site, 1);
    assert_string_equal(config->sites[1].id, "Süd");
    assert_int_equal(config->sites[1].listen.length, 0);
    assert_int_equal(config->sites[1].word_order, WORD_ORDER_LOW_FIRST);
    assert_int_equal(config->sites[1].when_stale, WHEN_STALE_FLAG);
    assert_string_equal(config->sites[2].listen.text, "[::1]:1502");
    assert_int_equal(config->sites[2].listen.address.ss_family, AF_INET6);

    struct sockaddr_in first;
    assert_int_equal(config->sites[0].listen.length, sizeof first);
    memcpy(&first, &config->sites[0].listen.address, sizeof first);
    assert_int_equal(ntohs(first.sin_port), 1502);
    assert_int_equal(ntohl(first.sin_addr.s_addr), INADDR_LOOPBACK);
}

TEST(two_sites_cannot_share_an_address)
{
#define SECOND_SITE PACK "site = a\n[site a]\n[site b]\nlisten = "
    assert_contains(sites_ini_bad(SECOND_SITE "LocalHost:1502"),
                    "f:7: listen: 127.0.0.1:1502 is taken by site a (line 5)");
    assert_contains(sites_ini_bad(SECOND_SITE "0.0.0.0:1502"), "is taken");
    assert_contains(sites_ini_bad(SECOND_SITE "[::]:1502"), "is taken");
    sites_ini_good(SECOND_SITE "127.0.0.2:1502");
    sites_ini_good(SECOND_SITE "0.0.0.0:1503");
}

TEST(allowed_networks_are_mapped_and_masked)
{
    const struct networks *allow =
        &sites_ini_good(PACK "[site]\nallow = 127.255.2.3/12, 127.0.0.9 fd12::/8")->sites[0].allow;
    static const struct network expected[] = {{{[10] = 255, 255, 127, 240, 0, 0}, 108},
                                              {{[10] = 255, 255, 127, 0, 0, 9}, 128},
                                              {{0xFD}, 8}};
    assert_int_equal(allow->count, 3);
    assert_memory_equal(allow->items, expected, sizeof expected);
}

TEST(the_state_folder_belongs_to_the_file)
{
    char path[PATH_MAX];
    struct problem problem = {0};
    assert_true(path_default_state_dir("/etc/batterytop/sites.ini", path, &problem));
    assert_string_equal(path, "/var/lib/batterytop");

    /* The sum is FNV-1a's published one for "a". */
    setenv("XDG_STATE_HOME", "relative", 1);
    assert_true(path_default_state_dir("a", path, &problem));
    assert_string_equal(path, sites_ini_path(".local/state/batterytop/af63dc4c8601ec8c"));

    setenv("XDG_STATE_HOME", sites_ini_path("state"), 1);
    assert_true(path_default_state_dir(sites_ini_path("f"), path, &problem));
    assert_contains(path, sites_ini_path("state/batterytop/"));
    assert_string_equal(sites_ini_good(PACK)->state_dir, path);
    assert_int_equal(access("state", F_OK), -1);

    const struct config *config =
        sites_ini_good(PACK "[batterytop]\nstate_dir = ~/x\ntheme = t.ini");
    assert_string_equal(config->state_dir, sites_ini_path("x"));
    assert_string_equal(config->theme, sites_ini_path("t.ini"));
}

TEST(the_file_is_found_by_xdg_and_never_in_the_current_folder)
{
    sites_ini_good(PACK);
    assert_int_equal(mkdir("batterytop", 0700), 0);
    assert_int_equal(link("f", "batterytop/sites.ini") | link("f", "sites.ini"), 0);
    char path[PATH_MAX];
    setenv("XDG_CONFIG_HOME", ".", 1);
    assert_true(!config_locate(path) || strcmp(path, "/etc/batterytop/sites.ini") == 0);
    setenv("XDG_CONFIG_HOME", sites_ini_path("."), 1);
    assert_true(config_locate(path));
    assert_string_equal(path, sites_ini_path("./batterytop/sites.ini"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_smallest_file_gets_every_default),
        cmocka_unit_test(keys_without_effect_only_warn),
        cmocka_unit_test(each_mistake_is_one_message_with_its_line_and_cause),
        cmocka_unit_test(one_run_reports_all_mistakes_in_line_order),
        cmocka_unit_test(stale_after_follows_a_slow_interval),
        cmocka_unit_test(only_the_first_site_listens_by_default),
        cmocka_unit_test(two_sites_cannot_share_an_address),
        cmocka_unit_test(allowed_networks_are_mapped_and_masked),
        cmocka_unit_test(the_state_folder_belongs_to_the_file),
        cmocka_unit_test(the_file_is_found_by_xdg_and_never_in_the_current_folder),
    };
    return cmocka_run_group_tests(tests, sites_ini_setup, sites_ini_teardown);
}
