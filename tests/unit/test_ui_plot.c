#include "support/test.h"

#include <stdlib.h>
#include <time.h>

#include "support/screen.h"
#include "ui/axis.h"
#include "ui/plot.h"
#include "util/text.h"

/* 2026-12-20T00:00:00Z */
#define MIDNIGHT_MS INT64_C(1797724800000)

enum {
    COLUMNS = 24,
    POINTS = COLUMNS * PLOT_POINTS_A_COLUMN
};

static const struct trend_point gap = {
    0, {VALUE_MISSING, VALUE_MISSING, VALUE_MISSING}, VALUE_MISSING};

static int set_up(void **state)
{
    setenv("TZ", "UTC", 1);
    tzset();
    return screen_use_utf8(state);
}

static struct trend_point level(int32_t value)
{
    return (struct trend_point){0, {value, value, value}, VALUE_MISSING};
}

static struct plot day_of(const struct trend_point *points, size_t count, enum channel channel)
{
    return (struct plot){points, count, MIDNIGHT_MS, MIDNIGHT_MS + 24 * HOUR_MS,
                         .channel = channel};
}

static const char *picture(struct canvas canvas, struct plot plot, char out[SCREEN_TEXT_SIZE])
{
    canvas_reset(&canvas, PLOT_GUTTER + COLUMNS, 7);
    plot_draw(&canvas, (struct rect){0, 0, canvas.width, canvas.height}, &plot);
    screen_text(&canvas, out);
    canvas_free(&canvas);
    return out;
}

TEST(a_line_a_band_a_median_and_a_gap_can_be_told_apart_in_ascii)
{
    struct trend_point points[POINTS];
    char text[SCREEN_TEXT_SIZE];
    for (size_t i = 0; i < POINTS; i++) {
        points[i] = i < 16   ? (struct trend_point){0, {12000, 12000, 12000}, 14000}
                    : i < 32 ? gap
                             : (struct trend_point){0, {10000, 13000, 13000}, VALUE_MISSING};
    }
    assert_string_equal(
        picture((struct canvas){.is_ascii = true}, day_of(points, POINTS, CHANNEL_VOLTAGE), text),
        "     14 +oooooooo    .\n"
        "        |                ********\n"
        "     12 +********    .   ::::::::\n"
        "        |                ::::::::\n"
        "     10 +.           .   ::::::::\n"
        "        ++-----------+-----------\n"
        "      20 Dec       12:00\n");
}

TEST(noise_is_flat_and_a_temperature_follows_the_setting)
{
    struct trend_point points[POINTS];
    char text[SCREEN_TEXT_SIZE];
    for (size_t i = 0; i < POINTS; i++) {
        points[i] = level(3305 + (int32_t)(i % 3));
    }
    const struct plot plot = day_of(points, POINTS, CHANNEL_VOLTAGE);
    assert_contains(picture((struct canvas){.is_ascii = true}, plot, text),
                    "************************");
    assert_string_equal(plot_sparkline(&(struct plot){points, .count = 6}, text), "▄▄▄▄▄▄");
    for (size_t i = 0; i < POINTS; i++) {
        points[i] = level(-400);
    }
    points[POINTS - 1] = level(-289);
    /* -40 and -28.9 °C are -40 and -20 °F. */
    picture((struct canvas){.is_fahrenheit = true}, day_of(points, POINTS, CHANNEL_AMBIENT), text);
    assert_contains(text, "-20 ┤");
    assert_contains(text, "-40 ┤⠶⠶⠶⠶");
}

TEST(a_sparkline_keeps_its_gaps)
{
    const struct trend_point points[] = {level(10000), level(11000), gap, level(12000)};
    char text[SPARKLINE_SIZE];
    assert_string_equal(plot_sparkline(&(struct plot){points, .count = 4}, text), "▁▄ ▇");
}

TEST(an_axis_is_round_and_holds_its_values)
{
    uint64_t key = 5;
    for (int round = 0; round < 20000; round++) {
        const int64_t low = (int64_t)draw_below(&key, 2000000) - 1000000;
        const int64_t high = low + draw_below(&key, 2U << draw_below(&key, 30));
        const int rows = 4 + (int)draw_below(&key, 90);
        const struct axis axis = axis_fit(low, high, INT32_MAX, rows);
        int64_t lead = axis.step;
        while (lead % 10 == 0) {
            lead /= 10;
        }
        assert_true(lead == 1 || lead == 2 || lead == 5);
        assert_in_range(axis_place(&axis, low, 1), 0, rows - 1);
        assert_in_range(axis_place(&axis, high, 1), 0, rows - 1);
        assert_true(rows / axis.pitch >= 2);
        assert_true(low < 0 || axis.first >= 0);
    }
}

static const char *times(int64_t from_ms, int64_t span_ms, int columns, char out[SENTENCE_SIZE])
{
    out[0] = '\0';
    for (int column = 0; column < columns; column++) {
        char label[WORDS_SIZE];
        if (axis_time_label(from_ms, from_ms + span_ms, columns, column, label)) {
            text_append(out, SENTENCE_SIZE, "%d=%s ", column, label);
        }
    }
    return out;
}

static void times_are_round_on_the_local_clock(void **state)
{
    char text[SENTENCE_SIZE];
    assert_string_equal(times(MIDNIGHT_MS, HOUR_MS * 24 * 365, 37, text),
                        "1=2027 10=Apr 19=Jul 28=Oct ");
    setenv("TZ", "IST-5:30", 1);
    tzset();
    assert_string_equal(times(MIDNIGHT_MS, 24 * HOUR_MS, 48, text),
                        "1=06:00 13=12:00 25=18:00 37=21 Dec ");
    set_up(state);
}

TEST(absurd_values_stay_inside_the_plot)
{
    const struct trend_point points[] = {level(INT32_MAX), gap, level(-INT32_MAX)};
    char text[SCREEN_TEXT_SIZE];
    for (enum channel channel = 0; channel < CHANNELS; channel++) {
        assert_contains(picture((struct canvas){.is_ascii = true, .is_fahrenheit = true},
                                day_of(points, 3, channel), text),
                        "********");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_line_a_band_a_median_and_a_gap_can_be_told_apart_in_ascii),
        cmocka_unit_test(noise_is_flat_and_a_temperature_follows_the_setting),
        cmocka_unit_test(a_sparkline_keeps_its_gaps),
        cmocka_unit_test(an_axis_is_round_and_holds_its_values),
        cmocka_unit_test(times_are_round_on_the_local_clock),
        cmocka_unit_test(absurd_values_stay_inside_the_plot),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
