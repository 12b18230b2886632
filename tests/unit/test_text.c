#include "support/test.h"

#include "model/detail.h"
#include "model/metric.h"
#include "util/number.h"
#include "util/text.h"
#include "util/wire.h"

TEST(decimals_round_and_keep_their_sign)
{
    char text[32];
    assert_string_equal(text_decimal(text, sizeof text, -5, 1, 1), "-0.5");
    assert_string_equal(text_decimal(text, sizeof text, -84150, 3, 1), "-84.2");
    assert_string_equal(text_decimal(text, sizeof text, -4, 3, 1), "0.0");
    assert_string_equal(text_decimal(text, sizeof text, 7, 0, 2), "7.00");
}

TEST(a_value_keeps_every_digit_that_the_device_gave)
{
    char text[METRIC_TEXT_SIZE];
    const struct metric *current = &battery_metrics[BATTERY_CURRENT_MA];
    assert_string_equal(metric_text(current, -3500, text), "-3.50 A");
    assert_string_equal(metric_text(current, 1234, text), "1.234 A");
    assert_string_equal(metric_text(current, VALUE_MISSING, text), "-");
    assert_string_equal(metric_text(&cell_metrics[CELL_RESISTANCE_UOHM], 3000000, text),
                        "3000.000 mΩ");
}

TEST(a_detail_takes_its_label_and_unit_from_its_key)
{
    struct details details = {0};
    char text[DETAIL_TEXT_SIZE];
    details_set_missing(&details, "insulation_positive_kohm");
    details_set_number(&details, "insulation_positive_kohm", 1200, 0);
    assert_int_equal(details.count, 1);
    assert_string_equal(detail_label(&details.items[0], text), "insulation positive");
    assert_string_equal(detail_text(&details.items[0], text), "1200 kΩ");
    details_free(&details);
}

TEST(text_is_cut_between_characters)
{
    char text[5];
    assert_string_equal(text_copy(text, sizeof text, "Süß"), "Sü");
    assert_string_equal(text_copy(text, sizeof text, "a電池"), "a電");
    assert_string_equal(text_copy(text, sizeof text, "ab電"), "ab");
}

TEST(control_characters_are_those_of_ascii_and_latin_1)
{
    assert_int_equal(text_control_length("\033[2J"), 1);
    assert_int_equal(text_control_length("\177"), 1);
    assert_int_equal(text_control_length("\xC2\x9Bm"), 2);
    assert_int_equal(text_control_length("\u00A0"), 0);
    assert_int_equal(text_control_length(""), 0);
    assert_true(text_is_plain("Süd 電池"));
    assert_false(text_is_plain("a\xC2\x85"));
    assert_false(text_is_plain("S\xFC!"));
}

TEST(a_set_prints_as_ranges)
{
    char text[32];
    assert_string_equal(number_set_format(&(struct number_set){{0x9E}}, text, sizeof text),
                        "1-4, 7");
}

TEST(the_crc_is_that_of_the_modbus_specification)
{
    /* The worked example of "Modbus over serial line", appendix B. */
    uint8_t frame[4] = {0x02, 0x07};
    assert_int_equal(wire_append_crc(frame, 2), 4);
    assert_memory_equal(frame + 2, "\x41\x12", 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(decimals_round_and_keep_their_sign),
        cmocka_unit_test(a_value_keeps_every_digit_that_the_device_gave),
        cmocka_unit_test(a_detail_takes_its_label_and_unit_from_its_key),
        cmocka_unit_test(text_is_cut_between_characters),
        cmocka_unit_test(control_characters_are_those_of_ascii_and_latin_1),
        cmocka_unit_test(a_set_prints_as_ranges),
        cmocka_unit_test(the_crc_is_that_of_the_modbus_specification),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
