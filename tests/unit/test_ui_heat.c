#include "support/test.h"

#include "support/plant.h"
#include "ui/heat.h"
#include "ui/layout.h"
#include "ui/steady.h"

static struct string *add_string(struct snapshot *plant, enum cell_metric metric,
                                 const int32_t *values, uint16_t count)
{
    struct string *string = plant_read_string(plant, plant_add_battery(plant, "b", 1, 1), 1, count);
    for (uint16_t i = 0; i < count; i++) {
        string->cells[i].values[metric] = values[i];
    }
    return string;
}

static struct heat_scale scale_of(const struct snapshot *plant, enum cell_metric metric)
{
    const struct device *device = plant->model.devices;
    return heat_scale_make(device, device->strings, metric, plant->now_ms);
}

/* From github.com/Frankkkkk/python-pylontech. */
static void a_healthy_lfp_pack_is_all_one_level(void **state)
{
    static const int32_t mv[] = {3306, 3307, 3305, 3305, 3306, 3305, 3304, 3305,
                                 3306, 3306, 3307, 3307, 3308, 3307, 3306};
    add_string(*state, CELL_VOLTAGE_MV, mv, COUNT_OF(mv));
    const struct heat_scale scale = scale_of(*state, CELL_VOLTAGE_MV);
    assert_int_equal(scale.median, 3306);
    assert_int_equal(scale.lowest, 7);
    assert_int_equal(scale.highest, 13);
    for (size_t i = 0; i < COUNT_OF(mv); i++) {
        assert_int_equal(heat_level(&scale, mv[i]), 0);
    }
}

/* From O. A. Witte, "The Automobile Storage Battery". */
static void a_dead_cell_does_not_hide_the_other_bad_ones(void **state)
{
    static const int32_t mv[] = {1980, 1950, 1980, 1750, 1950, 1980, 1980, 1700,
                                 1950, 1980, 1400, 1950, 1950, 1980, 1950, 0};
    add_string(*state, CELL_VOLTAGE_MV, mv, COUNT_OF(mv));
    const struct heat_scale scale = scale_of(*state, CELL_VOLTAGE_MV);
    for (int cell = 1; cell <= 16; cell++) {
        const int level = heat_level(&scale, mv[cell - 1]);
        if (cell == 4 || cell == 8 || cell == 11 || cell == 16) {
            assert_int_equal(level, -HEAT_LEVELS);
        } else {
            assert_true(level > -HEAT_MARKED && level < HEAT_MARKED);
        }
    }
}

static void a_number_waits_out_noise_but_never_a_real_change(void **state)
{
    const struct snapshot *plant = *state;
    struct string *string = add_string(*state, CELL_VOLTAGE_MV, (int32_t[]){2000, 1990, 2010}, 3);
    struct heat_scale scale = scale_of(plant, CELL_VOLTAGE_MV);
    struct steady steady = {0};
    static const struct {
        int64_t now_ms;
        int32_t read_mv;
        int32_t shown_mv;
    } steps[] = {{0, 2000, 2000},    {1000, 2004, 2000}, {1500, 1996, 2000},
                 {2000, 1995, 1995}, {3999, 1996, 1995}, {4000, 1996, 1996}};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        steady_follow(&steady, plant->model.devices, string, &scale, steps[i].now_ms);
        assert_int_equal(steady_value(&steady, 1, steps[i].read_mv), steps[i].shown_mv);
    }
    /* Nor does it stay under the lowest cell. */
    string->cells[1].values[CELL_VOLTAGE_MV] = 1997;
    steady_follow(&steady, plant->model.devices, string, &scale, 4000);
    assert_int_equal(steady_value(&steady, 1, 1998), 1998);
    /* Nor does it pass for that of another string or metric. */
    string->number++;
    steady_follow(&steady, plant->model.devices, string, &scale, 4000);
    assert_int_equal(steady_value(&steady, 1, 1997), 1997);
    for (size_t i = 0; i < 3; i++) {
        string->cells[i].values[CELL_RESISTANCE_UOHM] = string->cells[i].values[CELL_VOLTAGE_MV];
    }
    scale = scale_of(plant, CELL_RESISTANCE_UOHM);
    steady_follow(&steady, plant->model.devices, string, &scale, 4000);
    assert_int_equal(steady_value(&steady, 1, 1998), 1998);
}

static void stale_missing_and_unfitted_cells_do_not_count(void **state)
{
    struct string *string =
        add_string(*state, CELL_TEMPERATURE_DC, (int32_t[]){900, VALUE_MISSING, -50, 0, 900}, 5);
    string->cells[0].read_ms = 1;
    string->cells[4].read_ms = 1;
    string->cells[3].presence = PRESENCE_ABSENT;
    const struct heat_scale scale = scale_of(*state, CELL_TEMPERATURE_DC);
    assert_int_equal(scale.median, -50);
    assert_int_equal(heat_threshold(&scale, -3), -110);
    assert_int_equal(heat_level(&scale, -110), -3);
    assert_int_equal(heat_level(&scale, -109), -2);
    assert_int_equal(heat_level(&scale, INT32_MAX), 3);
    assert_int_equal(scale_of(*state, CELL_VOLTAGE_MV).median, VALUE_MISSING);
}

static void only_metrics_that_the_string_has_are_offered(void **state)
{
    struct string *string = add_string(*state, CELL_VOLTAGE_MV, (int32_t[]){13500}, 1);
    string->cells[0].values[CELL_REMAINING_DH] = 10;
    string->cells[0].values[CELL_PARAMETRIC_MV] = 120;
    assert_int_equal(heat_metric_after(string, CELL_VOLTAGE_MV), CELL_PARAMETRIC_MV);
    assert_int_equal(heat_metric_after(string, CELL_PARAMETRIC_MV), CELL_VOLTAGE_MV);
    assert_int_equal(heat_metric_shown(string, CELL_SOH_PERMILLE), CELL_VOLTAGE_MV);
}

TEST(numbers_lose_decimals_but_never_digits)
{
    char text[METRIC_TEXT_SIZE];
    assert_string_equal(heat_number(&cell_metrics[CELL_VOLTAGE_MV], 3306, 5, text), "3.306");
    assert_string_equal(heat_number(&cell_metrics[CELL_VOLTAGE_MV], 13276, 5, text), "13.28");
    assert_string_equal(heat_number(&cell_metrics[CELL_VOLTAGE_MV], 99996, 5, text), "100.0");
    assert_string_equal(heat_number(&cell_metrics[CELL_RESISTANCE_UOHM], 3000000, 5, text), "3000");
    assert_string_equal(heat_number(&cell_metrics[CELL_RESISTANCE_UOHM], INT32_MAX, 5, text),
                        ">9999");
    assert_string_equal(heat_number(&cell_metrics[CELL_TEMPERATURE_DC], -5, 5, text), "-0.5");
}

TEST(every_cell_is_on_screen_from_80x24_up)
{
    static const struct rect areas[] = {{0, 1, 80, 22}, {0, 1, 120, 38}, {0, 1, 300, 98}};

    for (size_t i = 0; i < COUNT_OF(areas); i++) {
        for (int cells = 1; cells <= STRING_MAX_CELLS; cells++) {
            for (enum outline_level focus = OUTLINE_UPS; focus < OUTLINE_LEVELS; focus++) {
                const struct layout layout =
                    layout_panes(areas[i], (int[]){32, 32, cells}, focus, false);
                assert_int_equal(layout.alarms.y + layout.alarms.height, 1 + areas[i].height);
                assert_true(layout.alarms.height >= 1);
                /* Less the border, and the line under the tiles. */
                const int width = layout.panes[OUTLINE_CELL].width - 2;
                const int height = layout.panes[OUTLINE_CELL].height - 3;
                const struct tiling tiling = layout_tiles(cells, width, height);
                assert_true(tiling.columns * tiling.rows >= cells);
                assert_true(tiling.margin + tiling.columns * tiling.pitch_x <= width);
                assert_true((tiling.rows - 1) * tiling.pitch_y < height);
                assert_true(focus != OUTLINE_CELL || cells > 120 || tiling.style != TILE_BLOCK);
            }
        }
    }
    /* Rows of 22 would leave room for blank ones between them, but be hard to count. */
    assert_int_equal(layout_tiles(240, 158, 22).columns, 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PLANT_TEST(a_healthy_lfp_pack_is_all_one_level),
        PLANT_TEST(a_dead_cell_does_not_hide_the_other_bad_ones),
        PLANT_TEST(a_number_waits_out_noise_but_never_a_real_change),
        PLANT_TEST(stale_missing_and_unfitted_cells_do_not_count),
        PLANT_TEST(only_metrics_that_the_string_has_are_offered),
        cmocka_unit_test(numbers_lose_decimals_but_never_digits),
        cmocka_unit_test(every_cell_is_on_screen_from_80x24_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
