/* Typed values. */
#include "support/test.h"

#include "ini/value.h"
#include "util/number.h"

static const struct key count = {.type = KEY_INTEGER, .min = -1, .max = 10000};
static const struct key volts = {.type = KEY_DECIMAL, .min = -100000, .max = 100000};
static const struct key amps = {.type = KEY_DECIMAL, .min = 0, .max = 6553500};
static const struct key delay = {.type = KEY_DURATION, .min = 0, .max = 86400000};
static const struct key order = {.type = KEY_CHOICE,
                                 .choices = (const char *const[]){"auto", "high", "low", NULL}};
static const struct key list = {.type = KEY_NUMBERS, .min = 1, .max = 32};
static const struct key toggle = {.type = KEY_SWITCH};
static const struct key label = {.type = KEY_TEXT, .max = 4};

TEST(numbers_are_read_as_people_write_them)
{
    static const struct {
        const struct key *key;
        const char *text;
        int32_t value;
    } cases[] = {
        {&count, "010", 10},         {&count, "+7", 7},        {&count, "-1", -1},
        {&count, "\u22121", -1},     {&count, "2.0", 2},       {&volts, "2,25", 2250},
        {&volts, "2.25", 2250},      {&volts, "-0,5", -500},   {&volts, ".5", 500},
        {&volts, "2,250", 2250},     {&amps, "3200", 3200000}, {&amps, "0.125", 125},
        {&amps, "3.2000", 3200},     {&delay, "1,5s", 1500},   {&delay, "1.5 S", 1500},
        {&delay, "250ms", 250},      {&delay, "5min", 300000}, {&delay, "0,25h", 900000},
        {&delay, "2 seconds", 2000}, {&delay, "1d", 86400000}, {&delay, "0", 0},
        {&order, "LOW", 2},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct problem problem = {0};
        int32_t value = INT32_MIN;
        if (!ini_parse_value(cases[i].key, cases[i].text, &value, &problem)) {
            fail_msg("%s", problem.what);
        }
        assert_int_equal(value, cases[i].value);
    }
}

TEST(what_is_doubtful_is_refused_with_its_cause)
{
    static const struct {
        const struct key *key;
        const char *text;
        const char *cause;
    } cases[] = {
        {&count, "9600x", "not a number"},
        {&count, "0x10", "not a number"},
        {&count, "1e3", "not a number"},
        {&count, "1 000", "not a number"},
        {&count, "-", "not a number"},
        {&count, "1,5", "not a whole number"},
        {&count, "1.000", "ambiguous"},
        {&count, "-2", "out of range"},
        {&count, "4294967297", "out of range"},
        {&count, "18446744073709551617", "out of range"},
        {&amps, "3,200", "ambiguous"},
        {&amps, "3.200", "ambiguous"},
        {&amps, "3,200.5", "not a number"},
        {&volts, "2.2501", "too many decimals"},
        {&volts, "nan", "not a number"},
        {&delay, "5", "has no unit"},
        {&delay, "5m", "has no known unit"},
        {&delay, "1,500ms", "ambiguous"},
        {&delay, "1.500s", "ambiguous"},
        {&delay, "0.5ms", "too many decimals"},
        {&delay, "-1s", "out of range"},
        {&delay, "99999999999999999999.999999999d", "\"9999"},
        {&delay, "soon", "not a duration"},
        {&order, "middle", "is not auto, high or low"},
        {&toggle, "maybe", "not yes or no"},
        {&list, "4-1", "not a list"},
        {&list, "1-", "not a list"},
        {&list, "-1", "not a list"},
        {&list, "1.5", "not a list"},
        {&list, "1-2-3", "not a list"},
        {&list, "0-3", "out of range"},
        {&list, "1-99999999999", "out of range"},
        {&label, "éé", "longer than 3 bytes"},
        {&label, "a\x1B", "control character"},
        {&label, "\xC2\x9B", "control character"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct problem problem = {0};
        struct number_set room;
        assert_false(ini_parse_value(cases[i].key, cases[i].text, &room, &problem));
        assert_contains(problem.what, cases[i].cause);
    }
}

TEST(lists_take_any_usual_separator)
{
    static const char *const texts[] = {"1-4, 7", "7,1,2,3,4", "1 - 4 7", "1\u20134; 7", "1-4,7,"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct problem problem = {0};
        struct number_set set = {.bits = {UINT64_MAX}};
        assert_true(ini_parse_value(&list, texts[i], &set, &problem));
        assert_int_equal(set.bits[0], 0x9E);
    }
}

TEST(switches_take_the_usual_words)
{
    static const char *const texts[] = {"YES", "On", "true", "1", "no", "OFF", "False", "0"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct problem problem = {0};
        bool value = i >= 4;
        assert_true(ini_parse_value(&toggle, texts[i], &value, &problem));
        assert_int_equal(value, i < 4);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_read_as_people_write_them),
        cmocka_unit_test(what_is_doubtful_is_refused_with_its_cause),
        cmocka_unit_test(lists_take_any_usual_separator),
        cmocka_unit_test(switches_take_the_usual_words),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
