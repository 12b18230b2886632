/* Levels, delays and deadbands, and what becomes of limit alarms afterwards. */
#include "support/test.h"

#include "support/plant.h"
#include "support/rig.h"
#include "support/sites_ini.h"
#include "util/text.h"

/* A check, and the values of one cell that lie on each of its edges. */
struct ladder {
    const char *check;
    /* Warning, critical and deadband, as in the file. */
    const char *settings[3];
    enum cell_metric metric;
    int32_t healthy;
    int32_t levels[2];
    int32_t deadband;
    /* The smallest change for the worse. */
    int32_t step;
    enum alarm_kind kind;
    const char *shown;
};

/* The ambient is 22 °C, the median 2.27 V and the baseline 1 mΩ. */
/* clang-format off */
static const struct ladder ladders[] = {
    {"voltage_high", {"2.4", "2.5", "0.02"}, CELL_VOLTAGE_MV, 2270, {2400, 2500}, 20, 1, KIND_VOLTAGE_HIGH, "2.401 V"},
    {"voltage_low", {"1.9", "1.7", "0.05"}, CELL_VOLTAGE_MV, 2270, {1900, 1700}, 50, -1, KIND_VOLTAGE_LOW, "1.899 V"},
    {"float_high", {"2.3", "2.35", "0.01"}, CELL_VOLTAGE_MV, 2270, {2300, 2350}, 10, 1, KIND_VOLTAGE_HIGH, "2.301 V"},
    {"float_low", {"2,25", "2,2", "0,01"}, CELL_VOLTAGE_MV, 2270, {2250, 2200}, 10, -1, KIND_VOLTAGE_LOW, "2.249 V"},
    {"deviation", {"0.05", "0.1", "0.01"}, CELL_VOLTAGE_MV, 2270, {2320, 2370}, 10, 1, KIND_VOLTAGE_HIGH, "+0.051 V"},
    {"deviation", {"0.05", "0.1", "0.01"}, CELL_VOLTAGE_MV, 2270, {2220, 2170}, 10, -1, KIND_VOLTAGE_LOW, "-0.051 V"},
    {"temperature_high", {"35", "45", "2"}, CELL_TEMPERATURE_DC, 250, {350, 450}, 20, 1, KIND_TEMPERATURE_HIGH, "35.1 °C"},
    {"temperature_low", {"0", "-10", "0.5"}, CELL_TEMPERATURE_DC, 250, {0, -100}, 5, -1, KIND_OTHER, "-0.1 °C"},
    {"over_ambient", {"5", "8", "1"}, CELL_TEMPERATURE_DC, 250, {270, 300}, 10, 1, KIND_TEMPERATURE_HIGH, "+5.1 °C"},
    {"runaway", {"10", "15", "1"}, CELL_TEMPERATURE_DC, 250, {320, 370}, 10, 1, KIND_TEMPERATURE_HIGH, "+10.1 °C"},
    {"resistance_rise", {"20", "50", "3"}, CELL_RESISTANCE_UOHM, 1000, {1200, 1500}, 30, 1, KIND_RESISTANCE_HIGH, "+20.1 %"},
};
/* clang-format on */

static void climb(struct rig *rig, const struct ladder *ladder)
{
    /* By how many of the two levels are active. */
    char lists[3][128] = {""};
    text_format(lists[1], sizeof lists[1], "c2/%s_warning", ladder->check);
    text_format(lists[2], sizeof lists[2], "%s c2/%s_critical", lists[1], ladder->check);
    int32_t *value = &rig->cells[1][ladder->metric];
    for (size_t level = 0; level < 2; level++) {
        *value = ladder->levels[level];
        rig_run(rig, 20);
        assert_alarms(rig, lists[level]);
        *value += ladder->step;
        rig_run(rig, 6);
        assert_alarms(rig, lists[level]);
        rig_run(rig, 1);
        assert_alarms(rig, lists[level + 1]);
    }
    const struct condition *first = &rig->plant->alarms.items[0].condition;
    assert_string_equal(first->value, ladder->shown);
    assert_int_equal(first->name.kind, ladder->kind);
    assert_int_equal(first->name.severity, SEVERITY_WARNING);
    assert_int_equal(rig->plant->alarms.items[1].condition.name.severity, SEVERITY_CRITICAL);

    *value = VALUE_MISSING;
    rig_run(rig, 20);
    assert_alarms(rig, lists[2]);
    for (size_t level = 2; level-- > 0;) {
        *value = ladder->levels[level] - ladder->step * (ladder->deadband - 1);
        rig_run(rig, 20);
        assert_alarms(rig, lists[level + 1]);
        *value -= ladder->step;
        rig_read(rig);
        assert_alarms(rig, lists[level]);
    }
}

static void every_check_keeps_its_levels_delay_and_deadband(void **state)
{
    struct rig *rig = *state;
    for (const struct ladder *ladder = ladders; ladder < ladders + COUNT_OF(ladders); ladder++) {
        char lines[256];
        rig_limit(
            rig,
            text_format(lines, sizeof lines,
                        "%s_warning = %s\n%s_critical = %s\n%s_deadband = %s\n%s_delay = 7s\n",
                        ladder->check, ladder->settings[0], ladder->check, ladder->settings[1],
                        ladder->check, ladder->settings[2], ladder->check),
            false);
        rig_fill(rig, 5, 2270);
        rig->string->reading.values[BATTERY_AMBIENT_DC] = 220;
        string_set_baseline(rig->string, 2, (struct baseline){1, 1000});
        rig->cells[1][ladder->metric] = ladder->healthy;
        rig_run(rig, 20);
        assert_int_equal(rig->plant->alarms.count, 0);
        climb(rig, ladder);
        alarms_free(&rig->plant->alarms);
    }
}

static const char low[] = "voltage_low_warning = 1.9\nvoltage_low_critical = 1.7\n";

/* Cell 2 is at a warning, unconfirmed. */
static int32_t *sag(struct rig *rig, const char *lines)
{
    rig_fill(rig, 4, 2000);
    rig_limit(rig, lines, false);
    rig->cells[1][CELL_VOLTAGE_MV] = 1850;
    rig_read(rig);
    return &rig->cells[1][CELL_VOLTAGE_MV];
}

static void acknowledge_first(struct rig *rig)
{
    uint64_t serial = rig->plant->alarms.items[0].serial;
    const struct order order = {.type = ORDER_ACK, .serials = &serial, .count = 1};
    assert_int_equal(alarms_obey(&rig->plant->alarms, &order), 1);
}

static void one_wild_reading_never_alarms_however_slow_the_sweep(void **state)
{
    struct rig *rig = *state;
    rig->device->contact.sweep_ms = 600000;
    rig_fill(rig, 4, 2000);
    rig_limit(rig, "preset = vrla-2v\ndelay = 0\n", false);
    rig->string->reading.state = STATE_DISCHARGING;
    rig_read(rig);
    int32_t *voltage_mv = &rig->cells[1][CELL_VOLTAGE_MV];
    for (int sweep = 0; sweep < 6; sweep++) {
        *voltage_mv = sweep % 2 == 0 ? 2000 : 0;
        rig_read_cells(rig, 1, 4);
        for (int second = 0; second < 600; second++) {
            plant_wait(rig->plant, 1000);
            rig_read_string(rig);
        }
    }
    assert_int_equal(rig->plant->alarms.count, 0);
    rig_read(rig);
    assert_alarms(rig, "c2/voltage_low_critical c2/deviation_critical");
}

static void a_good_or_missing_reading_starts_the_delay_again(void **state)
{
    struct rig *rig = *state;
    int32_t *voltage_mv = sag(rig, low);
    static const int32_t breaks_mv[] = {1900, VALUE_MISSING};
    for (size_t i = 0; i < COUNT_OF(breaks_mv); i++) {
        rig_run(rig, 9);
        *voltage_mv = breaks_mv[i];
        rig_read(rig);
        *voltage_mv = 1850;
    }
    rig_run(rig, 9);
    assert_alarms(rig, "");
    rig_run(rig, 1);
    assert_alarms(rig, "c2/voltage_low_warning");
}

static void stale_time_counts_for_no_delay_and_clears_nothing(void **state)
{
    struct rig *rig = *state;
    int32_t *voltage_mv = sag(rig, low);
    plant_wait(rig->plant, 60000);
    rig_run(rig, 9);
    /* Now the string goes on answering, and only its cells fall silent. */
    for (int second = 0; second < 60; second++) {
        plant_wait(rig->plant, 1000);
        rig_read_string(rig);
    }
    rig_run(rig, 9);
    assert_alarms(rig, "");
    rig_run(rig, 1);

    plant_wait(rig->plant, 60000);
    *voltage_mv = 2000;
    rig_read_cells(rig, 1, 4);
    assert_alarms(rig, "c2/voltage_low_warning");
}

static void a_step_of_the_wall_clock_ends_no_delay(void **state)
{
    struct rig *rig = *state;
    sag(rig, low);
    rig->plant->wall_ms += 86400000;
    rig_run(rig, 9);
    assert_alarms(rig, "");
}

static void a_warning_that_turns_critical_asks_anew(void **state)
{
    struct rig *rig = *state;
    int32_t *voltage_mv = sag(rig, low);
    rig_run(rig, 10);
    acknowledge_first(rig);
    *voltage_mv = 1600;
    rig_run(rig, 10);
    const struct alarm *alarms = rig->plant->alarms.items;
    assert_string_equal(alarms[0].condition.name.code, "limit_voltage_low_warning");
    assert_string_equal(alarms[1].condition.name.code, "limit_voltage_low_critical");
    assert_true(alarms[0].is_acked);
    assert_false(alarms[1].is_acked);
}

static void a_sudden_fall_is_one_alarm_until_it_eases(void **state)
{
    struct rig *rig = *state;
    rig_fill(rig, 1, 1600);
    rig_limit(rig, low, false);
    rig_run(rig, 20);
    assert_alarms(rig, "c1/voltage_low_critical");
    rig->cells[0][CELL_VOLTAGE_MV] = 1850;
    rig_read(rig);
    assert_alarms(rig, "c1/voltage_low_warning");
}

static void an_alarm_from_before_stays_acknowledged_and_clears_by_the_deadband(void **state)
{
    struct rig *rig = *state;
    int32_t *voltage_mv = sag(rig, low);
    rig_run(rig, 10);
    acknowledge_first(rig);
    static const int32_t holding_mv[] = {1850, 1919};
    for (size_t i = 0; i < COUNT_OF(holding_mv); i++) {
        rig_limit(rig, low, false);
        *voltage_mv = holding_mv[i];
        rig_run(rig, 20);
        assert_alarms(rig, "c2/voltage_low_warning");
        assert_true(rig->plant->alarms.items[0].is_acked);
    }
    *voltage_mv = 1920;
    rig_read(rig);
    assert_int_equal(rig->plant->alarms.count, 0);
}

static void alarms_of_limits_that_are_gone_clear_and_no_others(void **state)
{
    struct rig *rig = *state;
    int32_t *voltage_mv = sag(rig, low);
    rig_run(rig, 10);
    *voltage_mv = 1600;
    rig->cells[2][CELL_VOLTAGE_MV] = 1600;
    rig_run(rig, 10);
    const struct place place = {.string = 1, .cell = 4};
    plant_raise(rig->plant, place, "limit_of_a_later_version", SEVERITY_WARNING, KIND_OTHER)
        ->source = SOURCE_LIMIT;
    plant_raise(rig->plant, place, "voltage_low", SEVERITY_CRITICAL, KIND_VOLTAGE_LOW);

    rig_limit(rig, "voltage_low_warning = 1.9\n", false);
    assert_alarms(rig, "c2/voltage_low_warning");
    rig_limit(rig, NULL, false);
    assert_alarms(rig, "");
    assert_true(rig->plant->alarms.items[rig->plant->alarms.count - 1].is_active);
}

static void a_single_reading_confirms_by_reading_again(void **state)
{
    struct rig *rig = *state;
    rig_fill(rig, 5, 2270);
    const struct watch watch = rig_watch(rig);
    for (int pass = 0; pass < 3; pass++) {
        if (pass < 2) {
            rig_limit(rig, "preset = vrla-2v\n", true);
        }
        rig->cells[0][CELL_VOLTAGE_MV] = pass == 0 ? 2270 : 2160;
        rig_read_string(rig);
        rig_read_cells(rig, 1, 5);
        assert_int_equal(limiter_conclude(rig->limiter, &watch), pass > 0);
        assert_alarms(rig, pass < 2 ? "" : "c1/float_low_warning c1/deviation_warning");
    }
}

static void nothing_is_judged_against_a_missing_ambient_or_baseline(void **state)
{
    struct rig *rig = *state;
    rig_fill(rig, 3, 2270);
    rig_limit(rig, "preset = vrla-2v\n", false);
    rig->cells[0][CELL_RESISTANCE_UOHM] = 3000000;
    rig_run(rig, 20);
    assert_alarms(rig, "");
}

static struct sensor *fit_sensors(struct rig *rig, uint16_t cell_count)
{
    rig_fill(rig, cell_count, 3300);
    rig_limit(rig, "preset = lfp\n", false);
    string_resize(rig->string, cell_count, 4);
    for (int16_t i = 0; i < 4; i++) {
        rig->string->sensors[i] = (struct sensor){
            .temperature_dc = 250, .presence = PRESENCE_PRESENT, .module = (int16_t)(i / 2)};
    }
    return rig->string->sensors;
}

static void any_sensor_raises_its_modules_alarm_and_all_must_clear_it(void **state)
{
    struct rig *rig = *state;
    struct sensor *sensors = fit_sensors(rig, 4);
    /* Two sensors that take turns are no sustained breach. */
    for (int second = 0; second < 30; second++) {
        sensors[second % 2].temperature_dc = 900;
        sensors[1 - second % 2].temperature_dc = 250;
        plant_wait(rig->plant, 1000);
        rig_read(rig);
    }
    assert_int_equal(rig->plant->alarms.count, 0);

    sensors[1].temperature_dc = 460;
    sensors[3].temperature_dc = -5;
    rig_run(rig, 10);
    static const char both[] = "m0/temperature_high_warning m1/temperature_low_warning";
    assert_alarms(rig, both);
    rig_limit(rig, "preset = lfp\n", false);
    rig_read(rig);
    sensors[1].presence = PRESENCE_ABSENT;
    rig_run(rig, 20);
    assert_alarms(rig, both);
    assert_int_equal(rig->plant->alarms.items[0].raises, 1);

    sensors[1] = sensors[0];
    rig_read(rig);
    assert_alarms(rig, "m1/temperature_low_warning");
}

static void a_hot_spot_that_wanders_in_a_string_without_cells_is_one_alarm(void **state)
{
    struct rig *rig = *state;
    struct sensor *sensors = fit_sensors(rig, 0);
    sensors[0].temperature_dc = 460;
    rig_run(rig, 10);
    assert_alarms(rig, "temperature_high_warning");
    sensors[0].module = 7;
    sensors[0].temperature_dc = 300;
    rig_read(rig);
    assert_alarms(rig, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(every_check_keeps_its_levels_delay_and_deadband),
        RIG_TEST(one_wild_reading_never_alarms_however_slow_the_sweep),
        RIG_TEST(a_good_or_missing_reading_starts_the_delay_again),
        RIG_TEST(stale_time_counts_for_no_delay_and_clears_nothing),
        RIG_TEST(a_step_of_the_wall_clock_ends_no_delay),
        RIG_TEST(a_warning_that_turns_critical_asks_anew),
        RIG_TEST(a_sudden_fall_is_one_alarm_until_it_eases),
        RIG_TEST(an_alarm_from_before_stays_acknowledged_and_clears_by_the_deadband),
        RIG_TEST(alarms_of_limits_that_are_gone_clear_and_no_others),
        RIG_TEST(a_single_reading_confirms_by_reading_again),
        RIG_TEST(nothing_is_judged_against_a_missing_ambient_or_baseline),
        RIG_TEST(any_sensor_raises_its_modules_alarm_and_all_must_clear_it),
        RIG_TEST(a_hot_spot_that_wanders_in_a_string_without_cells_is_one_alarm),
    };
    return cmocka_run_group_tests(tests, sites_ini_setup, sites_ini_teardown);
}
