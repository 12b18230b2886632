#include "support/test.h"

#include "support/plant.h"
#include "support/screen.h"
#include "ui/input.h"
#include "ui/units.h"
#include "util/text.h"

static struct device *add_battery(struct test_desk *desk, const char *id, uint16_t number,
                                  int32_t voltage_mv)
{
    struct device *device = plant_add_battery(desk->plant, id, number, number);
    plant_read_string(desk->plant, device, 1, 4)->reading.values[BATTERY_VOLTAGE_MV] = voltage_mv;
    return device;
}

static void check_order(const struct test_desk *desk, const char *first, const char *second,
                        const char *third)
{
    assert_true(desk_find(desk, first).y < desk_find(desk, second).y);
    assert_true(desk_find(desk, second).y < desk_find(desk, third).y);
}

static void rows_sort_by_name_alarms_and_value_with_missing_ones_last(void **state)
{
    struct test_desk *desk = *state;
    add_battery(desk, "Rack 10", 1, VALUE_MISSING);
    add_battery(desk, "rack 9", 2, 54000);
    add_battery(desk, "Shed", 3, 48000);
    plant_raise(desk->plant, (struct place){.device = 2}, "fan", SEVERITY_WARNING, KIND_OTHER);
    assert_contains(desk_press(desk, "o"), "by name");
    check_order(desk, "rack 9", "Rack 10", "Shed");
    desk_press(desk, "o");
    check_order(desk, "Shed", "Rack 10", "rack 9");
    desk_press(desk, "o");
    check_order(desk, "Shed", "rack 9", "Rack 10");
    assert_contains(desk_press(desk, "O"), "by voltage, reversed");
    check_order(desk, "rack 9", "Shed", "Rack 10");
    assert_contains(desk->text, "Strings of Shed");
}

static void filters_hide_rows_but_never_an_alarm_or_a_discharge(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    plant_read_string(desk->plant, desk->plant->model.devices, 7, 4);
    add_battery(desk, "Shed", 40, 48000);
    assert_contains(desk_press(desk, "x"), "only in alarm");
    assert_lacks(desk->text, "Shed");
    assert_lacks(desk->text, "S7");
    assert_contains(desk->text, "2 strings");
    assert_contains(desk_press(desk, "fshed\n"), "Nothing passes the filter");
    assert_contains(desk_press(desk, "x"), "Strings of Shed");
    assert_contains(desk->text, "1 hidden");
    assert_contains(desk->text, "ON BATTERY");
    assert_contains(desk->text, "cell 17");
    assert_contains(desk_press(desk, "!"), "Cell 17 ");
    assert_lacks(desk->text, "hidden");
    assert_contains(desk_press(desk, "fs7\n"), "Cells of S7");
    assert_contains(desk_press(desk, "\b"), "Shed");
}

static void a_good_voltage_does_not_vouch_for_the_rest_of_a_card(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant)->cells[2].values[CELL_RESISTANCE_UOHM] = 9000;
    desk->width = 160;
    desk->height = 48;
    desk_look(desk);
    assert_int_equal(desk_role(desk, "13.273 V"), ROLE_HEAT_NORMAL);
    assert_int_equal(desk_role(desk, "↑9.000 mΩ"), ROLE_HEAT_HIGH_3);
    plant_wait(desk->plant, 3600000);
    assert_contains(desk_look(desk), " 9.000 mΩ?");
}

static void the_reason_for_stale_cells_is_whole_where_there_is_room(void **state)
{
    struct test_desk *desk = *state;
    problem_set(&add_battery(desk, "Shed", 1, 48000)->contact.problem,
                "check the unit, the baud rate, the A and B wires and the device's power",
                "no reply from unit 1");
    plant_wait(desk->plant, 3600000);
    assert_contains(desk_look(desk), "power");
}

static void the_sites_name_outlasts_how_the_console_runs(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    text_copy(desk->plant->model.sites[0].name, NAME_SIZE, "Riverside");
    desk->plant->health.is_demo = true;
    assert_contains(desk_look(desk), "Riverside  ▲ 1 unacked");
}

static void sites_are_shown_in_turn(void **state)
{
    struct test_desk *desk = *state;
    *model_add_site(&desk->plant->model) = (struct site){.id = "depot", .name = "Depot"};
    plant_add_hall(desk->plant);
    add_battery(desk, "Shed", 1, 48000)->site = 1;
    assert_contains(desk_press(desk, "S"), "UPS of Plant A");
    assert_lacks(desk->text, "Shed");
    assert_contains(desk_press(desk, "S"), "UPS of Depot");
    assert_contains(desk->text, "Strings of Shed");
    assert_contains(desk->text, "1 unacked");
    assert_contains(desk_press(desk, "S"), "1 Plant A Hall A");
}

static void the_table_puts_the_worst_first_and_stale_cells_last(void **state)
{
    struct test_desk *desk = *state;
    struct string *string = plant_add_hall(desk->plant);
    string->cells[0].read_ms = 1;
    string->cells[4].values[CELL_RESISTANCE_UOHM] = 12000;
    assert_contains(desk_press(desk, "to"), "voltage↑");
    check_order(desk, "↓11.020 V", "13.272 V", "13.273 V");
    assert_contains(desk->text, "▲voltage low");
    assert_contains(desk_press(desk, "G"), "▸   1   13.271 V?");
    assert_contains(desk_press(desk, "l"), "resistance↓");
    check_order(desk, "12.000 mΩ", "9.810 mΩ", "5.990 mΩ");
    assert_contains(desk_press(desk, "j\n"), "S2 / cell 17 ─");
    assert_lacks(desk_press(desk, "\bx"), "13.272 V");
    desk->width = 160;
    assert_contains(desk_look(desk), "voltage, V");
    assert_contains(desk_click(desk, "resistance↓"), "resistance↑");
}

static void a_click_selects_and_a_second_opens(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    add_battery(desk, "Shed", 40, 48000);
    assert_contains(desk_click(desk, "Shed"), "Strings of Shed");
    assert_int_equal(desk->console->outline.level, OUTLINE_UPS);
    desk_click(desk, "Shed");
    assert_int_equal(desk->console->outline.level, OUTLINE_STRING);
    assert_contains(desk_click(desk, "voltage low"), "Cell 17 ");

    const struct rect tile = desk_find(desk, "13.273");
    assert_contains(desk_click(desk, "13.273"), "Cell 3 ");
    input_click(desk->console, tile.x, tile.y);
    assert_contains(desk_look(desk), "S2 / cell 3 ─");

    const struct rect key = desk_find(desk, "Esc Back");
    desk_click(desk, "Esc Back");
    input_click(desk->console, key.x, key.y);
    assert_contains(desk_look(desk), "Cell 3 ");

    desk_click(desk, "L List");
    assert_contains(desk_click(desk, "A Ack all"), "Acknowledge 1 alarm?");
    assert_contains(desk_click(desk, "a Ack"), "1 unacked");
    assert_contains(desk_click(desk, "y Yes"), "Acknowledged 1 alarm");
}

static void fahrenheit_reaches_tiles_details_and_alarms(void **state)
{
    struct test_desk *desk = *state;
    struct string *string = plant_add_hall(desk->plant);
    details_set_number(&string->reading.details, "hottest_cell_c", 37, 0);
    details_set_number(&string->reading.details, "temperature_spread_c", 5, 0);
    text_copy(desk->plant->alarms.items[0].condition.value, METRIC_TEXT_SIZE, "31.5 °C");
    desk->console->canvas.is_fahrenheit = true;
    assert_contains(desk_press(desk, "mm"), "temperature, °F");
    assert_contains(desk->text, "median 75.2 °F");
    assert_contains(desk->text, "voltage low at 88.7 °F");
    assert_contains(desk->text, "≥86.0");
    assert_contains(desk_press(desk, "\ni"), "72.5 °F");
    assert_contains(desk->text, "98.6 °F");
    assert_contains(desk->text, " 9.0 °F");
    desk->width = 160;
    desk->height = 48;
    for (const char *key = "\b\n\n\btL"; *key != '\0'; key++) {
        assert_lacks(desk_press(desk, (char[]){*key, '\0'}), "°C");
    }
}

TEST(differences_of_temperature_have_no_offset)
{
    static const char *const cases[][2] = {
        {"-40.0 °C", "-40.0 °F"},
        {"-0.5 °C", "31.1 °F"},
        {"from 0 °C to 100.00 °C.", "from 32.0 °F to 212.00 °F."},
        {"+10.0 °C", "+18.0 °F"},
        {"in °C, or 1234567890123456789012 °C", "in °C, or 1234567890123456789012 °C"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[64];
        assert_string_equal(units_reword(true, cases[i][0], text, sizeof text), cases[i][1]);
        assert_string_equal(units_reword(false, cases[i][0], text, sizeof text), cases[i][0]);
    }
}

static void a_rise_is_measured_from_zero_and_its_baseline_is_in_the_details(void **state)
{
    struct test_desk *desk = *state;
    struct string *string = plant_add_hall(desk->plant);
    for (uint16_t cell = 1; cell <= string->cell_count; cell++) {
        string->cells[cell - 1].values[CELL_RESISTANCE_UOHM] = 7050;
        /* Noon of 2026-03-02, UTC. */
        string_set_baseline(string, cell, (struct baseline){INT64_C(1772452800000), 5000});
        string_update_rise(string, cell);
    }
    assert_contains(desk_press(desk, "mmmmm"), "rise over baseline, %");
    assert_int_equal(desk_role(desk, "↑41.0"), ROLE_HEAT_HIGH_3);
    assert_contains(desk_press(desk, "\n\n"), "7.050 mΩ (+41 %)");
    assert_contains(desk_press(desk, "\n"), "5.000 mΩ");
    assert_contains(desk->text, "2026-03-02");
}

static void the_reason_on_a_stale_row_is_whole_at_80_columns(void **state)
{
    struct test_desk *desk = *state;
    struct device *device = add_battery(desk, "Telecom room", 1, 48000);
    problem_set(&device->contact.problem, "", "no answer from unit 1 within 1000 ms");
    plant_wait(desk->plant, 180000);
    assert_contains(desk_look(desk), "STALE 3 min   no answer from unit 1 within 1000 ms");
    problem_set(&device->contact.problem, "", "/dev/serial/by-id/usb-%040d does not exist", 0);
    desk_look(desk);
    assert_int_equal(desk_find(desk, "0 does not exist").y, 2);
}

static void blocks_tell_every_level_without_colour_or_unicode(void **state)
{
    static const int32_t mv[] = {1950, 1975, 2000, 2025, 2050};
    struct test_desk *desk = *state;
    struct string *string =
        plant_read_string(desk->plant, plant_add_battery(desk->plant, "b", 1, 1), 1, 500);
    for (size_t at = 0; at < 500; at++) {
        string->cells[at].values[CELL_VOLTAGE_MV] = at < COUNT_OF(mv) ? mv[at] : 2000;
    }
    desk->console->canvas.is_ascii = true;
    assert_contains(desk_look(desk), "  1 v,.'^...");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DESK_TEST(rows_sort_by_name_alarms_and_value_with_missing_ones_last),
        DESK_TEST(filters_hide_rows_but_never_an_alarm_or_a_discharge),
        DESK_TEST(a_good_voltage_does_not_vouch_for_the_rest_of_a_card),
        DESK_TEST(the_reason_for_stale_cells_is_whole_where_there_is_room),
        DESK_TEST(the_sites_name_outlasts_how_the_console_runs),
        DESK_TEST(sites_are_shown_in_turn),
        DESK_TEST(the_table_puts_the_worst_first_and_stale_cells_last),
        DESK_TEST(a_click_selects_and_a_second_opens),
        DESK_TEST(fahrenheit_reaches_tiles_details_and_alarms),
        DESK_TEST(a_rise_is_measured_from_zero_and_its_baseline_is_in_the_details),
        DESK_TEST(the_reason_on_a_stale_row_is_whole_at_80_columns),
        DESK_TEST(blocks_tell_every_level_without_colour_or_unicode),
        cmocka_unit_test(differences_of_temperature_have_no_offset),
    };
    return cmocka_run_group_tests(tests, screen_use_utf8, NULL);
}
