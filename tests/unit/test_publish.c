#include "support/test.h"

#include "drivers/robotina.h"
#include "live/publish.h"
#include "model/ups.h"

static int setup(void **state)
{
    static struct publisher publisher;
    struct model model = {0};
    model_add_site(&model);
    struct device *device = model_add_device(&model, 1, 32, 1, 32);
    device->is_gateway = true;
    device->stale_after_ms = 60000;
    publisher = (struct publisher){.live = live_new(&model)};
    *state = &publisher;
    return 0;
}

static int teardown(void **state)
{
    live_free(((struct publisher *)*state)->live);
    return 0;
}

#define LIVE_TEST(name) cmocka_unit_test_setup_teardown(name, setup, teardown)

static const struct string *put_string(const struct publisher *publisher, uint16_t index,
                                       int32_t cell_count, enum state state)
{
    struct reading reading = {0};
    reading_reset(&reading);
    reading.state = state;
    reading.words[0] = (struct flag_word){&robotina_string_flags, 0x8};
    publish_string(publisher, &(struct string_report){index, 1, cell_count, .reading = &reading});
    return &publisher_device(publisher)->strings[index - 1];
}

static void put_cell(const struct publisher *publisher, uint16_t number, enum presence presence,
                     int32_t voltage_mv)
{
    struct cell cell = cell_blank();
    cell.presence = presence;
    cell.values[CELL_VOLTAGE_MV] = voltage_mv;
    publish_cells(publisher, 1, number, &cell, 1);
}

/* The state, for a test with no other thread. */
static struct snapshot *peek(const struct publisher *publisher)
{
    struct snapshot *state = live_lock(publisher->live);
    live_unlock(publisher->live);
    return state;
}

static void a_cell_that_was_there_keeps_its_number_and_last_value(void **state)
{
    const struct string *string = put_string(*state, 1, 6, STATE_FLOAT);
    put_cell(*state, 4, PRESENCE_PRESENT, 2250);
    put_cell(*state, 5, PRESENCE_ABSENT, 0);
    put_cell(*state, 4, PRESENCE_ABSENT, 0);
    put_string(*state, 1, 2, STATE_FLOAT);
    assert_int_equal(string->cell_count, 4);
    assert_int_equal(string->cells[3].presence, PRESENCE_PRESENT);
    assert_int_equal(string->cells[3].values[CELL_VOLTAGE_MV], 2250);
}

static void a_search_cannot_take_away_a_string_that_was_found(void **state)
{
    const struct string *string = put_string(*state, 1, 0, STATE_FLOAT);
    publish_string_presence(*state, 1, PRESENCE_ABSENT);
    assert_int_equal(string->presence, PRESENCE_PRESENT);
}

static void a_state_is_timed_from_its_first_reading(void **state)
{
    const struct string *string = put_string(*state, 1, 0, STATE_DISCHARGING);
    peek(*state)->model.devices[0].strings[0].reading.state_since_ms = 5;
    put_string(*state, 1, 0, STATE_DISCHARGING);
    assert_int_equal(string->reading.state_since_ms, 5);
    put_string(*state, 1, 0, STATE_CHARGING);
    assert_int_equal(string->reading.state_since_ms, string->reading.read_ms);
}

static void accept_layout(const struct publisher *publisher)
{
    struct snapshot *state = live_lock(publisher->live);
    publish_forget_vanished(state, state->model.devices[0].id);
    live_unlock(publisher->live);
}

static void accepting_a_layout_drops_the_stale_but_keeps_their_alarms_listed(void **state)
{
    const struct string *kept = put_string(*state, 1, 0, STATE_FLOAT);
    const struct string *gone = put_string(*state, 2, 0, STATE_FLOAT);
    struct snapshot *live = peek(*state);
    live->model.devices[0].strings[1].reading.read_ms -= 120000;

    /* Not while the whole device is silent. */
    live->model.devices[0].contact.answered_ms -= 120000;
    accept_layout(*state);
    assert_int_equal(gone->presence, PRESENCE_PRESENT);

    put_string(*state, 1, 0, STATE_FLOAT);
    accept_layout(*state);
    assert_int_equal(kept->presence, PRESENCE_PRESENT);
    assert_int_equal(gone->presence, PRESENCE_ABSENT);
    assert_int_equal(live->alarms.count, 2);
    assert_true(live->alarms.items[0].is_active);
    assert_false(live->alarms.items[1].is_active);
}

static void accepting_a_layout_gives_the_cells_a_new_sweep_to_be_read_in(void **state)
{
    put_string(*state, 1, 1, STATE_FLOAT);
    put_cell(*state, 1, PRESENCE_PRESENT, 2250);
    struct snapshot *live = peek(*state);
    struct string *string = &live->model.devices[0].strings[0];
    string->fresh_since_ms -= 120000;
    accept_layout(*state);

    string->cells[0].read_ms -= 120000;
    const size_t alarms_before = live->alarms.count;
    publish_silence(((struct publisher *)*state)->live, false);
    assert_int_equal(live->alarms.count, alarms_before);
}

static void an_empty_slot_in_a_module_does_not_hide_a_lost_cell(void **state)
{
    put_string(*state, 1, 3, STATE_FLOAT);
    struct cell cells[3];
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        cells[i] = cell_blank();
        cells[i].module = 1;
        cells[i].presence = i == 1 ? PRESENCE_ABSENT : PRESENCE_PRESENT;
    }
    publish_cells(*state, 1, 1, cells, COUNT_OF(cells));
    struct snapshot *live = peek(*state);
    struct string *string = &live->model.devices[0].strings[0];
    string->fresh_since_ms -= 120000;
    publish_swept(*state, 1);
    string->cells[0].read_ms -= 120000;

    publish_silence(((struct publisher *)*state)->live, false);
    const struct alarm *alarm = &live->alarms.items[live->alarms.count - 1];
    assert_string_equal(alarm->condition.name.code, "no_contact");
    assert_true(alarm->is_active);
}

static void a_ups_has_no_current_while_a_string_lacks_one(void **state)
{
    put_string(*state, 1, 0, STATE_FLOAT);
    put_string(*state, 2, 0, STATE_DISCHARGING);
    struct snapshot *live = peek(*state);
    struct string *strings = live->model.devices[0].strings;
    strings[0].reading.values[BATTERY_CURRENT_MA] = -2000;
    struct ups_view view;
    assert_true(ups_view_make(&live->model, 0, 1, live->now_ms, &view));
    assert_int_equal(view.values[BATTERY_CURRENT_MA], VALUE_MISSING);
    assert_int_equal(view.state, STATE_DISCHARGING);
    strings[1].reading.values[BATTERY_CURRENT_MA] = -1500;
    ups_view_make(&live->model, 0, 1, live->now_ms, &view);
    assert_int_equal(view.values[BATTERY_CURRENT_MA], -3500);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        LIVE_TEST(a_cell_that_was_there_keeps_its_number_and_last_value),
        LIVE_TEST(a_search_cannot_take_away_a_string_that_was_found),
        LIVE_TEST(a_state_is_timed_from_its_first_reading),
        LIVE_TEST(accepting_a_layout_drops_the_stale_but_keeps_their_alarms_listed),
        LIVE_TEST(accepting_a_layout_gives_the_cells_a_new_sweep_to_be_read_in),
        LIVE_TEST(an_empty_slot_in_a_module_does_not_hide_a_lost_cell),
        LIVE_TEST(a_ups_has_no_current_while_a_string_lacks_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
