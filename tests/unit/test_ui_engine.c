#include "support/test.h"

#include "support/plant.h"
#include "support/screen.h"
#include "util/text.h"

static void lose_engine(struct test_desk *desk)
{
    problem_set(&desk->plant->health.lost, "check the service", "the engine has stopped");
    desk->plant->model.devices[0].stale_after_ms = -1;
}

static void every_problem_is_named_at_any_size_and_explained_under_diagnostics(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    problem_set(&desk->plant->model.sites[0].serving.problem, "", "the port is in use");
    for (size_t topic = 0; topic < HEALTH_PROBLEMS; topic++) {
        problem_set((struct problem *)((char *)&desk->plant->health + health_topics[topic].offset),
                    "mend it", "cause %zu", topic);
    }
    for (desk->width = 60, desk->height = 18; desk->height <= 48; desk->height += 6) {
        assert_contains(desk_look(desk), "NO SCADA");
        for (size_t topic = 0; topic < HEALTH_PROBLEMS; topic++) {
            assert_contains(desk->text, health_topics[topic].label);
        }
        desk->width += 20;
    }
    desk_click(desk, "NOT STORING");
    for (size_t topic = 0; topic < HEALTH_PROBLEMS; topic++) {
        char text[64];
        assert_contains(desk->text, text_format(text, sizeof text, "%s: cause %zu",
                                                health_topics[topic].label, topic));
    }
}

static void a_lost_engine_greys_everything_and_counts_no_clients(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    desk->plant->model.sites[0].serving = (struct serving){true, .clients = 2};
    desk->plant->health.is_attached = true;
    desk->width = 120;
    assert_contains(desk_look(desk), "attached  SCADA 2");
    lose_engine(desk);
    assert_contains(desk_look(desk), "ENGINE LOST  the engine has stopped");
    assert_contains(desk->text, "detached  SCADA ?");
    assert_lacks(desk->text, "no longer reports");
    assert_int_equal(desk_role(desk, "1 unacked"), ROLE_STALE);
    assert_int_equal(desk_role(desk, "UNACKED"), ROLE_STALE);
    assert_lacks(desk_press(desk, "dk"), "client");
    assert_contains(desk_press(desk, "\ba"), "Acknowledging failed");
    desk->plant->alarms.count = 0;
    assert_contains(desk_look(desk), "alarms unknown");
}

static void add_batteries(struct test_desk *desk, const char *const *ids)
{
    model_free(&desk->plant->model);
    *model_add_site(&desk->plant->model) = (struct site){.id = "plant-a"};
    for (uint16_t number = 1; *ids != NULL; number++) {
        plant_read_string(desk->plant, plant_add_battery(desk->plant, *ids++, number, number), 1,
                          4);
    }
}

static void selections_stay_on_their_device_when_it_moves(void **state)
{
    struct test_desk *desk = *state;
    add_batteries(desk, (const char *[]){"north", "south", NULL});
    assert_contains(desk_press(desk, "j"), "Strings of south");
    add_batteries(desk, (const char *[]){"east", "north", "south", NULL});
    assert_contains(desk_look(desk), "Strings of south");
    assert_int_equal(desk->focus.device, 2);

    desk_press(desk, "\n\nlldk");
    add_batteries(desk, (const char *[]){"south", "west", "east", "north", NULL});
    assert_contains(desk_look(desk), "[device north]");
    assert_contains(desk_press(desk, "\b"), "Strings of south");
    assert_contains(desk->text, "Cell 3 ");
    assert_int_equal(desk->focus.device, 0);

    add_batteries(desk, (const char *[]){"west", NULL});
    assert_lacks(desk_look(desk), "Cell 3 ");
}

static void quitting_asks_only_where_it_would_cut_off_scada(void **state)
{
    struct test_desk *desk = *state;
    plant_add_hall(desk->plant);
    desk_look(desk);
    desk->plant->model.sites[0].serving.clients = 2;
    assert_contains(desk_press(desk, "q"), "cut off 2 SCADA clients?");
    desk_press(desk, "q");
    desk->width = 40;
    desk_look(desk);
    assert_contains(desk_press(desk, "q"), "cut off 2");
    assert_false(desk->console->wants_quit);
    desk_press(desk, "y");
    assert_true(desk->console->wants_quit);

    desk->console->wants_quit = false;
    desk->plant->health.is_attached = true;
    desk_press(desk, "q");
    assert_true(desk->console->wants_quit);
}

static bool rings(struct test_desk *desk)
{
    desk_look(desk);
    return console_take_bell(desk->console);
}

static void the_bell_is_for_new_alarms_and_a_lost_engine(void **state)
{
    struct test_desk *desk = *state;
    assert_false(rings(desk));
    plant_add_hall(desk->plant);
    assert_true(rings(desk));
    plant_raise(desk->plant, (struct place){0}, "fan", SEVERITY_WARNING, KIND_OTHER);
    assert_false(rings(desk));
    plant_wait(desk->plant, 5000);
    assert_true(rings(desk));
    plant_wait(desk->plant, 5000);
    plant_raise(desk->plant, (struct place){0}, "door", SEVERITY_WARNING, KIND_OTHER)
        ->shelf.until_ms = INT64_MAX;
    assert_false(rings(desk));
    lose_engine(desk);
    assert_true(rings(desk));
}

static void check_selected(const struct test_desk *desk, int event)
{
    char text[32];
    assert_contains(desk->text, text_format(text, sizeof text, "\n│ event %d.", event));
}

static void the_journal_pages_both_ways_and_skips_nothing(void **state)
{
    struct test_desk *desk = *state;
    desk->event_count = 1000;
    desk_press(desk, "J");
    for (int event = 1000; event >= 1; event--) {
        check_selected(desk, event);
        desk_press(desk, "j");
    }
    assert_lacks(desk->text, "older");
    desk->event_count += 50;
    for (int event = 1; event <= 1050; event++) {
        check_selected(desk, event);
        desk_press(desk, "k");
    }
    desk_press(desk, "G");
    check_selected(desk, 1);
    desk_press(desk, "g");
    check_selected(desk, 1050);
}

static void the_journal_follows_once_a_second_unless_one_is_reading(void **state)
{
    struct test_desk *desk = *state;
    assert_contains(desk_press(desk, "J"), "Nothing has happened yet");
    for (int step = 0; step < 50; step++) {
        desk->event_count++;
        plant_wait(desk->plant, 100);
        desk_look(desk);
    }
    check_selected(desk, 50);
    assert_int_equal(desk->query_count, 1 + 5);
    desk_press(desk, "jj");
    desk->event_count = 900;
    plant_wait(desk->plant, 1000);
    desk_look(desk);
    check_selected(desk, 48);
    assert_contains(desk_press(desk, "f77.\n"), "event 177.");
    check_selected(desk, 877);
    desk->event_count = 1000;
    plant_wait(desk->plant, 1000);
    desk_look(desk);
    check_selected(desk, 977);
    desk_press(desk, "\b");
    check_selected(desk, 1000);
}

static void a_journal_that_cannot_be_read_says_why_and_recovers(void **state)
{
    struct test_desk *desk = *state;
    desk->event_count = 3;
    problem_set(&desk->refusal, "", "the disk is gone");
    assert_contains(desk_press(desk, "Jjjj"), "the disk is gone");
    assert_int_equal(desk->query_count, 1);
    desk->refusal = (struct problem){0};
    plant_wait(desk->plant, 1000);
    assert_lacks(desk_look(desk), "the disk");
    check_selected(desk, 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DESK_TEST(every_problem_is_named_at_any_size_and_explained_under_diagnostics),
        DESK_TEST(a_lost_engine_greys_everything_and_counts_no_clients),
        DESK_TEST(selections_stay_on_their_device_when_it_moves),
        DESK_TEST(quitting_asks_only_where_it_would_cut_off_scada),
        DESK_TEST(the_bell_is_for_new_alarms_and_a_lost_engine),
        DESK_TEST(the_journal_pages_both_ways_and_skips_nothing),
        DESK_TEST(the_journal_follows_once_a_second_unless_one_is_reading),
        DESK_TEST(a_journal_that_cannot_be_read_says_why_and_recovers),
    };
    return cmocka_run_group_tests(tests, screen_use_utf8, NULL);
}
