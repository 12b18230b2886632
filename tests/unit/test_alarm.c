#include "support/test.h"

#include "alarm/query.h"
#include "support/plant.h"

static const struct place cell_17 = {.string = 2, .cell = 17};
static const struct condition low = {
    {"voltage_low", "voltage low", SEVERITY_CRITICAL, KIND_VOLTAGE_LOW}, "11.020 V"};

static void report(struct alarms *alarms, bool holds, int64_t wall_ms)
{
    alarms_report(alarms, cell_17, SOURCE_WORD, &low, holds ? 1 : 0, wall_ms);
}

static size_t ack(struct alarms *alarms, uint64_t serial)
{
    return alarms_obey(alarms, &(struct order){ORDER_ACK, &serial, .count = 1});
}

TEST(an_alarm_that_clears_stays_until_acknowledged)
{
    struct alarms alarms = {0};
    report(&alarms, true, 1000);
    report(&alarms, false, 2000);
    assert_int_equal(alarms.count, 1);
    assert_false(alarms.items[0].is_active);
    assert_false(alarms.items[0].is_acked);
    assert_int_equal(ack(&alarms, alarms.items[0].serial), 1);
    assert_int_equal(alarms.count, 0);
    alarms_free(&alarms);
}

TEST(an_acknowledged_alarm_stays_until_it_clears)
{
    struct alarms alarms = {0};
    report(&alarms, true, 1000);
    assert_int_equal(ack(&alarms, alarms.items[0].serial), 1);
    assert_int_equal(ack(&alarms, alarms.items[0].serial), 0);
    report(&alarms, true, 2000);
    assert_true(alarms.items[0].is_active && alarms.items[0].is_acked);
    assert_int_equal(alarms.items[0].since_wall_ms, 1000);
    report(&alarms, false, 3000);
    assert_int_equal(alarms.count, 0);
    alarms_free(&alarms);
}

TEST(an_old_acknowledgement_does_not_land_on_a_new_occurrence)
{
    struct alarms alarms = {0};
    report(&alarms, true, 1000);
    const uint64_t first = alarms.items[0].serial;
    ack(&alarms, first);
    report(&alarms, false, 2000);
    report(&alarms, true, 3000);
    assert_int_equal(ack(&alarms, first), 0);
    assert_false(alarms.items[0].is_acked);
    assert_int_equal(alarms.items[0].since_wall_ms, 3000);
    alarms_free(&alarms);
}

TEST(chatter_is_one_alarm_that_counts_its_raises)
{
    struct alarms alarms = {0};
    for (int64_t i = 1; i <= 7; i++) {
        report(&alarms, i % 2 == 1, i);
    }
    assert_int_equal(alarms.count, 1);
    assert_int_equal(alarms.items[0].raises, 4);
    assert_int_equal(alarms.items[0].since_wall_ms, 1);
    alarms_free(&alarms);
}

TEST(only_its_own_source_and_place_clear_an_alarm)
{
    struct alarms alarms = {0};
    report(&alarms, true, 1000);
    alarms_report(&alarms, cell_17, SOURCE_CONTACT, NULL, 0, 2000);
    alarms_report(&alarms, (struct place){.string = 2}, SOURCE_WORD, NULL, 0, 2000);
    alarms_report(&alarms, (struct place){1, 0, 2, 0, 17}, SOURCE_WORD, NULL, 0, 2000);
    assert_true(alarms.items[0].is_active);
    alarms_free(&alarms);
}

static void ids_and_places_are_spelled_for_people(void **state)
{
    struct snapshot *plant = *state;
    plant_add_hall(plant);
    char id[ALARM_ID_SIZE];
    char where[ALARM_WHERE_SIZE];
    const struct alarm *alarm = &plant->alarms.items[0];
    assert_string_equal(alarm_id(&plant->model, alarm, id), "hall-a/s2/c17/voltage_low");
    assert_string_equal(alarm_where(&plant->model, alarm, where), "Hall A / S2 / cell 17");
    alarm = plant_raise(plant, (struct place){.string = 2, .module = 1}, "no_contact",
                        SEVERITY_CRITICAL, KIND_OTHER);
    assert_string_equal(alarm_id(&plant->model, alarm, id), "hall-a/s2/m0/no_contact");
}

static void urgency_puts_unacknowledged_then_active_then_critical_first(void **state)
{
    (void)state;
    const struct condition warning = {{"", "", SEVERITY_WARNING, KIND_OTHER}, ""};
    const struct alarm order[] = {
        {5, .condition = low, .is_active = true},
        {6, .condition = low, .is_active = true},
        {4, .condition = warning, .is_active = true},
        {3, .condition = low},
        {1, .condition = low, .is_active = true, .is_acked = true},
    };
    for (size_t i = 1; i < COUNT_OF(order); i++) {
        assert_true(alarm_compare_urgency(&order[i - 1], &order[i]) < 0);
        assert_true(alarm_compare_urgency(&order[i], &order[i - 1]) > 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_alarm_that_clears_stays_until_acknowledged),
        cmocka_unit_test(an_acknowledged_alarm_stays_until_it_clears),
        cmocka_unit_test(an_old_acknowledgement_does_not_land_on_a_new_occurrence),
        cmocka_unit_test(chatter_is_one_alarm_that_counts_its_raises),
        cmocka_unit_test(only_its_own_source_and_place_clear_an_alarm),
        PLANT_TEST(ids_and_places_are_spelled_for_people),
        PLANT_TEST(urgency_puts_unacknowledged_then_active_then_critical_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
