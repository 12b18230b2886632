#include "support/test.h"

#include <stdlib.h>

#include "support/plant.h"
#include "util/text.h"
#include "weak/weak.h"

/* Flooded lead-acid at 10 A, from O. A. Witte, The Automobile Storage Battery. */
static const int32_t lead_acid_mv[] = {1980, 1950, 1980, 1750, 1950, 1980, 1980, 1700,
                                       1950, 1980, 1400, 1950, 1950, 1980, 1950, 0};

static struct string *add_string(struct snapshot *plant, uint16_t count, int32_t voltage_mv)
{
    const uint16_t number = (uint16_t)(plant->model.device_count + 1);
    struct string *string =
        plant_read_string(plant, plant_add_battery(plant, "pack", number, number), 1, count);
    for (uint16_t i = 0; i < count; i++) {
        string->cells[i].values[CELL_VOLTAGE_MV] = voltage_mv;
    }
    return string;
}

static void set_all(struct string *string, enum cell_metric metric, const int32_t *values)
{
    for (uint16_t i = 0; i < string->cell_count; i++) {
        string->cells[i].values[metric] = values[i];
    }
}

/* Read in order, one every 100 ms, the last just now. */
static void sweep_slowly(const struct snapshot *plant, struct string *string)
{
    for (uint16_t i = 0; i < string->cell_count; i++) {
        string->cells[i].read_ms = plant->now_ms - INT64_C(100) * (string->cell_count - 1 - i);
    }
}

/* `expected` is a line a cell, "number level: reasons", and then the verdict. */
static void check_with(const struct snapshot *plant, struct rows sags, bool is_fahrenheit,
                       const char *expected)
{
    struct weak_list list = {0};
    char all[4096] = "";
    char text[WEAK_TEXT_SIZE];
    weak_rank(plant, &sags, &list);
    for (size_t i = 0; i < list.count; i++) {
        text_append(all, sizeof all, "%u %s: %s\n", list.cells[i].place.cell,
                    weak_level_name(list.cells[i].level),
                    weak_describe(plant, &list.cells[i], is_fahrenheit, text));
    }
    assert_string_equal(text_append(all, sizeof all, "%s", weak_verdict(&list, text)), expected);
    assert_int_equal(weak_is_healthy(&list), strstr(expected, "Healthy") != NULL);
    free(list.cells);
}

static void check(const struct snapshot *plant, const char *expected)
{
    check_with(plant, (struct rows){0}, false, expected);
}

static void the_four_bad_lead_acid_cells_are_the_whole_list(void **state)
{
    struct string *string = add_string(*state, 16, 0);
    set_all(string, CELL_VOLTAGE_MV, lead_acid_mv);
    sweep_slowly(*state, string);
    check(*state, "16 bad: no voltage (0.000 V)\n"
                  "11 bad: voltage 1.400 V, 28.2 % under median\n"
                  "8 bad: voltage 1.700 V, 12.8 % under median\n"
                  "4 bad: voltage 1.750 V, 10.3 % under median\n"
                  "Of 16 cells, 4 are bad.");
}

/* From github.com/Frankkkkk/python-pylontech. */
static void a_healthy_lfp_pack_is_called_healthy(void **state)
{
    set_all(add_string(*state, 15, 0), CELL_VOLTAGE_MV,
            (int32_t[]){3306, 3307, 3305, 3305, 3306, 3305, 3304, 3305, 3306, 3306, 3307, 3307,
                        3308, 3307, 3306});
    check(*state, "Healthy: nothing weak among 15 cells.");
}

/* From user.berklix.org/~jhs/std/ups_batteries.txt. */
static void worn_blocks_are_found_by_resistance_even_after_a_baseline(void **state)
{
    const struct snapshot *plant = *state;
    static const int32_t resistances_uohm[] = {92000, 520000, 96000, 3000000};
    static const char expected[] = "4 bad: resistance 3000.000 mΩ, 3025 % over median\n"
                                   "2 bad: resistance 520.000 mΩ, 442 % over median\n"
                                   "Of 4 cells, 2 are bad.";
    struct string *string = add_string(*state, 4, 13600);
    set_all(string, CELL_RESISTANCE_UOHM, resistances_uohm);
    check(plant, expected);
    for (uint16_t i = 0; i < 4; i++) {
        string_set_baseline(string, i + 1, (struct baseline){plant->wall_ms, resistances_uohm[i]});
    }
    check(plant, expected);
}

static void thresholds_scale_with_the_cell(void **state)
{
    static const int32_t sizes_mv[] = {2000, 3300, 12000, 100000};
    for (size_t i = 0; i < COUNT_OF(sizes_mv); i++) {
        struct string *string = add_string(*state, 12, sizes_mv[i]);
        static const int32_t permille[] = {971, 970, 940, 1049, 1050};
        for (size_t k = 0; k < COUNT_OF(permille); k++) {
            string->cells[k].values[CELL_VOLTAGE_MV] = sizes_mv[i] * permille[k] / 1000;
        }
    }
    struct weak_list list = {0};
    weak_rank(*state, &(struct rows){0}, &list);
    assert_int_equal(list.count, 12);
    assert_int_equal(list.bad_count, 4);
    for (size_t i = 0; i < list.count; i++) {
        const uint16_t cell = list.cells[i].place.cell;
        assert_true(i < 4 ? cell == 3 : cell == 2 || cell == 5);
    }
    free(list.cells);
}

static void reasons_come_in_words_with_the_gravest_first(void **state)
{
    const struct snapshot *plant = *state;
    struct string *string = add_string(*state, 5, 13600);
    string->reading.values[BATTERY_AMBIENT_DC] = 220;
    set_all(string, CELL_RESISTANCE_UOHM, (int32_t[]){5000, 7050, 5000, 7000, 0});
    set_all(string, CELL_TEMPERATURE_DC, (int32_t[]){225, 282, 225, 225, 268});
    set_all(string, CELL_SOH_PERMILLE, (int32_t[]){580, 970, 810, 0, VALUE_MISSING});
    string_set_baseline(string, 2, (struct baseline){plant->wall_ms - 293 * DAY_MS, 5000});
    /* A long connector, known since the baseline. */
    string_set_baseline(string, 4, (struct baseline){plant->wall_ms - 293 * DAY_MS, 6900});
    check(plant, "1 bad: SOH 58 %\n"
                 "2 watch: resistance +41 % since 2026-03-02; 6.2 °C over ambient\n"
                 "5 watch: 4.3 °C over median\n"
                 "Of 5 cells, 1 is bad and 2 should be watched.");
    check_with(plant, (struct rows){0}, true,
               "1 bad: SOH 58 %\n"
               "2 watch: resistance +41 % since 2026-03-02; 11.2 °F over ambient\n"
               "5 watch: 7.7 °F over median\n"
               "Of 5 cells, 1 is bad and 2 should be watched.");
}

static void stale_values_are_no_evidence_and_no_data_is_not_health(void **state)
{
    struct snapshot *plant = *state;
    check(plant, "No cell could be judged.");
    struct string *string = add_string(plant, 8, 2250);
    set_all(string, CELL_RESISTANCE_UOHM, (int32_t[]){9000, 600, 600, 600, 600, 600, 600, 600});
    string->cells[0].values[CELL_VOLTAGE_MV] = 0;
    string->cells[0].read_ms -= PLANT_STALE_AFTER_MS + 1;
    string->cells[7] = cell_blank();
    string->cells[7].presence = PRESENCE_ABSENT;
    plant_raise(plant, (struct place){.string = 1, .cell = 1}, "no_contact", SEVERITY_CRITICAL,
                KIND_OTHER)
        ->source = SOURCE_CONTACT;
    check(plant, "Nothing weak among 6 judged cells. 1 cell could not be judged.");
    plant_add_battery(plant, "silent", 2, 2);
    check(plant, "Nothing weak among 6 judged cells. 1 cell could not be judged."
                 " No cell is known of 1 device or string.");
    plant_wait(plant, PLANT_STALE_AFTER_MS + 1);
    check(plant, "No cell could be judged.");
}

static void a_cells_active_alarms_count(void **state)
{
    add_string(*state, 4, 2250);
    plant_raise(*state, (struct place){.string = 1, .cell = 1}, "soc_low", SEVERITY_WARNING,
                KIND_SOC_LOW);
    plant_raise(*state, (struct place){.string = 1, .cell = 2}, "voltage_low", SEVERITY_CRITICAL,
                KIND_VOLTAGE_LOW)
        ->is_active = false;
    plant_raise(*state, (struct place){.string = 1, .cell = 3}, "voltage_high", SEVERITY_CRITICAL,
                KIND_VOLTAGE_HIGH);
    check(*state, "3 bad: alarm: voltage high\n1 watch: alarm: soc low\n"
                  "Of 4 cells, 1 is bad and 1 should be watched.");
}

static void cells_read_before_a_change_of_state_are_left_out(void **state)
{
    struct string *string = add_string(*state, 40, 12480);
    sweep_slowly(*state, string);
    for (size_t i = 0; i < 10; i++) {
        string->cells[i].values[CELL_VOLTAGE_MV] = 13580;
    }
    string->cells[20].values[CELL_VOLTAGE_MV] = 11000;
    string->reading.state_since_ms = string->cells[10].read_ms;
    check(*state, "21 bad: voltage 11.000 V, 11.9 % under median\n"
                  "Of 40 cells, 1 is bad. 10 cells could not be judged.");
}

static void a_change_of_load_within_one_state_blames_no_cell(void **state)
{
    struct string *string = add_string(*state, 40, 0);
    sweep_slowly(*state, string);
    for (uint16_t change = 2; change <= 38; change++) {
        for (uint16_t i = 0; i < 40; i++) {
            string->cells[i].values[CELL_VOLTAGE_MV] = i < change ? 12900 : 12100;
        }
        /* Whether or not the string has been read since. */
        string->reading.values[BATTERY_VOLTAGE_MV] = 40 * 12900;
        check(*state, "No cell could be judged.");
        string->reading.values[BATTERY_VOLTAGE_MV] = 40 * 12100;
        check(*state, "No cell could be judged.");
    }
    string->reading.values[BATTERY_VOLTAGE_MV] = 38 * 12900 + 2 * 12100;
    check(*state, "39 bad: voltage 12.100 V, 6.2 % under median\n"
                  "40 bad: voltage 12.100 V, 6.2 % under median\n"
                  "Of 40 cells, 2 are bad.");
}

static void a_sag_counts_until_the_cell_is_replaced(void **state)
{
    const struct snapshot *plant = *state;
    static const char sagged[] = "3 bad: sagged to 10.800 V on 2026-12-11, 10.0 % under median\n"
                                 "Of 4 cells, 1 is bad.";
    static const char healthy[] = "Healthy: nothing weak among 4 cells.";
    const int64_t start_ms = plant->wall_ms - 9 * DAY_MS;
    struct string *string = add_string(*state, 4, 13600);
    struct sag_row rows[] = {
        {start_ms, 0, 1, 3, 10800, 12000, 1200}, {start_ms, 0, 1, 1, 12000, 12000, 0},
        {start_ms, 0, 1, 2, 12000, 12000, 0},    {start_ms, 0, 1, 4, 12010, 12000, -10},
        {start_ms, 7, 1, 4, 1, 12000, 11999},
    };
    const struct rows sags = {rows, .count = COUNT_OF(rows)};
    check_with(plant, sags, false, sagged);
    check_with(plant, (struct rows){rows, .count = 2}, false, healthy);
    string_set_baseline(string, 3, (struct baseline){plant->wall_ms, 5000});
    check_with(plant, sags, false, healthy);
    for (uint16_t number = 1; number <= 4; number++) {
        string_set_baseline(string, number, (struct baseline){plant->wall_ms, 5000});
    }
    check_with(plant, sags, false, sagged);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PLANT_TEST(the_four_bad_lead_acid_cells_are_the_whole_list),
        PLANT_TEST(a_healthy_lfp_pack_is_called_healthy),
        PLANT_TEST(worn_blocks_are_found_by_resistance_even_after_a_baseline),
        PLANT_TEST(thresholds_scale_with_the_cell),
        PLANT_TEST(reasons_come_in_words_with_the_gravest_first),
        PLANT_TEST(stale_values_are_no_evidence_and_no_data_is_not_health),
        PLANT_TEST(a_cells_active_alarms_count),
        PLANT_TEST(cells_read_before_a_change_of_state_are_left_out),
        PLANT_TEST(a_change_of_load_within_one_state_blames_no_cell),
        PLANT_TEST(a_sag_counts_until_the_cell_is_replaced),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
