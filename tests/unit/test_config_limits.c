/* [limits] sections, the presets, and their page of the manual. */
#include "support/test.h"

#include <stdlib.h>

#include "config/layout.h"
#include "support/messages.h"
#include "support/sites_ini.h"
#include "util/text.h"

#define PACK DEVICE("a", "libat", "tcp://127.0.0.1")
/* The section's first key is on line 6. */
#define OWN PACK "limits = own\n[limits own]\n"

static const struct limits *limits_of(const char *text)
{
    return sites_ini_good(text)->devices[0].limits;
}

TEST(a_device_has_no_limits_unless_it_asks)
{
    assert_null(limits_of(PACK));
    assert_null(limits_of(PACK "limits = None\n"));
    const struct limit *low = &limits_of(PACK "limits = LFP\n")->of[CHECK_VOLTAGE_LOW];
    assert_int_equal(low->levels[LEVEL_WARNING], 3050);
    assert_int_equal(low->levels[LEVEL_CRITICAL], 2800);
    assert_string_equal(sites_ini_messages(), "");
}

TEST(a_section_changes_its_preset_in_any_order)
{
    const struct limit *of = limits_of(OWN "float_low_delay = 2min\nfloat_low_warning = 2,25\n"
                                           "voltage_low_warning = Off\ndelay = 1s\n"
                                           "preset = VRLA-2V\n")
                                 ->of;
    assert_int_equal(of[CHECK_FLOAT_LOW].levels[LEVEL_WARNING], 2250);
    assert_int_equal(of[CHECK_FLOAT_LOW].delay_ms, 120000);
    assert_int_equal(of[CHECK_VOLTAGE_LOW].levels[LEVEL_WARNING], LEVEL_OFF);
    assert_int_equal(of[CHECK_VOLTAGE_LOW].levels[LEVEL_CRITICAL], 1750);
    assert_int_equal(of[CHECK_VOLTAGE_LOW].delay_ms, 1000);
}

TEST(a_section_named_after_a_preset_adjusts_it)
{
    const struct limit *of =
        limits_of("[limits NMC]\nvoltage_high_warning = 4.1\n" PACK "limits = nmc\n")->of;
    assert_int_equal(of[CHECK_VOLTAGE_HIGH].levels[LEVEL_WARNING], 4100);
    assert_int_equal(of[CHECK_VOLTAGE_HIGH].levels[LEVEL_CRITICAL], 4250);
}

TEST(a_level_may_have_its_unit)
{
    const struct limit *of =
        limits_of(OWN "float_high_warning = 2,250 V\ntemperature_high_warning = 40°C\n"
                      "temperature_low_warning = -0,5 c\nresistance_rise_warning = 25%\n")
            ->of;
    assert_int_equal(of[CHECK_FLOAT_HIGH].levels[LEVEL_WARNING], 2250);
    assert_int_equal(of[CHECK_TEMPERATURE_HIGH].levels[LEVEL_WARNING], 40000);
    assert_int_equal(of[CHECK_TEMPERATURE_LOW].levels[LEVEL_WARNING], -500);
    assert_int_equal(of[CHECK_RESISTANCE_RISE].levels[LEVEL_WARNING], 25000);
}

TEST(each_mistake_is_one_message_with_line_and_cause)
{
    static const char *const cases[][2] = {
        {PACK "limits = vrla12v\n", "f:4: limits: there is no [limits vrla12v] and no such preset; "
                                    "add that section, or choose vrla-2v, vrla-12v, lfp or nmc"},
        {PACK "limits = basment\n[limits basement]\npreset = lfp\n", "did you mean \"basement\"?"},
        {OWN "preset = agm\n", "f:6: preset: \"agm\" is not none, vrla-2v, vrla-12v, lfp or nmc"},
        {OWN "float_high_warning = 2.4\nfloat_high_critical = 2.3\n",
         "f:7: float_high_warning (2.400 V) must be below float_high_critical (2.300 V)"},
        {OWN "voltage_low_warning = 2.7\npreset = lfp\n",
         "f:6: voltage_low_critical (2.800 V, from the preset) must be below voltage_low_warning"},
        {OWN "preset = vrla-2v\nfloat_low_warning = 13.2\n",
         "f:7: float_low_warning (13.200 V) must be below float_high_warning (2.330 V, from"},
        {OWN "temperature_low_critical = 30\ntemperature_high_warning = 30\n",
         "f:7: temperature_low_critical (30.0 °C) must be below temperature_high_warning"},
        {OWN "deviation_warning = 0.05\ndeviation_deadband = 0.05\n",
         "f:7: deviation_deadband (0.050 V) must be below deviation_warning"},
        {OWN "float_low_warning = 2250\n", "f:6: float_low_warning: \"2250\" is out of range"},
        {OWN "temperature_high_warning = 95 F\n", "it takes -60 to 150 °C, or off"},
        {OWN "float_low_deadband = off\n", "f:6: float_low_deadband: \"off\" is not a number"},
        {OWN "float_low_warnin = 2\n", "did you mean \"float_low_warning\"?"},
        {PACK "float_low_warning = 2\n",
         "f:4: \"float_low_warning\" belongs in a [limits] section"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *messages = sites_ini_bad(cases[i][0]);
        assert_contains(messages, cases[i][1]);
        assert_string_equal(strchr(messages, '\n'), "\n");
    }
}

TEST(a_section_that_does_nothing_is_pointed_out)
{
    sites_ini_good(OWN "[limits spare]\npreset = lfp\n");
    assert_contains(sites_ini_messages(), "f:5: warning: [limits own] has no effect: it sets no");
    assert_contains(sites_ini_messages(), "f:6: warning: [limits spare] has no effect: no device");
}

TEST(check_shows_the_limits_of_each_device)
{
    static struct messages shown;
    FILE *out = messages_open(&shown);
    config_print_numbering(sites_ini_good(OWN "preset = lfp\nvoltage_low_critical = off\n" DEVICE(
                               "b", "libat", "tcp://127.0.0.1:503")),
                           out);
    fclose(out);
    assert_contains(shown.text, "    limits   own\n");
    assert_contains(shown.text, "    limits   none");
    assert_contains(shown.text, "\nLimits own, from lfp\n");
    assert_contains(shown.text, "    voltage_low          10s     3.050       off     0.050 V\n");
    assert_null(strstr(shown.text, "float_low"));
}

static void append_amount(char *row, size_t size, const char *before, int32_t amount)
{
    char text[METRIC_TEXT_SIZE];
    text_append(row, size, "%s%s", before,
                amount == LEVEL_OFF ? "off"
                                    : metric_number(&(struct metric){.scale = 3}, amount, text));
}

TEST(the_manual_has_every_preset_and_each_is_in_order)
{
    char *manual = read_source_file("docs/limits.md");
    for (enum check check = 0; check < CHECKS; check++) {
        char row[256];
        text_format(row, sizeof row, "| `%s` | %s", check_types[check].name,
                    check_types[check].measure->metric.unit);
        for (size_t column = 1; column <= PRESETS; column++) {
            char text[256];
            text_format(text, sizeof text, OWN "preset = %s\n", preset_names[column % PRESETS]);
            const struct limit *limit = &limits_of(text)->of[check];
            append_amount(row, sizeof row, " | ", limit->levels[LEVEL_WARNING]);
            append_amount(row, sizeof row, " / ", limit->levels[LEVEL_CRITICAL]);
            append_amount(row, sizeof row, " / ", limit->deadband);
        }
        assert_contains(manual, text_append(row, sizeof row, " |\n"));
    }
    free(manual);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_device_has_no_limits_unless_it_asks),
        cmocka_unit_test(a_section_changes_its_preset_in_any_order),
        cmocka_unit_test(a_section_named_after_a_preset_adjusts_it),
        cmocka_unit_test(a_level_may_have_its_unit),
        cmocka_unit_test(each_mistake_is_one_message_with_line_and_cause),
        cmocka_unit_test(a_section_that_does_nothing_is_pointed_out),
        cmocka_unit_test(check_shows_the_limits_of_each_device),
        cmocka_unit_test(the_manual_has_every_preset_and_each_is_in_order),
    };
    return cmocka_run_group_tests(tests, sites_ini_setup, sites_ini_teardown);
}
