/* Expected registers are worked out from Robotina's table and docs/served-map.md. */
#include "support/test.h"

#include <stdlib.h>

#include "slave/map.h"
#include "support/plant.h"
#include "util/mem.h"

enum {
    NONE = 0x8000
};

static const struct site_config strict = {.when_stale = WHEN_STALE_EXCEPTION};
static const struct site_config lenient = {.when_stale = WHEN_STALE_FLAG};
static const struct site_config swapped = {.word_order = WORD_ORDER_LOW_FIRST};

/* Reads as many registers as are given, from the test's snapshot. */
#define assert_served(config, unit, address, ...)                                       \
    do {                                                                                \
        const uint16_t expected[] = {__VA_ARGS__};                                      \
        uint16_t served[COUNT_OF(expected)];                                            \
        const struct register_read read = {unit, address, COUNT_OF(expected)};          \
        assert_int_equal(map_read(*state, 0, &(config), read, served), EXCEPTION_NONE); \
        assert_memory_equal(served, expected, sizeof expected);                         \
    } while (0)

/* The buffer is exact, so that a sanitizer sees any write past it. */
static int outcome(void **state, uint8_t unit, uint16_t address, uint16_t count)
{
    uint16_t *registers = mem_new(count, sizeof *registers);
    const struct register_read read = {unit, address, count};
    const enum exception exception = map_read(*state, 0, &strict, read, registers);
    free(registers);
    return (int)exception;
}

static struct string *add_rack(void **state, uint16_t ups, uint16_t number, uint16_t cell_count)
{
    return plant_read_string(*state, plant_add_battery(*state, "rack", ups, number), 1, cell_count);
}

static void a_gateway_is_served_register_for_register(void **state)
{
    plant_add_hall(*state);
    /* 53120 = 0xCF80, -8410 = 0xFFFFDF26, 52890 = 0xCE9A, -1990 = 0xFFFFF83A */
    assert_served(strict, 1, 0, 1, 0, 0xCF80, 0xFFFF, 0xDF26, 81);
    assert_served(strict, 102, 0, 1, 1, 0, 0xCE9A, 0xFFFF, 0xF83A, 80, 9875, 2, 0, 18, 225, 410, 1,
                  0);
    assert_served(strict, 102, 1700, 1, 11020, 0, 9810, 315, 41, 58, 0x0002, 2);
}

static void native_words_pass_unchanged_whatever_the_alarm_list_holds(void **state)
{
    struct string *string = plant_add_hall(*state);
    plant_raise(*state, (struct place){.string = 2}, "odd", SEVERITY_CRITICAL, KIND_VOLTAGE_HIGH)
        ->source = SOURCE_VALUE;
    plant_raise(*state, (struct place){.string = 2, .cell = 1}, "odd", SEVERITY_CRITICAL,
                KIND_VOLTAGE_LOW)
        ->source = SOURCE_VALUE;
    assert_served(strict, 102, 1, 1);
    assert_served(strict, 102, 100, 1, 13271, 0, 5990, 240, 82, 97, 0, 15);

    string->reading.native_status = 7;
    string->reading.native_state = 40000;
    string->reading.words[0].bits = 0x8141;
    string->cells[0].native_status = 3;
    string->cells[0].alarm_bits = 0xFF20;
    assert_served(strict, 102, 1, 7);
    assert_served(strict, 102, 8, 40000, 0x8141);
    assert_served(strict, 102, 100, 3);
    assert_served(strict, 102, 107, 0xFF20);
}

static void our_limits_add_to_a_gateways_own_words(void **state)
{
    plant_add_hall(*state);
    plant_raise(*state, (struct place){.string = 2, .cell = 17}, "limit_a", SEVERITY_WARNING,
                KIND_RESISTANCE_HIGH)
        ->source = SOURCE_LIMIT;
    assert_served(strict, 102, 1, 1);
    assert_served(strict, 102, 1700, 1, 11020, 0, 9810, 315, 41, 58, 0x0006);

    struct alarm *critical = plant_raise(*state, (struct place){.string = 2, .cell = 16}, "limit_b",
                                         SEVERITY_CRITICAL, KIND_VOLTAGE_HIGH);
    critical->source = SOURCE_LIMIT;
    assert_served(strict, 102, 1, 2);
    assert_served(strict, 102, 9, 0x0004);
    assert_served(strict, 102, 1600, 2);
    assert_served(strict, 102, 1700, 1);
    assert_served(strict, 102, 53015, 0, 0x0001, 0x0006, 0);

    critical->is_active = false;
    assert_served(strict, 102, 1, 1);
    assert_served(strict, 102, 53016, 0);
}

static void a_second_gateway_has_the_sites_numbers(void **state)
{
    plant_add_hall(*state);
    struct device *second = plant_add_gateway(*state, "hall-b", 33, 33);
    plant_read_string(*state, second, 3, 0)->ups_index = 2;
    plant_read_string(*state, second, 4, 0)->ups_index = 0;
    assert_served(strict, 135, 0, 34, 1);
    assert_served(strict, 136, 0, 0, 1);
}

static void sites_do_not_see_each_other(void **state)
{
    struct snapshot *plant = *state;
    model_add_site(&plant->model);
    add_rack(state, 1, 1, 0);
    plant->model.devices[0].site = 1;
    assert_served(strict, 1, 0, 0);
    assert_served(strict, 101, 0, 0, 0);
    uint16_t status;
    assert_int_equal(map_read(plant, 1, &strict, (struct register_read){101, 1, 1}, &status), 0);
    assert_int_equal(status, 1);
}

static void word_order_turns_longs_but_not_the_alarm_word(void **state)
{
    plant_add_hall(*state)->reading.own_alarm_word = UINT64_C(0x8001000200030004);
    assert_served(swapped, 1, 1, 0xCF80, 0, 0xDF26, 0xFFFF);
    assert_served(swapped, 102, 1702, 9810, 0);
    assert_served(swapped, 102, 1710, 11020, 0);
    assert_served(swapped, 102, 54032, 9810, 0);
    assert_served(swapped, 102, 24, 0x8001, 2, 3, 4);
    assert_served(strict, 102, 24, 0x8001, 2, 3, 4);
    add_rack(state, 33, 33, 0);
    assert_served(swapped, 133, 2, 0, NONE);
}

static void gaps_and_absent_cells_are_zeros(void **state)
{
    plant_add_hall(*state)->cells[1].presence = PRESENCE_ABSENT;
    assert_served(strict, 1, 5, 81, 0, 0);
    assert_served(strict, 102, 98, 0, 0, 1, 13271);
    assert_served(strict, 102, 108, 15, 0, 0, 13271, 0);
    assert_served(strict, 102, 200, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    assert_served(strict, 102, 1900, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    assert_served(strict, 102, 51000, 0, 13271, 0, 13273);
}

static void unused_units_are_zeros_up_to_32_and_refused_beyond(void **state)
{
    add_rack(state, 100, 147, 1);
    for (uint16_t unit = 0; unit <= UINT8_MAX; unit++) {
        if ((unit >= 1 && unit <= 32) || (unit >= 101 && unit <= 132)) {
            assert_served(strict, (uint8_t)unit, 0, 0, 0, 0, 0, 0, 0);
            assert_served(strict, (uint8_t)unit, 20, 0, 0, 0, 0);
        } else {
            assert_int_equal(outcome(state, (uint8_t)unit, 0, 6),
                             unit == 100 || unit == 247 ? 0 : 0x0A);
        }
    }
}

static void a_number_is_never_read_until_found_empty(void **state)
{
    struct device *device = plant_add_gateway(*state, "hall", 20, 20);
    const uint8_t units[] = {20, 51, 120, 151};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        assert_int_equal(outcome(state, units[i], 0, 6), 0x0B);
        assert_served(strict, units[i], 20, 32767);
    }
    for (size_t i = 0; i < 32; i++) {
        device->ups[i].presence = device->strings[i].presence = PRESENCE_ABSENT;
    }
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        assert_served(strict, units[i], 0, 0, 0, 0, 0, 0, 0);
    }
}

static void what_is_lacking_or_too_large_is_marked(void **state)
{
    struct string *string = add_rack(state, 1, 1, 3);
    assert_served(strict, 101, 0, 1, 1, NONE, 0, NONE, 0, NONE, NONE, 5, 0, 3, NONE, NONE, NONE,
                  NONE);
    assert_served(strict, 101, 100, 1, NONE, NONE, 0, NONE, NONE, NONE, 0, NONE, 0, NONE, 0);
    string->cells[0].values[CELL_VOLTAGE_MV] = 32767;
    string->cells[1].values[CELL_VOLTAGE_MV] = 108500;
    string->cells[2].values[CELL_VOLTAGE_MV] = -40000;
    string->cells[1].values[CELL_RESISTANCE_UOHM] = 3000000;
    assert_served(strict, 101, 51001, 32767, NONE, NONE);
    /* 3000000 = 0x2DC6C0, 108500 = 0x1A7D4 */
    assert_served(strict, 101, 201, NONE, 0x2D, 0xC6C0);
    assert_served(strict, 101, 210, 1, 0xA7D4);
}

static void halves_round_away_from_zero_and_frost_keeps_its_sign(void **state)
{
    struct string *string = add_rack(state, 1, 1, 2);
    string->reading.values[BATTERY_VOLTAGE_MV] = 49594;
    string->reading.values[BATTERY_CURRENT_MA] = -3505;
    string->reading.values[BATTERY_SOC_PERMILLE] = 995;
    string->cells[0].values[CELL_TEMPERATURE_DC] = -5;
    string->cells[1].values[CELL_TEMPERATURE_DC] = -200;
    /* -351 = 0xFFFFFEA1 */
    assert_served(strict, 101, 2, 0, 4959, 0xFFFF, 0xFEA1, 100);
    assert_served(strict, 101, 52001, 0xFFFB, 0xFF38);
}

static void stale_data_is_refused_but_for_status_and_health(void **state)
{
    plant_add_hall(*state)->reading.own_alarm_word = 9;
    plant_wait(*state, PLANT_STALE_AFTER_MS);
    assert_int_equal(outcome(state, 102, 0, 15), 0);
    plant_wait(*state, 1);
    static const struct register_read refused[] = {
        {1, 0, 2},    {1, 1, 1},     {102, 0, 1},    {102, 0, 2},     {102, 1, 2},
        {102, 19, 2}, {102, 20, 11}, {102, 1700, 1}, {102, 51001, 9},
    };
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        assert_int_equal(outcome(state, refused[i].unit, refused[i].address, refused[i].count),
                         0x0B);
    }
    assert_served(strict, 1, 0, 2);
    assert_served(strict, 1, 20, 15, 1, 1, 2, 0, 0, 0, 0, 1, 0);
    assert_served(strict, 102, 1, 2);
    assert_served(strict, 102, 20, 15, 1, 1, 2, 0, 0, 0, 9, 1, 0);
    plant_wait(*state, 40000000);
    assert_served(strict, 102, 20, 32767);
}

static void flagged_stale_data_keeps_its_last_values(void **state)
{
    plant_add_hall(*state);
    plant_wait(*state, 60000);
    assert_served(lenient, 1, 0, 2, 0, 0xCF80);
    assert_served(lenient, 102, 0, 1, 2, 0, 0xCE9A);
    assert_served(lenient, 102, 1700, 2, 11020, 0, 9810, 315, 41, 58, 0x0002, 2);
    assert_served(lenient, 102, 51017, 11020, 13288, 0);
}

static void flagged_data_that_was_never_read_has_no_zeros(void **state)
{
    plant_add_gateway(*state, "hall", 1, 1);
    assert_served(lenient, 1, 0, 2, NONE, 0, NONE, 0, NONE);
    assert_served(lenient, 101, 0, NONE, 2, NONE, 0, NONE, 0, NONE, NONE, NONE, 0, NONE, NONE, NONE,
                  NONE, NONE);
    assert_served(lenient, 101, 100, 2, NONE, NONE, 0, NONE, NONE, NONE, 0, NONE);
    assert_served(lenient, 101, 51500, NONE, 0);
}

static void a_stale_or_unread_cell_in_a_fresh_string_has_no_values(void **state)
{
    struct string *string = plant_add_hall(*state);
    string->cells[16].read_ms -= 60000;
    string->cells[17] = cell_blank();
    assert_served(strict, 102, 1700, 2, NONE, NONE, 0, NONE, NONE, NONE, 0x0002, NONE, 0, NONE, 0);
    assert_served(lenient, 102, 1800, 2, NONE, NONE, 0, NONE, NONE, NONE, 0, NONE, 0, NONE, 0);
    assert_served(strict, 102, 51016, 13286, NONE, NONE);
    assert_served(strict, 102, 52016, 240, NONE, NONE);
    assert_served(strict, 102, 53016, 0, 0x0002, 0);
    assert_served(strict, 102, 54030, 0, 5990, NONE, 0, NONE, 0);
}

static void cells_may_be_as_old_as_a_slow_sweep_makes_them(void **state)
{
    struct snapshot *plant = *state;
    struct string *string = plant_add_hall(plant);
    plant->model.devices[0].contact.sweep_ms = 40000;
    /* 15 s, and two sweeps. */
    string->cells[0].read_ms -= 95000;
    string->cells[1].read_ms -= 95001;
    assert_served(strict, 102, 51001, 13271, NONE);
}

static void other_makes_alarms_take_the_nearest_bit(void **state)
{
    static const struct {
        enum alarm_kind kind;
        uint16_t string_bit;
        uint16_t cell_bit;
    } rows[] = {
        {KIND_CHARGE_CURRENT, 0x01, 0},   {KIND_DISCHARGE_CURRENT, 0x02, 0},
        {KIND_VOLTAGE_HIGH, 0x04, 0x01},  {KIND_VOLTAGE_LOW, 0x08, 0x02},
        {KIND_SOC_LOW, 0x10, 0x08},       {KIND_SOH_LOW, 0x20, 0x10},
        {KIND_CURRENT_SENSOR, 0x40, 0},   {KIND_RESISTANCE_HIGH, 0, 0x04},
        {KIND_TEMPERATURE_HIGH, 0, 0x20}, {KIND_OTHER, 0, 0},
    };
    add_rack(state, 1, 1, 2);
    struct alarm *alarm = plant_raise(*state, (struct place){.string = 1, .cell = 2}, "any",
                                      SEVERITY_WARNING, KIND_OTHER);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        alarm->condition.name.kind = rows[i].kind;
        assert_served(strict, 101, 9, rows[i].string_bit);
        assert_served(strict, 101, 207, rows[i].cell_bit);
        assert_served(strict, 101, 53001, 0, rows[i].cell_bit);
    }
}

static void only_an_active_critical_alarm_makes_the_status_2(void **state)
{
    add_rack(state, 1, 1, 2)->cells[1].module = 3;
    plant_raise(*state, (struct place){.string = 1}, "empty", SEVERITY_WARNING, KIND_SOC_LOW)
        ->is_acked = true;
    assert_served(strict, 101, 1, 1);
    assert_served(strict, 101, 21, 1, 0, 1);

    struct alarm *alarm = plant_raise(*state, (struct place){.string = 1, .module = 4}, "high",
                                      SEVERITY_CRITICAL, KIND_VOLTAGE_HIGH);
    assert_served(strict, 1, 0, 2);
    assert_served(strict, 101, 1, 2);
    assert_served(strict, 101, 9, 0x14);
    assert_served(strict, 101, 21, 2, 1, 2);
    assert_served(strict, 101, 100, 1);
    assert_served(strict, 101, 200, 2);

    alarm->is_active = false;
    assert_served(strict, 1, 0, 1);
    assert_served(strict, 101, 9, 0x10);
    assert_served(strict, 101, 21, 1, 1, 1);
    assert_served(strict, 101, 200, 1);
}

static void other_makes_states_take_the_nearest_code(void **state)
{
    static const uint16_t rows[][2] = {
        {STATE_FLOAT, 0}, {STATE_CHARGING, 1}, {STATE_EQUALIZING, 1}, {STATE_DISCHARGING, 2},
        {STATE_IDLE, 3},  {STATE_OPEN, 5},     {STATE_ABNORMAL, 5},   {STATE_UNKNOWN, 5},
    };
    struct string *string = add_rack(state, 1, 1, 0);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        string->reading.state = rows[i][0];
        assert_served(strict, 101, 8, rows[i][1]);
    }
}

static void an_unreported_ups_sums_its_fresh_strings(void **state)
{
    struct reading *first = &add_rack(state, 1, 1, 0)->reading;
    struct reading *second = &add_rack(state, 1, 2, 0)->reading;
    memcpy(first->values, (int32_t[]){54000, 1500, 900}, 3 * sizeof(int32_t));
    memcpy(second->values, (int32_t[]){53000, 2000, 800}, 3 * sizeof(int32_t));
    assert_served(strict, 1, 0, 1, 0, 5350, 0, 350, 85);
    second->read_ms -= 60000;
    assert_served(strict, 1, 0, 2, 0, 5400, 0, 150, 90);
    first->read_ms -= 60000;
    assert_int_equal(outcome(state, 1, 0, 6), 0x0B);
}

static void a_parallel_device_that_never_answered_puts_its_ups_in_error(void **state)
{
    add_rack(state, 1, 1, 0);
    plant_add_battery(*state, "dead", 1, 2);
    plant_raise(*state, (struct place){.device = 1}, "no_contact", SEVERITY_CRITICAL, KIND_OTHER);
    assert_served(strict, 1, 0, 2);
    assert_served(strict, 101, 1, 1);
}

static void a_ups_without_a_status_takes_it_from_its_strings(void **state)
{
    struct snapshot *plant = *state;
    struct string *string = plant_add_hall(plant);
    string->reading.native_status = STATUS_ERROR;
    assert_served(strict, 1, 0, 1);
    plant->model.devices[0].ups[0].reading.native_status = VALUE_MISSING;
    assert_served(strict, 1, 0, 2, 0, 0xCF80);
    string->reading.native_status = STATUS_OK;
    assert_served(strict, 1, 0, 1, 0, 0xCF80);
}

static void the_map_ends_after_the_500th_cell(void **state)
{
    struct cell *last = &add_rack(state, 1, 1, 500)->cells[499];
    memcpy(last->values, (int32_t[]){3306, 70000, 251}, 3 * sizeof(int32_t));
    /* 70000 = 0x11170 */
    assert_served(strict, 101, 50000, 1, 3306, 1, 0x1170, 251);
    assert_served(strict, 101, 51500, 3306, 0);
    assert_served(strict, 101, 52500, 251, 0);
    assert_served(strict, 101, 54998, 1, 0x1170);
    assert_int_equal(outcome(state, 101, 54999, 2), 0x02);
    assert_int_equal(outcome(state, 101, 65535, 125), 0x02);
    assert_int_equal(outcome(state, 102, 55000, 1), 0x02);
    assert_int_equal(outcome(state, 1, 0, 125), 0);
    assert_int_equal(outcome(state, 1, 125, 1), 0x02);
}

static void a_block_read_equals_single_reads(void **state)
{
    plant_add_hall(*state);
    for (uint16_t address = 0; address <= 55000 - 125; address += 101) {
        uint16_t block[125];
        const struct register_read whole = {102, address, 125};
        assert_int_equal(map_read(*state, 0, &strict, whole, block), 0);
        for (uint16_t i = 0; i < 125; i++) {
            assert_served(strict, 102, (uint16_t)(address + i), block[i]);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PLANT_TEST(a_gateway_is_served_register_for_register),
        PLANT_TEST(native_words_pass_unchanged_whatever_the_alarm_list_holds),
        PLANT_TEST(our_limits_add_to_a_gateways_own_words),
        PLANT_TEST(a_second_gateway_has_the_sites_numbers),
        PLANT_TEST(sites_do_not_see_each_other),
        PLANT_TEST(word_order_turns_longs_but_not_the_alarm_word),
        PLANT_TEST(gaps_and_absent_cells_are_zeros),
        PLANT_TEST(unused_units_are_zeros_up_to_32_and_refused_beyond),
        PLANT_TEST(a_number_is_never_read_until_found_empty),
        PLANT_TEST(what_is_lacking_or_too_large_is_marked),
        PLANT_TEST(halves_round_away_from_zero_and_frost_keeps_its_sign),
        PLANT_TEST(stale_data_is_refused_but_for_status_and_health),
        PLANT_TEST(flagged_stale_data_keeps_its_last_values),
        PLANT_TEST(flagged_data_that_was_never_read_has_no_zeros),
        PLANT_TEST(a_stale_or_unread_cell_in_a_fresh_string_has_no_values),
        PLANT_TEST(cells_may_be_as_old_as_a_slow_sweep_makes_them),
        PLANT_TEST(other_makes_alarms_take_the_nearest_bit),
        PLANT_TEST(only_an_active_critical_alarm_makes_the_status_2),
        PLANT_TEST(other_makes_states_take_the_nearest_code),
        PLANT_TEST(an_unreported_ups_sums_its_fresh_strings),
        PLANT_TEST(a_parallel_device_that_never_answered_puts_its_ups_in_error),
        PLANT_TEST(a_ups_without_a_status_takes_it_from_its_strings),
        PLANT_TEST(the_map_ends_after_the_500th_cell),
        PLANT_TEST(a_block_read_equals_single_reads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
