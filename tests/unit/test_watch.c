#include "support/test.h"

#include "alarm/query.h"
#include "alarm/watch.h"
#include "drivers/robotina.h"
#include "support/plant.h"
#include "util/text.h"

static struct watch watch_of(struct snapshot *plant)
{
    return (struct watch){&plant->alarms, &plant->model.devices[0], 0, plant->now_ms,
                          plant->wall_ms};
}

/* The ids of the active alarms, with a space after each. */
static void assert_active(const struct snapshot *plant, const char *expected)
{
    char ids[1024] = "";
    for (size_t i = 0; i < plant->alarms.count; i++) {
        char id[ALARM_ID_SIZE];
        if (plant->alarms.items[i].is_active) {
            text_append(ids, sizeof ids, "%s ",
                        alarm_id(&plant->model, &plant->alarms.items[i], id));
        }
    }
    assert_string_equal(ids, expected);
}

static struct device *add_gateway(struct snapshot *plant)
{
    struct device *device = plant_add_gateway(plant, "g", 1, 1);
    device->started_ms = plant->now_ms;
    device->contact.online_since_ms = plant->now_ms;
    return device;
}

static void look_after(struct snapshot *plant, int64_t duration_ms)
{
    plant_wait(plant, duration_ms);
    const struct watch watch = watch_of(plant);
    watch_contact(&watch, false);
}

static void set_word(struct snapshot *plant, struct string *string, struct flag_word word)
{
    const struct watch watch = watch_of(plant);
    string->reading.words[0] = word;
    watch_string(&watch, string);
}

static void each_bit_is_an_alarm_and_an_unknown_one_is_critical(void **state)
{
    struct snapshot *plant = *state;
    struct string *string = plant_read_string(plant, add_gateway(plant), 1, 0);
    string->reading.values[BATTERY_SOC_PERMILLE] = 120;
    set_word(plant, string, (struct flag_word){&robotina_string_flags, 0x0210});
    assert_active(plant, "g/s1/soc_low g/s1/bit_9 ");
    assert_int_equal(plant->alarms.items[0].condition.name.severity, SEVERITY_WARNING);
    assert_string_equal(plant->alarms.items[0].condition.value, "12 %");
    assert_int_equal(plant->alarms.items[1].condition.name.severity, SEVERITY_CRITICAL);

    /* A word that the device did not give clears nothing. */
    set_word(plant, string, (struct flag_word){0});
    assert_active(plant, "g/s1/soc_low g/s1/bit_9 ");
    set_word(plant, string, (struct flag_word){&robotina_string_flags, 0x0200});
    assert_active(plant, "g/s1/bit_9 ");
}

static void an_error_status_and_an_abnormal_state_alarm_but_discharge_does_not(void **state)
{
    struct snapshot *plant = *state;
    struct string *string = plant_read_string(plant, add_gateway(plant), 1, 0);
    string->reading.state = STATE_DISCHARGING;
    set_word(plant, string, (struct flag_word){0});
    assert_active(plant, "");
    string->reading.state = STATE_ABNORMAL;
    string->reading.native_status = 2;
    set_word(plant, string, (struct flag_word){0});
    assert_active(plant, "g/s1/status_error g/s1/state_abnormal ");
}

static void a_pulled_cable_is_one_alarm_and_clears_no_other(void **state)
{
    struct snapshot *plant = *state;
    struct device *device = add_gateway(plant);
    set_word(plant, plant_read_string(plant, device, 1, 4),
             (struct flag_word){&robotina_string_flags, 0x8});
    plant_wait(plant, 900);
    plant_read_string(plant, device, 2, 4);
    /* String 1 is stale before the device is. */
    look_after(plant, PLANT_STALE_AFTER_MS - 100);
    assert_active(plant, "g/s1/voltage_low ");
    look_after(plant, 200);
    assert_active(plant, "g/no_contact g/s1/voltage_low ");

    /* Back again, its parts get their time to answer. */
    plant_wait(plant, 60000);
    device->contact.online_since_ms = plant->now_ms;
    plant_read_string(plant, device, 2, 4);
    look_after(plant, 100);
    assert_active(plant, "g/s1/voltage_low ");
}

static void a_device_that_never_answers_alarms_in_time(void **state)
{
    struct snapshot *plant = *state;
    add_gateway(plant);
    look_after(plant, PLANT_STALE_AFTER_MS);
    assert_active(plant, "");
    look_after(plant, 1);
    assert_active(plant, "g/no_contact ");
}

static void a_string_that_vanishes_has_its_own_alarm(void **state)
{
    struct snapshot *plant = *state;
    struct device *device = add_gateway(plant);
    plant_read_string(plant, device, 1, 4);
    plant_wait(plant, PLANT_STALE_AFTER_MS + 1);
    plant_read_string(plant, device, 2, 4);
    look_after(plant, 0);
    assert_active(plant, "g/s1/no_contact ");
    plant_read_string(plant, device, 1, 4);
    look_after(plant, 0);
    assert_active(plant, "");
}

static void cells_get_a_sweep_longer_and_a_module_has_one_alarm(void **state)
{
    struct snapshot *plant = *state;
    struct device *device = add_gateway(plant);
    device->contact.sweep_ms = 60000;
    const int64_t start_ms = plant->now_ms;
    for (int64_t wait_ms = 70000; wait_ms <= 140000; wait_ms += 70000) {
        plant_wait(plant, 70000);
        struct string *string = plant_read_string(plant, device, 1, 6);
        string->fresh_since_ms = start_ms;
        for (size_t i = 0; i < 3; i++) {
            string->cells[i].read_ms = start_ms;
        }
        string->cells[1].module = string->cells[2].module = 0;
        /* Not until the sweep has come by and got nothing. */
        look_after(plant, 0);
        assert_active(plant, "");
        string->swept_ms = plant->now_ms;
        look_after(plant, 0);
        assert_active(plant, wait_ms == 70000 ? "" : "g/s1/m0/no_contact g/s1/c1/no_contact ");
    }
}

static void read_cell(struct snapshot *plant, struct string *string, int32_t voltage_mv,
                      uint16_t bits)
{
    const struct watch watch = watch_of(plant);
    const struct cell before = string->cells[0];
    string->cell_flags = &robotina_cell_flags;
    string->cells[0].values[CELL_VOLTAGE_MV] = voltage_mv;
    string->cells[0].alarm_bits = bits;
    watch_cell(&watch, string, 1, &before);
}

static void a_cell_that_stays_at_0_v_is_a_fault(void **state)
{
    struct snapshot *plant = *state;
    struct string *string = plant_read_string(plant, add_gateway(plant), 1, 1);
    read_cell(plant, string, 1980, 0);
    read_cell(plant, string, 0, 0);
    assert_active(plant, "");
    read_cell(plant, string, 0, 0);
    assert_active(plant, "g/s1/c1/zero_voltage ");
    read_cell(plant, string, 0, 0x2);
    assert_active(plant, "g/s1/c1/voltage_low ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PLANT_TEST(each_bit_is_an_alarm_and_an_unknown_one_is_critical),
        PLANT_TEST(an_error_status_and_an_abnormal_state_alarm_but_discharge_does_not),
        PLANT_TEST(a_pulled_cable_is_one_alarm_and_clears_no_other),
        PLANT_TEST(a_device_that_never_answers_alarms_in_time),
        PLANT_TEST(a_string_that_vanishes_has_its_own_alarm),
        PLANT_TEST(cells_get_a_sweep_longer_and_a_module_has_one_alarm),
        PLANT_TEST(a_cell_that_stays_at_0_v_is_a_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
