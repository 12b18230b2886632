#include "support/test.h"

#include "drivers/doubt.h"
#include "drivers/field.h"
#include "drivers/libat.h"

static int64_t decode(struct decoder decoder, struct field field, const uint16_t *words,
                      uint16_t count)
{
    struct block block = {0};
    block_add(&block, 0, words, count);
    decoder.block = &block;
    int64_t value = 0;
    return field_get(&decoder, &field, &value) ? value : VALUE_MISSING;
}

static int64_t decode_word(enum field_type type, uint16_t word)
{
    return decode((struct decoder){0}, (struct field){.type = type}, &word, 1);
}

TEST(each_type_has_its_own_idea_of_0xffff)
{
    assert_int_equal(decode_word(FIELD_U16, 0xFFFF), 65535);
    assert_int_equal(decode_word(FIELD_S16, 0xFFFF), -1);
    assert_int_equal(decode_word(FIELD_U16_OR_NONE, 0xFFFF), VALUE_MISSING);
    assert_int_equal(decode_word(FIELD_S16, 0xFF38), -200);
    assert_int_equal(decode_word(FIELD_S16, 0x8000), VALUE_MISSING);
    assert_int_equal(decode_word(FIELD_U16, 0x8000), 32768);
}

TEST(longs_follow_the_word_order)
{
    /* 3000 mΩ, a worn 12 V block, is 0x002DC6C0 µΩ. */
    const struct field field = {.type = FIELD_S32};
    const struct decoder low_first = {.order = WORD_ORDER_LOW_FIRST};
    assert_int_equal(decode((struct decoder){0}, field, (uint16_t[]){0x002D, 0xC6C0}, 2), 3000000);
    assert_int_equal(decode(low_first, field, (uint16_t[]){0xC6C0, 0x002D}, 2), 3000000);
    assert_int_equal(decode((struct decoder){0}, field, (uint16_t[]){0xFFFF, 0xDF26}, 2), -8410);
    assert_int_equal(decode((struct decoder){0}, field, (uint16_t[]){0x8000, 0}, 2), VALUE_MISSING);
    assert_int_equal(decode((struct decoder){0}, (struct field){.type = FIELD_U32},
                            (uint16_t[]){0xFFFF, 0xFFFF}, 2),
                     4294967295);
}

TEST(an_unknown_order_gives_only_what_both_orders_agree_on)
{
    const struct decoder unsure = {.is_order_unknown = true};
    const struct field field = {.type = FIELD_S32};
    assert_int_equal(decode(unsure, field, (uint16_t[]){1, 0}, 2), VALUE_MISSING);
    assert_int_equal(decode(unsure, field, (uint16_t[]){0, 0}, 2), 0);
}

TEST(an_unread_register_is_missing_even_as_half_of_a_long)
{
    assert_int_equal(
        decode((struct decoder){0}, (struct field){.type = FIELD_U32}, (uint16_t[]){7}, 1),
        VALUE_MISSING);
    assert_int_equal(decode((struct decoder){.base = 1}, (struct field){0}, (uint16_t[]){7}, 1),
                     VALUE_MISSING);
}

TEST(offset_comes_before_scale)
{
    /* The SBAU's current: 31159 is -84.1 A. */
    const struct field current = {.offset = -32000, .times = 100};
    assert_int_equal(decode((struct decoder){0}, current, (uint16_t[]){31159}, 1), -84100);
    /* The FACTSTAR's used capacity: -4,500,000 x 10 mA·s is -12.5 Ah. */
    const struct field used = {.type = FIELD_S32, .over = 360};
    assert_int_equal(decode((struct decoder){0}, used, (uint16_t[]){0xFFBB, 0x55E0}, 2), -12500);
}

TEST(rows_step_by_the_width_of_the_field)
{
    const uint16_t words[] = {0, 1, 0, 2, 0, 3};
    assert_int_equal(
        decode((struct decoder){.row = 2}, (struct field){.type = FIELD_U32}, words, 6), 3);
    assert_int_equal(decode((struct decoder){.row = 3}, (struct field){0}, words, 6), 2);
}

TEST(a_value_too_large_for_the_model_is_missing_and_not_wrapped)
{
    struct block block = {0};
    block_add(&block, 0, (uint16_t[]){0x7FFF, 0xFFFF}, 2);
    int32_t value = 0;
    fields_decode(&(struct decoder){.block = &block}, &(struct field){0, FIELD_S32, .times = 10}, 1,
                  &value, NULL);
    assert_int_equal(value, VALUE_MISSING);
}

TEST(a_wide_flag_word_is_high_word_first_and_whole_or_absent)
{
    const struct flag_table table = {.width = 64};
    struct block block = {0};
    block_add(&block, 114, (uint16_t[]){0x0001, 0x0040, 0x0000, 0x0200}, 4);
    const struct decoder decoder = {.block = &block};
    assert_int_equal(field_flags(&decoder, 114, &table).bits, 0x0001004000000200);
    assert_null(field_flags(&decoder, 115, &table).table);
}

TEST(a_state_with_no_name_keeps_its_number)
{
    const enum state states[] = {STATE_FLOAT, [2] = STATE_IDLE};
    struct reading reading = {0};
    field_state(&reading, states, 3, 2);
    assert_int_equal(reading.state, STATE_IDLE);
    assert_null(details_find(&reading.details, "state_code"));
    field_state(&reading, states, 3, 9);
    assert_int_equal(reading.state, STATE_UNKNOWN);
    assert_int_equal(details_find(&reading.details, "state_code")->number, 9);
    reading_free(&reading);
}

TEST(libat_0xffff_is_a_frost_only_soon_after_a_reading_near_zero)
{
    struct thermometer sensor = {0};
    assert_int_equal(libat_temperature_dc(&sensor, 0xFFFF, 1000), VALUE_MISSING);
    assert_int_equal(libat_temperature_dc(&sensor, 21, 2000), 21);
    assert_int_equal(libat_temperature_dc(&sensor, 0xFFFF, 3000), VALUE_MISSING);
    assert_int_equal(libat_temperature_dc(&sensor, 0xFFEC, 4000), -20);
    assert_int_equal(libat_temperature_dc(&sensor, 0xFFFF, 604000), -1);
    assert_int_equal(libat_temperature_dc(&sensor, 0xFFFF, 604001), VALUE_MISSING);
}

TEST(a_check_that_has_passed_is_forgiven_twice)
{
    struct doubt doubt = {0};
    assert_true(doubt_holds(&doubt, true));
    assert_false(doubt_holds(&doubt, false));
    assert_false(doubt_holds(&doubt, true));
    assert_false(doubt_holds(&doubt, true));
    assert_true(doubt_holds(&doubt, true));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_type_has_its_own_idea_of_0xffff),
        cmocka_unit_test(longs_follow_the_word_order),
        cmocka_unit_test(an_unknown_order_gives_only_what_both_orders_agree_on),
        cmocka_unit_test(an_unread_register_is_missing_even_as_half_of_a_long),
        cmocka_unit_test(offset_comes_before_scale),
        cmocka_unit_test(rows_step_by_the_width_of_the_field),
        cmocka_unit_test(a_value_too_large_for_the_model_is_missing_and_not_wrapped),
        cmocka_unit_test(a_wide_flag_word_is_high_word_first_and_whole_or_absent),
        cmocka_unit_test(a_state_with_no_name_keeps_its_number),
        cmocka_unit_test(libat_0xffff_is_a_frost_only_soon_after_a_reading_near_zero),
        cmocka_unit_test(a_check_that_has_passed_is_forgiven_twice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
