#include "support/test.h"

#include <stdlib.h>

#include "support/plant.h"
#include "support/screen.h"
#include "ui/chrome.h"
#include "ui/input.h"
#include "ui/keyboard.h"

static struct alarm *raise_on_cell(struct test_desk *desk, uint16_t cell, enum severity severity)
{
    return plant_raise(desk->plant, (struct place){.string = 2, .cell = cell}, "too_hot", severity,
                       KIND_TEMPERATURE_HIGH);
}

static uint32_t unacked(const struct test_desk *desk)
{
    return tally_all(&desk->plant->alarms).unacked;
}

static void the_first_screen_answers_the_three_questions(void **state)
{
    struct test_desk *desk = *state;
    plant_read_string(desk->plant, plant_add_battery(desk->plant, "calm", 40, 40), 1, 4);
    plant_add_hall(desk->plant);
    desk->plant->alarms.items[0].place.device = 1;
    const char *screen = desk_look(desk);
    assert_contains(screen, "ON BATTERY 04:12");
    assert_contains(screen, "▲ 1 unacked  1 active");
    assert_contains(screen, "Hall A / S2 / cell 17");
    assert_contains(screen, "lowest 11.020 V #17");
    assert_int_equal(desk->focus.device, 1);
    assert_int_equal(desk->focus.string, 2);
    desk_press(desk, "j");
    assert_int_equal(desk->focus.device, 0);
}

static void stale_values_are_marked_everywhere(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    plant_wait(desk->plant, 180000);
    const char *screen = desk_look(desk);
    assert_contains(screen, "WAS ON BATTERY");
    assert_contains(screen, "STALE 3 min   531.2 V?");
    assert_contains(screen, "STALE 3 min   528.9 V?");
    assert_contains(screen, "13.271 V?");
    assert_null(strstr(screen, "lowest"));
    assert_contains(desk_press(desk, "!\n"), "Last values");
}

static void a_sum_that_lacks_a_string_says_so(void **state)
{
    struct test_desk *desk = *state;
    plant_read_string(desk->plant, plant_add_battery(desk->plant, "a", 1, 1), 1, 4);
    plant_wait(desk->plant, 60000);
    plant_read_string(desk->plant, plant_add_battery(desk->plant, "b", 1, 2), 1, 4);
    assert_contains(desk_look(desk), "1/2 stale");
}

static void gateways_have_a_row_before_discovery_and_for_loose_strings(void **state)
{
    struct test_desk *desk = *state;
    struct device *device = plant_add_gateway(desk->plant, "yard", 1, 1);
    assert_contains(desk_look(desk), "NO DATA      looking for strings");
    assert_contains(desk->text, "waiting for data");
    struct string *string = plant_read_string(desk->plant, device, 7, 4);
    string->ups_index = 0;
    string->reading.state = STATE_DISCHARGING;
    plant_raise(desk->plant, (struct place){.string = 7}, "soc_low", SEVERITY_WARNING,
                KIND_SOC_LOW);
    assert_contains(desk_look(desk), "1 string on no UPS");
    assert_contains(desk->text, "ON BATTERY");
    desk_press(desk, "a");
    assert_int_equal(unacked(desk), 0);
}

static void several_sites_are_named(void **state)
{
    struct test_desk *desk = *state;
    *model_add_site(&desk->plant->model) = (struct site){.name = "Depot"};
    plant_add_hall(desk->plant);
    plant_add_battery(desk->plant, "shed", 1, 1)->site = 1;
    assert_contains(desk_look(desk), "1 Plant A Hall A");
    assert_contains(desk->text, "1 Depot   shed");
    assert_contains(desk->text, "Plant A / Hall A / S2 / cell 17");
}

static void the_tour_goes_by_urgency_and_wraps(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    raise_on_cell(desk, 3, SEVERITY_WARNING);
    raise_on_cell(desk, 9, SEVERITY_CRITICAL);
    raise_on_cell(desk, 5, SEVERITY_CRITICAL)->is_acked = true;
    assert_contains(desk_press(desk, "!"), "Cell 17 ");
    assert_contains(desk_press(desk, "!"), "Cell 9 ");
    assert_contains(desk->text, "temperature, °C");
    assert_contains(desk_press(desk, "\n\b!"), "Cell 3 ");
    assert_contains(desk_press(desk, "!"), "Cell 17 ");
    desk_press(desk, "a");
    assert_contains(desk_press(desk, "!"), "Cell 9 ");
    assert_int_equal(unacked(desk), 2);
}

static void an_alarm_whose_place_is_gone_can_still_be_acknowledged(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant)->presence = PRESENCE_ABSENT;
    desk->plant->alarms.items[0].is_active = false;
    assert_contains(desk_press(desk, "!"), "cleared, UNACKED");
    assert_contains(desk_press(desk, "a"), "Acknowledged 1 alarm");
    assert_int_equal(desk->plant->alarms.count, 0);
}

static void only_alarms_that_were_seen_are_acknowledged(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    desk_press(desk, "!");
    raise_on_cell(desk, 17, SEVERITY_CRITICAL);
    assert_contains(desk_press(desk, "a"), "Acknowledged 1 alarm");
    assert_int_equal(unacked(desk), 1);

    assert_contains(desk_press(desk, "An"), "Nothing was changed");
    assert_contains(desk_press(desk, "A"), "Acknowledge 1 alarm?");
    const uint64_t late = raise_on_cell(desk, 1, SEVERITY_CRITICAL)->serial;
    desk_look(desk);
    desk_press(desk, "y");
    assert_int_equal(unacked(desk), 1);
    assert_int_equal(desk->console->folds.items[0].lead->serial, late);
}

static void nothing_changes_when_read_only_or_out_of_sight(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    desk->width = 40;
    assert_contains(desk_press(desk, "aAyFy"), "Too small");
    assert_contains(desk->text, "1 unacked");
    desk->width = 80;
    desk->console->is_read_only = true;
    desk_look(desk);
    assert_contains(desk_press(desk, "AyFya"), "This console is read-only");
    assert_int_equal(unacked(desk), 1);
    assert_int_equal(desk->accepted, -1);
}

static void a_new_layout_is_accepted_only_after_a_yes(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    plant_add_battery(desk->plant, "shed", 40, 40);
    assert_contains(desk_press(desk, "djF"), "cells that shed");
    desk_press(desk, "\n");
    assert_int_equal(desk->accepted, -1);
    desk_press(desk, "Fy");
    assert_int_equal(desk->accepted, 1);
}

static void the_selection_follows_its_item(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant)->ups_index = 9;
    desk->plant->model.devices[0].ups[0].presence = PRESENCE_ABSENT;
    raise_on_cell(desk, 3, SEVERITY_WARNING);
    desk_press(desk, "!Lj");
    plant_read_string(desk->plant, desk->plant->model.devices, 1, 4);
    raise_on_cell(desk, 9, SEVERITY_CRITICAL);
    assert_contains(desk_look(desk), "hall-a/s2/c3/too_hot");
    assert_contains(desk_press(desk, "\b"), "Cell 17 ");
    assert_contains(desk->text, "▸  9 ");
}

static void unfitted_cells_are_passed_over_and_keep_their_numbers(void **state)
{
    struct test_desk *desk = *state;
    struct string *string = plant_add_hall(desk->plant);
    string->cells[15].presence = PRESENCE_ABSENT;
    assert_contains(desk_press(desk, "!h"), "Cell 15 ");
    assert_null(strstr(desk->text, "13.286"));
    assert_contains(desk_press(desk, "/16\n"), "Nothing matches");
}

static void find_takes_names_and_cell_numbers(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    plant_read_string(desk->plant, desk->plant->model.devices, 21, 8);
    plant_read_string(desk->plant, plant_add_battery(desk->plant, "Räck 2", 40, 40), 1, 4);
    assert_contains(desk_press(desk, "/rack 2\n"), "Strings of Räck 2");
    assert_contains(desk_press(desk, "/3\n"), "Cell 3 ");
    assert_contains(desk_press(desk, "/S2 cell 5\n"), "Match 1 of 2");
    assert_contains(desk->text, "Cell 5  13.275 V");
    assert_contains(desk_press(desk, "n"), "Cells of S21");
    assert_contains(desk_press(desk, "n"), "Cells of S2 ");
}

static void details_name_every_bit_and_scroll_to_the_last_sensor(void **state)
{
    static const struct flag flags[] = {{"fan", "fan stopped", .severity = SEVERITY_WARNING},
                                        {"fire", "fire", .severity = SEVERITY_CRITICAL}};
    static const struct flag_table table = {"Faults", flags, COUNT_OF(flags), .width = 64};
    struct test_desk *desk = *state;
    struct string *string = plant_add_hall(desk->plant);
    string->reading.words[11] = (struct flag_word){&table, UINT64_C(1) << 63 | 1};
    details_set_number(&string->reading.details, "insulation_kohm", 1200, 0);
    string_resize(string, string->cell_count, 250);
    for (uint16_t i = 0; i < 250; i++) {
        string->sensors[i] = (struct sensor){desk->plant->now_ms, -i, .presence = PRESENCE_PRESENT,
                                             NO_MODULE, (uint16_t)(i + 1)};
    }
    assert_contains(desk_press(desk, "\ni"), "1200 kΩ");
    assert_contains(desk_press(desk, "/bit 63\n"), "● 63 bit 63 (meaning unknown)");
    assert_contains(desk->text, "●  0 fan stopped");
    assert_contains(desk->text, "∙  1 fire");
    assert_null(strstr(desk->text, "bit 62"));
    assert_contains(desk_press(desk, "G"), "sensor 250");
    assert_contains(desk->text, "-24.9 °C");
}

static void ten_thousand_alarms_are_listed_and_acknowledged(void **state)
{
    struct test_desk *desk = *state;
    struct device *device = plant_add_gateway(desk->plant, "hall", 1, 1);
    for (uint16_t index = 1; index <= 20; index++) {
        plant_read_string(desk->plant, device, index, 500);
        for (uint16_t cell = 1; cell <= 500; cell++) {
            const struct condition condition = {
                .name = {"low", "low", .severity = SEVERITY_WARNING}};
            alarms_report(&desk->plant->alarms, (struct place){.string = index, .cell = cell},
                          SOURCE_WORD, &condition, 1, desk->plant->wall_ms);
        }
    }
    assert_contains(desk_press(desk, "LG\nG"), "hall/s20/c500/low");
    assert_contains(desk_press(desk, "Ay"), "Acknowledged 10000 alarms");
}

static void check_ascii(const struct canvas *canvas)
{
    for (int at = 0; at < canvas->width * canvas->height; at++) {
        assert_in_range(canvas->spots[at].text[0], ' ', '~');
    }
}

/* Under the sanitizers, this also finds reads past a list that has shrunk. */
static void any_keys_at_any_size_on_a_changing_site(void **state)
{
    static const uint16_t cell_counts[] = {0, 1, 4, 15, 120, 416, 500};
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    plant_add_battery(desk->plant, "電池\033[2J室 with a name that goes on and on", 40, 40);
    problem_set(&desk->plant->model.sites[0].serving.problem, "change it", "%0200d", 0);
    desk->console->canvas.is_ascii = true;
    desk->event_count = 900;
    unsigned seed = 1;
    for (int step = 0; step < 4000; step++) {
        const uint16_t position = (uint16_t)(rand_r(&seed) % 2);
        struct device *device = &desk->plant->model.devices[position];
        const uint16_t index = (uint16_t)(1 + rand_r(&seed) % MIN(device->string_count, 6));
        const uint16_t cells = cell_counts[(size_t)rand_r(&seed) % COUNT_OF(cell_counts)];
        if (step % 7 == 0) {
            struct string *string = plant_read_string(desk->plant, device, index, cells);
            string->ups_index = (uint16_t)(device->is_gateway ? rand_r(&seed) % 3 : 1);
            string->presence = rand_r(&seed) % 4 == 0 ? PRESENCE_ABSENT : PRESENCE_PRESENT;
            plant_raise(desk->plant,
                        (struct place){.device = position, .string = index, .cell = cells}, "low",
                        SEVERITY_WARNING, KIND_OTHER);
            plant_wait(desk->plant, 2000);
        }
        if (step % 97 == 0) {
            alarms_obey(&desk->plant->alarms,
                        &(struct order){ORDER_SHELVE, &desk->plant->alarms.last_serial, 1,
                                        .duration_ms = 1});
            for (uint16_t cell = 1; cell <= 8; cell++) {
                plant_raise(desk->plant, (struct place){position, .string = index, .cell = cell},
                            "hot", SEVERITY_CRITICAL, KIND_OTHER);
            }
        }
        problem_set(&desk->plant->health.lost, "", "%s", step % 500 > 480 ? "lost" : "");
        console_refresh(desk->console);
        const bool is_any_size = step % 10 == 0;
        chrome_draw(desk->console, is_any_size ? 1 + rand_r(&seed) % 300 : 60 + step % 25,
                    is_any_size ? 1 + rand_r(&seed) % 100 : 18 + step % 7);
        check_ascii(&desk->console->canvas);
        if (step % 5 == 4) {
            input_click(desk->console, rand_r(&seed) % 85, rand_r(&seed) % 25);
            continue;
        }
        if (step % 5 == 1 && desk->console->prompt.accept != NULL) {
            input_key(desk->console, PRESS_ESCAPE);
        }
        input_key(desk->console,
                  step % 50 == 0 ? 'y' : bindings[1 + rand_r(&seed) % (ACTIONS - 1)].keys[0]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DESK_TEST(the_first_screen_answers_the_three_questions),
        DESK_TEST(stale_values_are_marked_everywhere),
        DESK_TEST(a_sum_that_lacks_a_string_says_so),
        DESK_TEST(gateways_have_a_row_before_discovery_and_for_loose_strings),
        DESK_TEST(several_sites_are_named),
        DESK_TEST(the_tour_goes_by_urgency_and_wraps),
        DESK_TEST(an_alarm_whose_place_is_gone_can_still_be_acknowledged),
        DESK_TEST(only_alarms_that_were_seen_are_acknowledged),
        DESK_TEST(nothing_changes_when_read_only_or_out_of_sight),
        DESK_TEST(a_new_layout_is_accepted_only_after_a_yes),
        DESK_TEST(the_selection_follows_its_item),
        DESK_TEST(unfitted_cells_are_passed_over_and_keep_their_numbers),
        DESK_TEST(find_takes_names_and_cell_numbers),
        DESK_TEST(details_name_every_bit_and_scroll_to_the_last_sensor),
        DESK_TEST(ten_thousand_alarms_are_listed_and_acknowledged),
        DESK_TEST(any_keys_at_any_size_on_a_changing_site),
    };
    return cmocka_run_group_tests(tests, screen_use_utf8, NULL);
}
