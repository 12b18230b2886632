/* The checks that depend on the whole string: float, the median and the runaway trend. */
#include "support/test.h"

#include "support/plant.h"
#include "support/rig.h"
#include "support/sites_ini.h"

static void set_all(struct rig *rig, enum state state, int32_t current_ma, int32_t cell_mv)
{
    rig_fill(rig, rig->string->cell_count, cell_mv);
    rig->string->reading.state = state;
    rig->string->reading.values[BATTERY_CURRENT_MA] = current_ma;
}

static void discharge(struct rig *rig, const char *lines, const int32_t *cells_mv, uint16_t count)
{
    rig_limit(rig, lines, false);
    rig_fill(rig, count, cells_mv[0]);
    set_all(rig, STATE_DISCHARGING, -3500, cells_mv[0]);
    for (uint16_t i = 0; i < count; i++) {
        rig->cells[i][CELL_VOLTAGE_MV] = cells_mv[i];
    }
    rig_run(rig, 60);
}

/* From github.com/Frankkkkk/python-pylontech. */
static void a_healthy_lfp_pack_raises_nothing(void **state)
{
    static const int32_t cells_mv[] = {3306, 3307, 3305, 3305, 3306, 3305, 3304, 3305,
                                       3306, 3306, 3307, 3307, 3308, 3307, 3306};
    struct rig *rig = *state;
    discharge(rig, "preset = lfp\n", cells_mv, COUNT_OF(cells_mv));
    assert_int_equal(rig->plant->alarms.count, 0);
}

/* From O. A. Witte, "The Automobile Storage Battery". */
static void four_bad_lead_acid_cells_alarm_alone(void **state)
{
    static const int32_t cells_mv[] = {1980, 1950, 1980, 1750, 1950, 1980, 1980, 1700,
                                       1950, 1980, 1400, 1950, 1950, 1980, 1950, 0};
    discharge(*state, "preset = vrla-2v\n", cells_mv, COUNT_OF(cells_mv));
    assert_alarms(*state, "c4/voltage_low_warning c4/deviation_warning "
                          "c8/voltage_low_critical c8/deviation_critical "
                          "c11/voltage_low_critical c11/deviation_critical "
                          "c16/voltage_low_critical c16/deviation_critical");
}

static void float_limits_apply_on_float_and_idle_alone(void **state)
{
    static const char alarm[] = "c1/float_high_warning";
    struct rig *rig = *state;
    for (enum state now = 0; now < STATES; now++) {
        const bool is_resting = now == STATE_FLOAT || now == STATE_IDLE;
        const bool is_working =
            now == STATE_CHARGING || now == STATE_EQUALIZING || now == STATE_DISCHARGING;
        rig_fill(rig, 1, 2380);
        rig_limit(rig, "preset = vrla-2v\nsettle_time = 0\n", false);
        rig_run(rig, 10);
        assert_alarms(rig, alarm);
        rig->string->reading.state = now;
        rig_read(rig);
        assert_alarms(rig, is_working ? "" : alarm);
        alarms_free(&rig->plant->alarms);
        rig_run(rig, 20);
        assert_alarms(rig, is_resting ? alarm : "");
    }
}

static void float_limits_wait_for_cells_to_settle_after_equalizing(void **state)
{
    struct rig *rig = *state;
    rig_limit(rig, "preset = vrla-2v\n", false);
    rig_fill(rig, 1, 2380);
    rig->string->reading.state = STATE_EQUALIZING;
    rig_read(rig);
    rig->string->reading.state = STATE_FLOAT;
    rig_run(rig, 30 * 60 + 9);
    assert_alarms(rig, "");
    rig_run(rig, 1);
    assert_alarms(rig, "c1/float_high_warning");
}

static const char quick_recharge[] =
    "preset = vrla-2v\nsettle_time = 1min\nrecharge_time = 10min\n";

static void begin_recharge(struct rig *rig)
{
    discharge(rig, quick_recharge, (const int32_t[]){1950, 1950}, 2);
    set_all(rig, STATE_FLOAT, 20000, 2150);
    rig_run(rig, 300);
    /* A reload in the middle of it. */
    rig_limit(rig, quick_recharge, false);
    rig_run(rig, 100);
    assert_int_equal(rig->plant->alarms.count, 0);
}

static void a_recharge_that_is_reported_as_float_ends_at_float_voltage(void **state)
{
    struct rig *rig = *state;
    begin_recharge(rig);
    set_all(rig, STATE_FLOAT, 400, 2250);
    rig->cells[1][CELL_VOLTAGE_MV] = 2200;
    rig_run(rig, 69);
    assert_alarms(rig, "");
    rig_run(rig, 1);
    assert_alarms(rig, "c2/float_low_warning");

    /* Once recharged, a sagging string is no recharge. */
    set_all(rig, STATE_FLOAT, 0, 2150);
    rig_run(rig, 10);
    assert_alarms(rig, "c1/float_low_warning c2/float_low_warning");
}

static void a_recharge_that_never_ends_is_caught(void **state)
{
    struct rig *rig = *state;
    begin_recharge(rig);
    rig_run(rig, 200 + 60);
    assert_alarms(rig, "");
    rig_run(rig, 10);
    assert_alarms(rig, "c1/float_low_warning c2/float_low_warning");
}

static void a_discharge_from_before_the_boot_counts(void **state)
{
    struct rig *rig = *state;
    rig_limit(rig, "preset = vrla-2v\nsettle_time = 1min\nrecharge_time = 7d\n", false);
    rig_fill(rig, 1, 2150);
    rig->string->discharge.seen_ms = -1000;
    rig_run(rig, 300);
    assert_alarms(rig, "");
}

static void a_reload_just_after_the_recharge_lets_cells_settle(void **state)
{
    struct rig *rig = *state;
    begin_recharge(rig);
    set_all(rig, STATE_FLOAT, 400, 2250);
    rig->cells[1][CELL_VOLTAGE_MV] = 2200;
    rig_read(rig);
    rig_limit(rig, quick_recharge, false);
    rig_run(rig, 69);
    assert_alarms(rig, "");
    rig_run(rig, 1);
    assert_alarms(rig, "c2/float_low_warning");
}

/* Two cells a second, with the string read in between. `change` runs before each step. */
static void sweep_slowly(struct rig *rig, int32_t steps, void (*change)(struct rig *, int32_t))
{
    for (int32_t step = 0; step < steps; step++) {
        const uint16_t first = (uint16_t)(2 * step % RIG_MAX_CELLS + 1);
        rig_read_string(rig);
        change(rig, step);
        rig_read_cells(rig, first, (uint16_t)(first + 1));
        plant_wait(rig->plant, 1000);
    }
}

/* Each of these hits the same cells in every sweep, and shows in one value of the string alone. */
static int32_t pulse(struct rig *rig, int32_t step)
{
    const int32_t is_on = step % 8 >= 5;
    set_all(rig, STATE_FLOAT, 0, is_on ? 2000 : 2270);
    rig->string->reading.values[BATTERY_VOLTAGE_MV] = VALUE_MISSING;
    return is_on;
}

static void pulse_state(struct rig *rig, int32_t step)
{
    rig->string->reading.state = pulse(rig, step) ? STATE_DISCHARGING : STATE_FLOAT;
}

static void pulse_current(struct rig *rig, int32_t step)
{
    rig->string->reading.values[BATTERY_CURRENT_MA] = pulse(rig, step) ? -90000 : -10000;
}

static void pulse_voltage(struct rig *rig, int32_t step)
{
    const int32_t cell_mv = pulse(rig, step) ? 2000 : 2270;
    rig->string->reading.values[BATTERY_VOLTAGE_MV] = RIG_MAX_CELLS * cell_mv;
}

static void drain_with_a_weak_cell(struct rig *rig, int32_t step)
{
    set_all(rig, STATE_DISCHARGING, -50000, 2050 - step);
    rig->cells[6][CELL_VOLTAGE_MV] -= 150;
}

static void a_change_of_load_during_a_slow_sweep_is_no_deviation(void **state)
{
    struct rig *rig = *state;
    rig_fill(rig, RIG_MAX_CELLS, 2270);
    rig_limit(rig, "deviation_warning = 0.1\ndelay = 0\n", false);
    sweep_slowly(rig, 80, pulse_state);
    sweep_slowly(rig, 80, pulse_current);
    sweep_slowly(rig, 80, pulse_voltage);
    assert_int_equal(rig->plant->alarms.count, 0);
    sweep_slowly(rig, 24, drain_with_a_weak_cell);
    assert_alarms(rig, "c7/deviation_warning");
}

static void a_median_does_without_silent_cells_but_needs_most(void **state)
{
    struct rig *rig = *state;
    rig_fill(rig, 8, 2270);
    rig->cells[0][CELL_VOLTAGE_MV] = 2000;
    rig_limit(rig, "deviation_warning = 0.1\n", false);
    for (uint16_t answering = 4; answering <= 5; answering++) {
        assert_alarms(rig, "");
        for (int second = 0; second < 60; second++) {
            plant_wait(rig->plant, 1000);
            rig_read_string(rig);
            rig_read_cells(rig, 1, answering);
        }
    }
    assert_alarms(rig, "c1/deviation_warning");
}

static void two_cells_have_no_median(void **state)
{
    discharge(*state, "deviation_warning = 0.1\n", (const int32_t[]){2000, 1000}, 2);
    assert_alarms(*state, "");
}

static const char trend[] = "runaway_trend_warning = 3\nrunaway_trend_critical = 6\n"
                            "runaway_trend_window = 1h\nrunaway_trend_delay = 1min\n";

static void hold(struct rig *rig, int32_t temperature_dc, int32_t current_ma, int32_t duration_s)
{
    rig->cells[1][CELL_TEMPERATURE_DC] = temperature_dc;
    rig->string->reading.values[BATTERY_CURRENT_MA] = current_ma;
    rig_run(rig, duration_s);
}

static void float_calmly(struct rig *rig)
{
    rig_fill(rig, 4, 2270);
    rig_limit(rig, trend, false);
    hold(rig, 250, 400, 600);
}

static void the_trend_needs_current_and_temperature_to_rise_together(void **state)
{
    struct rig *rig = *state;
    float_calmly(rig);
    hold(rig, 330, 599, 120);
    hold(rig, 280, 1500, 120);
    hold(rig, 281, 600, 59);
    assert_int_equal(rig->plant->alarms.count, 0);
    hold(rig, 281, 600, 1);
    assert_alarms(rig, "runaway_trend_warning");
    hold(rig, 311, 900, 60);
    assert_alarms(rig, "runaway_trend_warning runaway_trend_critical");
    hold(rig, 271, 900, 5);
    hold(rig, 271, 500, 5);
    assert_alarms(rig, "runaway_trend_warning");
    hold(rig, 270, 900, 0);
    assert_alarms(rig, "");
}

static void a_rise_slower_than_the_window_or_off_float_is_no_trend(void **state)
{
    struct rig *rig = *state;
    float_calmly(rig);
    for (int32_t hour = 1; hour <= 3; hour++) {
        hold(rig, 250 + 20 * hour, 400 + 400 * hour, 3700);
    }
    rig->string->reading.state = STATE_EQUALIZING;
    hold(rig, 400, 9000, 600);
    assert_int_equal(rig->plant->alarms.count, 0);
}

static void a_trend_alarm_from_before_waits_for_a_whole_window(void **state)
{
    struct rig *rig = *state;
    float_calmly(rig);
    hold(rig, 290, 900, 60);
    rig_limit(rig, trend, false);
    rig_run(rig, 3599);
    assert_alarms(rig, "runaway_trend_warning");
    rig_run(rig, 1);
    assert_alarms(rig, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(a_healthy_lfp_pack_raises_nothing),
        RIG_TEST(four_bad_lead_acid_cells_alarm_alone),
        RIG_TEST(float_limits_apply_on_float_and_idle_alone),
        RIG_TEST(float_limits_wait_for_cells_to_settle_after_equalizing),
        RIG_TEST(a_recharge_that_is_reported_as_float_ends_at_float_voltage),
        RIG_TEST(a_recharge_that_never_ends_is_caught),
        RIG_TEST(a_discharge_from_before_the_boot_counts),
        RIG_TEST(a_reload_just_after_the_recharge_lets_cells_settle),
        RIG_TEST(a_change_of_load_during_a_slow_sweep_is_no_deviation),
        RIG_TEST(a_median_does_without_silent_cells_but_needs_most),
        RIG_TEST(two_cells_have_no_median),
        RIG_TEST(the_trend_needs_current_and_temperature_to_rise_together),
        RIG_TEST(a_rise_slower_than_the_window_or_off_float_is_no_trend),
        RIG_TEST(a_trend_alarm_from_before_waits_for_a_whole_window),
    };
    return cmocka_run_group_tests(tests, sites_ini_setup, sites_ini_teardown);
}
