#include "support/test.h"

#include <stdlib.h>
#include <time.h>

#include "support/plant.h"
#include "support/screen.h"
#include "ui/keyboard.h"
#include "ui/subject.h"

/* 2026-12-10T21:00:00Z and 2026-03-02T12:00:00Z */
#define OUTAGE_MS INT64_C(1796936400000)
#define MARCH_MS INT64_C(1772452800000)

static void tell_past(const struct inquiry *inquiry, struct rows *rows)
{
    static const int32_t values[CHANNELS] = {13500, -20000, 1000, 980, 250, 220, 6000};
    static const struct discharge_row discharges[] = {
        {8, OUTAGE_MS + 86400000, 65000, 0, 1250, 0, 2, 520000, -20000, 3, 12900, true, false},
        {7, OUTAGE_MS, 600000, 0, 13700, 0, 2, 483700, -82000, 17, 10340, false, true}};

    for (size_t i = 0; inquiry->kind == INQUIRY_DISCHARGES && i < 2; i++) {
        *(struct discharge_row *)rows_add(rows, inquiry->kind) = discharges[i];
    }
    /* Cell 17, then 16 down to 1. */
    for (int32_t cell = 17; inquiry->kind == INQUIRY_SAGS && cell > 0; cell--) {
        const int32_t sag_mv = cell == 17 ? 1800 : cell - 9;
        *(struct sag_row *)rows_add(rows, inquiry->kind) =
            (struct sag_row){OUTAGE_MS, 0, 2, cell, 12140 - sag_mv, 12140, sag_mv};
    }
    const int32_t value = values[inquiry->channel] + inquiry->cell;
    for (size_t i = 0;
         (inquiry->kind == INQUIRY_TREND || inquiry->kind == INQUIRY_CURVE) && i < inquiry->count;
         i++) {
        *(struct trend_point *)rows_add(rows, inquiry->kind) = (struct trend_point){
            0, {value - 10, value, value + 10}, inquiry->cell != 0 ? value + 50 : VALUE_MISSING};
    }
}

static struct string *add_hall(struct test_desk *desk)
{
    desk->past = tell_past;
    return plant_add_hall(desk->plant);
}

/* Presses the keys, and looks once they have rested. */
static const char *press(struct test_desk *desk, const char *keys)
{
    desk_press(desk, keys);
    plant_wait(desk->plant, RECALL_REST_MS);
    return desk_look(desk);
}

static void a_cell_is_charted_against_its_median_and_baseline(void **state)
{
    struct test_desk *desk = *state;
    string_set_baseline(add_hall(desk), 17, (struct baseline){MARCH_MS, 4200});
    /* It is discharging. */
    assert_contains(press(desk, "!c"), "[1h]");
    assert_contains(press(desk, "--"), "Hall A / S2 / cell 17");
    assert_contains(desk->text, "mean 13.517 V  13.507 to 13.527 V");
    assert_contains(desk->text, "string median");
    assert_lacks(desk->text, "baseline");
    assert_lacks(desk->text, "current");
    assert_contains(press(desk, "h"), "2026-12-20 02:58  13.517 V  median 13.567 V");
    assert_contains(press(desk, "m"), "baseline 4.200 mΩ, 2026-03-02");
    desk->console->canvas.is_fahrenheit = true;
    assert_contains(press(desk, "mj"), "cell 18");
    assert_contains(desk->text, "80.2 °F");
    assert_contains(press(desk, "\t"), "[voltage]");
    assert_int_equal(desk->inquiry.ups, 1);
    assert_int_equal(desk->inquiry.string, 0);
}

static void a_chart_zooms_pans_and_returns_to_now(void **state)
{
    struct test_desk *desk = *state;
    add_hall(desk);
    assert_contains(press(desk, "c+++"), "from 2026-12-20 02:15");
    desk_key(desk, PRESS_PAGE_UP);
    assert_contains(press(desk, ""), "from 2026-12-20 01:45");
    assert_contains(desk_click(desk, "1y"), "[1y]");
    assert_int_equal(desk->inquiry.to_ms - desk->inquiry.from_ms, INT64_C(365) * 86400000);
    assert_lacks(press(desk, "G"), "End returns");
    assert_contains(desk_click(desk, "current"), "mean -20.00 A");
    assert_lacks(desk_click(desk, "Jul"), "from");
    assert_contains(desk->text, "2026-06-");
}

static void nothing_and_failure_are_said_in_words(void **state)
{
    struct test_desk *desk = *state;
    assert_contains(press(desk, "c"), "Select a UPS");
    assert_contains(press(desk, "w"), "No cell could be judged");
    assert_contains(press(desk, "D"), "No discharge has been recorded");
    plant_add_hall(desk->plant);
    desk_look(desk);
    assert_contains(press(desk, "Dw++"), "Nothing was recorded from 2026-12-20 02:15 to");
    problem_set(&desk->refusal, "", "the disk is on fire");
    plant_wait(desk->plant, 300000);
    for (const char *const *key = (const char *const[]){"-", "i", "D", "w", NULL}; *key != NULL;
         key++) {
        assert_contains(press(desk, *key), "on fire");
    }
}

static void neither_a_held_key_nor_a_refresh_asks_again(void **state)
{
    struct test_desk *desk = *state;
    add_hall(desk);
    press(desk, "!gc--");
    const int before = desk->inquiry_count;
    for (int i = 0; i < 15; i++) {
        plant_wait(desk->plant, 30);
        desk_key(desk, PRESS_DOWN);
    }
    assert_int_equal(desk->inquiry_count, before + 1);
    assert_contains(desk->text, "Reading");
    assert_contains(press(desk, ""), "mean 13.516 V");
    for (int i = 0; i < 240; i++) {
        plant_wait(desk->plant, 500);
        desk_look(desk);
    }
    assert_int_equal(desk->inquiry_count, before + 2);
    desk->width = 100;
    desk_look(desk);
    assert_int_equal(desk->inquiry_count, before + 3);
}

static void details_and_a_wide_cell_line_have_sparklines_marked_in_the_demo(void **state)
{
    struct test_desk *desk = *state;
    string_set_baseline(add_hall(desk), 17, (struct baseline){MARCH_MS, 4200});
    assert_contains(press(desk, "i"), "▄▄▄▄  -20.01 to -19.99 A");
    assert_lacks(desk->text, "simulated");
    desk->plant->health.is_demo = true;
    desk->width = 160;
    assert_contains(press(desk, "!"), "▄▄▄▄ 24h");
    for (const char *key = "icwD"; *key != '\0'; key++) {
        assert_contains(press(desk, (const char[]){*key, '\0'}), "simulated");
    }
}

static void a_tall_screen_charts_few_cells_under_their_tiles(void **state)
{
    struct test_desk *desk = *state;
    add_hall(desk)->reading.state = STATE_FLOAT;
    assert_lacks(press(desk, "!"), "mean");
    desk->width = 160;
    desk->height = 60;
    assert_contains(press(desk, ""), "Hall A / S2 / cell 17 · voltage, 24h");
    assert_contains(desk->text, "mean 13.517 V");
    assert_contains(press(desk, "\b"), "Hall A / S2 · voltage, 24h");
}

static void a_chart_does_not_end_on_a_point_too_new_to_be_stored(void **state)
{
    struct test_desk *desk = *state;
    add_hall(desk);
    /* To 03:15:02. */
    plant_wait(desk->plant, 55000);
    assert_contains(press(desk, "c+++"), "from 2026-12-20 02:15");
    plant_wait(desk->plant, 5000);
    assert_contains(desk_look(desk), "from 2026-12-20 02:16");
}

static void a_failed_inquiry_is_soon_made_again(void **state)
{
    struct test_desk *desk = *state;
    add_hall(desk);
    problem_set(&desk->refusal, "", "the engine does not answer");
    assert_contains(press(desk, "D"), "does not answer");
    desk->refusal = (struct problem){0};
    plant_wait(desk->plant, 3000);
    assert_contains(desk_look(desk), "Cells by sag");
}

static void a_search_typed_ahead_finds_what_was_not_yet_read(void **state)
{
    struct test_desk *desk = *state;
    add_hall(desk);
    assert_contains(press(desk, "D/2026-12-10\n"), "▸2026-12-10");
}

static void a_discharge_leads_to_its_cells(void **state)
{
    struct test_desk *desk = *state;
    add_hall(desk);
    assert_contains(press(desk, "D"), "RUNNING");
    assert_contains(desk->text, "01:05 at least 1.25 Ah");
    assert_contains(desk->text, "10:00          13.7 Ah   483.70 V     #17");
    assert_contains(press(desk, "jm"), "mean -20.00 A");
    assert_int_equal(desk->inquiry.discharge, 7);
    assert_contains(press(desk, "\n"), "17  10.340 V   1.800 V");
    assert_contains(desk->text, "mean 13.517 V");
    assert_contains(desk_click(desk, "12.134 V"), "mean 13.515 V");
    assert_contains(press(desk, "\n"), "Values");
    assert_int_equal(desk->console->outline.cell, 15);
    assert_contains(press(desk, "\b"), "▸  15  12.134 V");
}

static void a_running_discharge_is_followed_and_a_reload_drops_old_rows(void **state)
{
    struct test_desk *desk = *state;
    add_hall(desk)->discharge.since_wall_ms = OUTAGE_MS;
    press(desk, "D");
    const int before = desk->inquiry_count;
    plant_wait(desk->plant, 5000);
    desk_look(desk);
    assert_int_equal(desk->inquiry_count, before + 1);
    desk->past = NULL;
    desk->plant->model.devices[0].id[0] = 'x';
    assert_contains(desk_look(desk), "No discharge has been recorded");
}

static void a_weak_cell_has_its_reasons_and_is_reached_through_a_filter(void **state)
{
    struct test_desk *desk = *state;
    add_hall(desk);
    desk->width = 200;
    assert_contains(press(desk, "fnothing\nw"), "1 bad     Hall A / S2 / cell 17");
    assert_contains(desk->text, "sagged to 10.340 V on 2026-12-10");
    assert_contains(desk->text, "9.0 °C over ambient");
    assert_contains(press(desk, "a"), "Acknowledged 1 alarm");
    assert_contains(press(desk, "\n"), "Values");
    assert_int_equal(desk->console->outline.cell, 17);
}

static void a_baseline_is_confirmed_with_what_it_covers(void **state)
{
    struct test_desk *desk = *state;
    struct string *string = add_hall(desk);
    string_set_baseline(string, 3, (struct baseline){MARCH_MS, 4200});
    string->cells[0].values[CELL_RESISTANCE_UOHM] = VALUE_MISSING;
    assert_contains(press(desk, "\nB"), "17 cells of Hall A");
    assert_contains(desk->text, "1 baseline");
    assert_contains(press(desk, "n"), "Nothing was changed");
    assert_int_not_equal(desk->order.type, ORDER_BASELINE);
    assert_contains(press(desk, "\ngB"), "No cell here has a fresh resistance reading");
    assert_contains(press(desk, "wBy"), "Stored the baseline of 1 cell");
    assert_string_equal(desk->order.device, "hall-a");
    assert_int_equal(desk->order.string, 2);
    assert_int_equal(desk->order.cell, 17);
    assert_contains(press(desk, "JB"), "Select a string or a cell first");
    desk->console->is_read_only = true;
    assert_contains(press(desk, "JB"), "read-only");
}

static void any_keys_at_any_size_leave_the_key_bar(void **state)
{
    static const char keys[] = "cDwi+-mhjklgG \t\n\b!";

    struct test_desk *desk = *state;
    uint64_t key = 11;
    add_hall(desk);
    for (int round = 0; round < 150; round++) {
        desk->width = 60 + (int)draw_below(&key, 100);
        desk->height = 18 + (int)draw_below(&key, 30);
        press(desk, (const char[]){keys[draw_below(&key, sizeof keys - 1)], '\0'});
        desk->console->message[0] = '\0';
        assert_contains(desk_look(desk), "q Quit");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DESK_TEST(a_cell_is_charted_against_its_median_and_baseline),
        DESK_TEST(a_chart_zooms_pans_and_returns_to_now),
        DESK_TEST(nothing_and_failure_are_said_in_words),
        DESK_TEST(neither_a_held_key_nor_a_refresh_asks_again),
        DESK_TEST(details_and_a_wide_cell_line_have_sparklines_marked_in_the_demo),
        DESK_TEST(a_tall_screen_charts_few_cells_under_their_tiles),
        DESK_TEST(a_chart_does_not_end_on_a_point_too_new_to_be_stored),
        DESK_TEST(a_failed_inquiry_is_soon_made_again),
        DESK_TEST(a_search_typed_ahead_finds_what_was_not_yet_read),
        DESK_TEST(a_discharge_leads_to_its_cells),
        DESK_TEST(a_running_discharge_is_followed_and_a_reload_drops_old_rows),
        DESK_TEST(a_weak_cell_has_its_reasons_and_is_reached_through_a_filter),
        DESK_TEST(a_baseline_is_confirmed_with_what_it_covers),
        DESK_TEST(any_keys_at_any_size_leave_the_key_bar),
    };
    setenv("TZ", "UTC", 1);
    tzset();
    return cmocka_run_group_tests(tests, screen_use_utf8, NULL);
}
