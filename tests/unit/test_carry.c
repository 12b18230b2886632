/* What a reload takes from the old model into the new. */
#include "support/test.h"

#include "live/carry.h"
#include "support/plant.h"
#include "util/text.h"

/* Reloads the plant's hall into second place, at `address` and with `driver`. */
static void reload(struct snapshot *plant, const char *driver, const char *address)
{
    struct snapshot next = {0};
    model_add_site(&next.model);
    plant_add_battery(&next, "new", 1, 1);
    struct device *device = plant_add_gateway(&next, "HALL-A", 2, 2);
    text_copy(device->driver, sizeof device->driver, driver);
    text_copy(device->address, sizeof device->address, address);

    plant_add_hall(plant);
    struct live *live = live_new(&plant->model);
    alarms_copy(&live_lock(live)->alarms, &plant->alarms);
    live_unlock(live);
    carry_over(live, &next.model);
    live_snapshot(live, plant);
    live_free(live);
}

static const struct cell *cell_17(const struct snapshot *plant)
{
    const struct string *string = &plant->model.devices[1].strings[1];
    assert_int_equal(string->cell_count, 18);
    return &string->cells[16];
}

static void a_device_keeps_its_readings_and_alarms_in_a_new_position(void **state)
{
    struct snapshot *plant = *state;
    char id[ALARM_ID_SIZE];
    reload(plant, "bmgw", "tcp://127.0.0.1:5020");
    assert_int_equal(cell_17(plant)->values[CELL_VOLTAGE_MV], 11020);
    assert_int_equal(plant->alarms.count, 1);
    assert_string_equal(alarm_id(&plant->model, &plant->alarms.items[0], id),
                        "HALL-A/s2/c17/voltage_low");
}

static void another_address_keeps_alarms_and_layout_but_no_reading(void **state)
{
    struct snapshot *plant = *state;
    reload(plant, "bmgw", "tcp://127.0.0.1:5021");
    assert_int_equal(cell_17(plant)->presence, PRESENCE_PRESENT);
    assert_int_equal(cell_17(plant)->values[CELL_VOLTAGE_MV], VALUE_MISSING);
    assert_int_equal(plant->model.devices[1].strings[1].reading.read_ms, NEVER);
    assert_int_equal(plant->alarms.count, 1);
}

static void another_driver_is_another_device(void **state)
{
    struct snapshot *plant = *state;
    reload(plant, "sbau", "tcp://127.0.0.1:5020");
    assert_int_equal(plant->model.devices[1].strings[1].presence, PRESENCE_UNKNOWN);
    assert_int_equal(plant->alarms.count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PLANT_TEST(a_device_keeps_its_readings_and_alarms_in_a_new_position),
        PLANT_TEST(another_address_keeps_alarms_and_layout_but_no_reading),
        PLANT_TEST(another_driver_is_another_device),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
