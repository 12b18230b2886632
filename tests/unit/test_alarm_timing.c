/* Shelves, chatter and flickering discharges, on a clock that the test turns. */
#include "support/test.h"

#include "alarm/discharge.h"
#include "util/text.h"

enum {
    SECOND_MS = 1000
};

static const struct place cell_17 = {.string = 2, .cell = 17};
static const struct condition low = {
    {"voltage_low", "voltage low", SEVERITY_CRITICAL, KIND_VOLTAGE_LOW}, "11.020 V"};

struct rig {
    struct alarms alarms;
    /* The events since it was last looked at. */
    char told[512];
};

static void listen_to(void *context, enum event_type type, const struct alarm *alarm,
                      const struct order *order)
{
    (void)alarm;
    (void)order;
    struct rig *rig = context;
    text_append(rig->told, sizeof rig->told, "%s%s", rig->told[0] != '\0' ? " " : "",
                event_name(type));
}

static int set_up(void **state)
{
    struct rig *rig = test_calloc(1, sizeof *rig);
    rig->alarms =
        (struct alarms){.now_ms = HOUR_MS, .listener = listen_to, .listener_context = rig};
    *state = rig;
    return 0;
}

static int tear_down(void **state)
{
    struct rig *rig = *state;
    alarms_free(&rig->alarms);
    test_free(rig);
    return 0;
}

#define assert_told(rig, events) (assert_string_equal((rig)->told, events), (rig)->told[0] = '\0')

static void pass(struct rig *rig, int64_t duration_ms)
{
    rig->alarms.now_ms += duration_ms;
    alarms_tick(&rig->alarms);
}

static void report(struct rig *rig, bool holds)
{
    alarms_report(&rig->alarms, cell_17, SOURCE_WORD, &low, holds ? 1 : 0, 0);
}

static void give(struct rig *rig, enum order_type type)
{
    const uint64_t serial = rig->alarms.items[0].serial;
    const struct order order = {type, &serial, 1, .duration_ms = HOUR_MS, .note = "known"};
    assert_int_equal(alarms_obey(&rig->alarms, &order), 1);
}

static void flap(struct rig *rig, size_t times, int64_t period_ms)
{
    for (size_t i = 0; i < 2 * times; i++) {
        report(rig, i % 2 == 0);
        pass(rig, period_ms / 2);
    }
}

static void what_outlasts_its_shelf_needs_a_person_again(void **state)
{
    struct rig *rig = *state;
    report(rig, true);
    give(rig, ORDER_ACK);
    give(rig, ORDER_SHELVE);
    pass(rig, HOUR_MS - 1);
    const struct tally tally = tally_all(&rig->alarms);
    assert_true(tally.active == 1 && tally.unacked == 0 && tally.shelved == 1);
    assert_told(rig, "raised acked shelved");
    pass(rig, 1);
    assert_told(rig, "unshelved");
    assert_int_equal(tally_all(&rig->alarms).unacked, 1);
}

static void a_shelf_covers_later_raises_and_then_hides_none(void **state)
{
    struct rig *rig = *state;
    report(rig, true);
    give(rig, ORDER_SHELVE);
    give(rig, ORDER_ACK);
    report(rig, false);
    flap(rig, 1, MINUTE_MS);
    assert_told(rig, "raised shelved acked cleared raised cleared");
    assert_int_equal(tally_all(&rig->alarms).unacked, 0);
    pass(rig, HOUR_MS);
    assert_int_equal(tally_all(&rig->alarms).unacked, 1);
}

static void a_finished_alarm_leaves_with_its_shelf(void **state)
{
    struct rig *rig = *state;
    report(rig, true);
    give(rig, ORDER_SHELVE);
    give(rig, ORDER_ACK);
    report(rig, false);
    assert_int_equal(tally_all(&rig->alarms).shelved, 1);
    pass(rig, HOUR_MS);
    assert_int_equal(rig->alarms.count, 0);
}

static void a_day_of_chatter_is_seven_events(void **state)
{
    struct rig *rig = *state;
    flap(rig, 8640, 10000);
    assert_told(rig, "raised cleared raised cleared raised chattering");
    assert_int_equal(rig->alarms.items[0].raises, 8640);
    pass(rig, MINUTE_MS);
    assert_told(rig, "settled");
    flap(rig, 1, MINUTE_MS);
    assert_told(rig, "raised cleared");
}

static void raises_that_are_far_apart_are_all_told(void **state)
{
    struct rig *rig = *state;
    flap(rig, 4, 31000);
    assert_told(rig, "raised cleared raised cleared raised cleared raised cleared");
}

static void an_acknowledgement_ends_chatter(void **state)
{
    struct rig *rig = *state;
    flap(rig, 5, SECOND_MS);
    give(rig, ORDER_ACK);
    report(rig, true);
    assert_told(rig, "raised cleared raised cleared raised chattering settled acked raised");
    assert_int_equal(tally_all(&rig->alarms).unacked, 1);
}

static void a_late_store_acknowledges_only_what_has_not_changed(void **state)
{
    static const struct {
        const char *readings;
        enum severity stored;
        bool is_acked;
    } cases[] = {{"1", SEVERITY_CRITICAL, true},
                 {"10", SEVERITY_CRITICAL, false},
                 {"101", SEVERITY_CRITICAL, false},
                 {"1", SEVERITY_WARNING, false}};
    struct rig *rig = *state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct alarm saved = {900, cell_17, SOURCE_WORD, low, .is_active = true, .is_acked = true};
        saved.condition.name.severity = cases[i].stored;
        rig->alarms.count = 0;
        for (const char *reading = cases[i].readings; *reading != '\0'; reading++) {
            report(rig, *reading == '1');
        }
        alarms_restore(&rig->alarms, &saved);
        assert_int_equal(rig->alarms.count, 1);
        assert_int_equal(rig->alarms.items[0].is_acked, cases[i].is_acked);
        assert_int_equal(rig->alarms.items[0].condition.name.severity, SEVERITY_CRITICAL);
    }
}

/* Reads the string once a second. */
static void follow(struct rig *rig, struct string *string, enum state state, size_t seconds)
{
    string->reading.state = state;
    string->reading.state_since_ms = rig->alarms.now_ms;
    for (size_t i = 0; i < seconds; i++, pass(rig, SECOND_MS)) {
        enum event_type type = EVENT_NOTICE;
        if (discharge_follow(string, rig->alarms.now_ms, rig->alarms.now_ms, &type)) {
            listen_to(rig, type, NULL, NULL);
        }
    }
}

static void a_discharge_that_flickers_becomes_one(void **state)
{
    struct rig *rig = *state;
    struct string string = {0};
    for (size_t i = 0; i < 1000; i++) {
        follow(rig, &string, STATE_DISCHARGING, 2);
        follow(rig, &string, STATE_IDLE, 2);
    }
    assert_told(rig, "discharge_start discharge_end discharge_start discharge_end "
                     "discharge_start discharge_end discharge_start");
    follow(rig, &string, STATE_IDLE, 60);
    assert_told(rig, "discharge_end");
    follow(rig, &string, STATE_DISCHARGING, 600);
    follow(rig, &string, STATE_CHARGING, 1);
    assert_told(rig, "discharge_start discharge_end");
}

#define RIG_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(what_outlasts_its_shelf_needs_a_person_again),
        RIG_TEST(a_shelf_covers_later_raises_and_then_hides_none),
        RIG_TEST(a_finished_alarm_leaves_with_its_shelf),
        RIG_TEST(a_day_of_chatter_is_seven_events),
        RIG_TEST(raises_that_are_far_apart_are_all_told),
        RIG_TEST(an_acknowledgement_ends_chatter),
        RIG_TEST(a_late_store_acknowledges_only_what_has_not_changed),
        RIG_TEST(a_discharge_that_flickers_becomes_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
