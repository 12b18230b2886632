#include "support/test.h"

#include "support/plant.h"
#include "support/screen.h"
#include "ui/input.h"
#include "ui/keyboard.h"

static struct tally tally_of(const struct test_desk *desk)
{
    return tally_all(&desk->plant->alarms);
}

static void raise_on_cells(struct test_desk *desk, uint16_t string, uint16_t first, uint16_t last)
{
    for (uint16_t cell = first; cell <= last; cell++) {
        plant_raise(desk->plant, (struct place){.string = string, .cell = cell}, "too_hot",
                    SEVERITY_CRITICAL, KIND_TEMPERATURE_HIGH);
    }
}

/* After the hall's own alarm, on string 3. */
static void add_flood(struct test_desk *desk, uint16_t last)
{
    plant_add_hall(desk->plant);
    plant_read_string(desk->plant, desk->plant->model.devices, 3, 120);
    raise_on_cells(desk, 3, 1, last);
}

static void a_note_is_edited_in_place_and_may_hold_any_letter(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    assert_contains(desk_press(desk, "Nquit\b"), "1 unacked");
    assert_contains(desk_press(desk, "Nxx"), "Note on 1 alarm: xx");
    static const int32_t keys[] = {PRESS_ERASE_LINE,
                                   'q',
                                   L'é',
                                   L'電',
                                   'z',
                                   PRESS_LEFT,
                                   PRESS_BACKSPACE,
                                   0x9B,
                                   L'ü',
                                   PRESS_HOME,
                                   PRESS_DELETE,
                                   PRESS_END,
                                   '!'};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        desk_key(desk, keys[i]);
    }
    assert_contains(desk_press(desk, "\n"), "Acknowledged 1 alarm");
    assert_string_equal(desk->order.note, "éüz!");
    assert_false(desk->console->wants_quit);
}

static void a_note_that_is_full_says_so_and_keeps_its_end_in_sight(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    desk_press(desk, "N");
    for (int i = 0; i < 250; i++) {
        input_key(desk->console, 'a');
    }
    assert_contains(desk_press(desk, "123456"), "no more fits");
    assert_contains(desk->text, "aaa12345\n");
}

static void a_shelf_needs_a_time_and_a_reason_and_is_calm(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    assert_contains(desk_press(desk, "s8d\n"), "Shelve 1 alarm for: 8d");
    assert_contains(desk->text, "7d");
    desk_key(desk, PRESS_BACKSPACE);
    assert_contains(desk_press(desk, "h\n \n"), "shelving needs a reason");
    desk_key(desk, PRESS_BACKSPACE);
    assert_contains(desk_press(desk, "new block\n"), "Shelved 1 alarm");
    assert_int_equal(desk->order.duration_ms, 8 * 3600 * 1000);

    assert_contains(desk->text, "1 active  1 shelved");
    assert_contains(desk->text, "◇11.020 V");
    for (int at = 0; at < desk->width * desk->height; at++) {
        assert_int_not_equal(desk->console->canvas.spots[at].role, ROLE_CRITICAL);
        assert_int_not_equal(desk->console->canvas.spots[at].role, ROLE_CRITICAL_UNACKED);
    }
    assert_contains(desk_press(desk, "!"), "No unacknowledged alarms");
    assert_contains(desk_press(desk, "A"), "No unacknowledged alarms");
    plant_wait(desk->plant, 60000);
    assert_contains(desk_press(desk, "L"), "shelved 7 h 59");
    assert_contains(desk->text, "│    by tech: new block");
    assert_contains(desk->text, "Shelved by tech, 7 h 59 left: new block");
    assert_contains(desk_press(desk, "u"), "Unshelved 1 alarm");
    assert_int_equal(tally_of(desk).unacked, 1);
}

static void a_refusal_is_shown_whole_until_read_and_keeps_the_note(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    problem_set(&desk->refusal, "", "start %0240d", 0);
    memset(desk->refusal.advice, 'x', 250);
    memcpy(desk->refusal.advice + 250, " end", 5);
    desk->width = 60;
    desk->height = 18;
    assert_contains(desk_press(desk, "Nseen it\naaq"), "Acknowledging failed");
    assert_contains(desk->text, "start");
    assert_contains(desk->text, "end ");
    assert_lacks(desk_press(desk, "\n"), "Acknowledg");
    assert_int_equal(tally_of(desk).unacked, 1);

    desk->refusal = (struct problem){0};
    assert_contains(desk_press(desk, "N\n"), "Acknowledged 1 alarm");
    assert_string_equal(desk->order.note, "seen it");
}

static void an_order_does_not_outlive_the_engine_that_it_was_meant_for(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    desk_press(desk, "A");
    problem_set(&desk->plant->health.lost, "", "the engine has stopped");
    desk_look(desk);
    desk->plant->health.lost = (struct problem){0};
    desk_look(desk);
    assert_contains(desk_press(desk, "y"), "the engine was lost meanwhile");
    assert_int_equal(tally_of(desk).unacked, 1);
}

static void chatter_is_marked_and_a_cleared_critical_alarm_stays_critical(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    struct alarm *alarm = desk->plant->alarms.items;
    alarm->is_active = false;
    alarm->is_chattering = true;
    alarm->raises = 12;
    assert_contains(desk_look(desk), "chatter ×12");
    assert_contains(desk->text, "cell 17   voltage low");
    assert_int_equal(desk_role(desk, "1 unacked"), ROLE_CRITICAL_UNACKED);
    assert_int_equal(desk_role(desk, "▲11.020"), ROLE_CRITICAL_UNACKED);
}

static void a_flood_is_one_row_that_opens_and_one_stop_of_the_tour(void **state)
{
    struct test_desk *desk = *state;
    add_flood(desk, 120);
    assert_contains(desk_press(desk, "!!"), "Hall A / S3 / 120 cells  too hot");
    assert_contains(desk->text, "Cells of S3");
    assert_contains(desk_press(desk, "!"), "Cell 17  11.020 V");
    assert_contains(desk_press(desk, "Lj"), "120 cells: too hot, cells 1-120");
    assert_lacks(desk->text, "S3 / cell");
    assert_contains(desk_press(desk, "\nG"), "hall-a/s3/c120/too_hot");
    assert_lacks(desk_press(desk, "h"), "S3 / cell");
    assert_contains(desk_press(desk, "ljjja"), "Acknowledged 1 alarm");
    assert_contains(desk_press(desk, "gj"), "119 cells: too hot, cells 1-2, 4-120");
}

static void a_fold_is_dealt_with_as_it_was_on_screen(void **state)
{
    struct test_desk *desk = *state;
    add_flood(desk, 100);
    desk_press(desk, "Ljs");
    raise_on_cells(desk, 3, 101, 110);
    desk_look(desk);
    assert_contains(desk_press(desk, "1h\ntest\n"), "Shelved 100 alarms");
    assert_contains(desk_press(desk, "k"), "cells 101-110");
    raise_on_cells(desk, 3, 111, 120);
    assert_contains(desk_press(desk, "a"), "Acknowledged 10 alarms");
    assert_int_equal(tally_of(desk).unacked, 11);
    assert_contains(desk_press(desk, "G\nj"), "hall-a/s3/c1/too_hot");
    assert_contains(desk_press(desk, "ku"), "Unshelved 100 alarms");
}

static void a_few_cells_keep_their_own_rows_and_a_long_list_is_cut(void **state)
{
    struct test_desk *desk = *state;
    add_flood(desk, 4);
    raise_on_cells(desk, 2, 1, 1);
    assert_contains(desk_press(desk, "L"), "S3 / cell 4");
    assert_int_equal(desk->console->folds.count, 6);
    for (uint16_t cell = 6; cell <= 120; cell += 2) {
        raise_on_cells(desk, 3, cell, cell);
    }
    assert_contains(desk_press(desk, "j"), "62 cells: too hot, cells 1-4, 6, 8,");
    assert_contains(desk->text, "...");
}

static void acknowledging_all_covers_only_what_the_filter_lists(void **state)
{
    struct test_desk *desk = *state;
    add_flood(desk, 120);
    assert_contains(desk_press(desk, "Lfcell 11\nA"), "Acknowledge 11 alarms?");
    desk_press(desk, "y\b");
    assert_contains(desk->text, "S3 / 109 cells");
    assert_contains(desk->text, "S2 / cell 17");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DESK_TEST(a_note_is_edited_in_place_and_may_hold_any_letter),
        DESK_TEST(a_note_that_is_full_says_so_and_keeps_its_end_in_sight),
        DESK_TEST(a_shelf_needs_a_time_and_a_reason_and_is_calm),
        DESK_TEST(a_refusal_is_shown_whole_until_read_and_keeps_the_note),
        DESK_TEST(an_order_does_not_outlive_the_engine_that_it_was_meant_for),
        DESK_TEST(chatter_is_marked_and_a_cleared_critical_alarm_stays_critical),
        DESK_TEST(a_flood_is_one_row_that_opens_and_one_stop_of_the_tour),
        DESK_TEST(a_fold_is_dealt_with_as_it_was_on_screen),
        DESK_TEST(a_few_cells_keep_their_own_rows_and_a_long_list_is_cut),
        DESK_TEST(acknowledging_all_covers_only_what_the_filter_lists),
    };
    return cmocka_run_group_tests(tests, screen_use_utf8, NULL);
}
