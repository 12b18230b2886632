#include "support/plant.h"

#include <stdlib.h>
#include <string.h>

#include "util/mem.h"
#include "util/text.h"

int plant_setup(void **state)
{
    struct snapshot *plant = mem_new(1, sizeof *plant);
    *model_add_site(&plant->model) = (struct site){.id = "plant-a", .name = "Plant A"};
    plant->now_ms = 1000000;
    plant->wall_ms = INT64_C(1797736447000);
    *state = plant;
    return 0;
}

int plant_teardown(void **state)
{
    snapshot_free(*state);
    free(*state);
    return 0;
}

static struct device *describe(struct device *device, const char *id, const char *driver)
{
    text_copy(device->id, ID_SIZE, id);
    text_copy(device->name, NAME_SIZE, id);
    text_copy(device->driver, ID_SIZE, driver);
    text_copy(device->address, ADDRESS_SIZE, "tcp://127.0.0.1:5020");
    device->stale_after_ms = PLANT_STALE_AFTER_MS;
    for (uint16_t i = 0; i < device->ups_count; i++) {
        text_copy(device->ups[i].name, NAME_SIZE, id);
    }
    for (uint16_t i = 0; i < device->string_count; i++) {
        text_format(device->strings[i].name, NAME_SIZE, "S%d", i + 1);
    }
    return device;
}

struct device *plant_add_gateway(struct snapshot *plant, const char *id, uint16_t first_ups,
                                 uint16_t first_string)
{
    struct device *device = model_add_device(&plant->model, first_ups, 32, first_string, 32);
    device->is_gateway = true;
    return describe(device, id, "bmgw");
}

struct device *plant_add_battery(struct snapshot *plant, const char *id, uint16_t ups,
                                 uint16_t string)
{
    return describe(model_add_device(&plant->model, ups, 1, string, 1), id, "libat");
}

struct string *plant_read_string(const struct snapshot *plant, struct device *device,
                                 uint16_t index, uint16_t cell_count)
{
    struct string *string = &device->strings[index - 1];
    device->contact.answered_ms = plant->now_ms;
    string->presence = PRESENCE_PRESENT;
    string->ups_index = 1;
    string->reading.read_ms = plant->now_ms;
    string_resize(string, cell_count, 0);
    for (uint16_t i = 0; i < cell_count; i++) {
        string->cells[i].presence = PRESENCE_PRESENT;
        string->cells[i].read_ms = plant->now_ms;
    }
    return string;
}

static void set_values(int32_t *values, const int32_t *given, size_t count)
{
    memcpy(values, given, count * sizeof *values);
}

struct string *plant_add_hall(struct snapshot *plant)
{
    static const struct flag_table native = {.title = "alarms", .width = 16, .is_native = true};
    struct device *device = plant_add_gateway(plant, "hall-a", 1, 1);
    text_copy(device->name, NAME_SIZE, "Hall A");

    struct ups *ups = &device->ups[0];
    text_copy(ups->name, NAME_SIZE, "Hall A");
    ups->presence = PRESENCE_PRESENT;
    ups->reading.read_ms = plant->now_ms;
    ups->reading.native_status = STATUS_OK;
    set_values(ups->reading.values, (int32_t[]){531200, -84100, 810}, 3);

    struct string *string = plant_read_string(plant, device, 2, 18);
    struct reading *reading = &string->reading;
    set_values(reading->values,
               (int32_t[]){528900, -19900, 800, VALUE_MISSING, 225, 410, 9875, 1, 0},
               BATTERY_METRICS);
    reading->state = STATE_DISCHARGING;
    reading->state_since_ms = plant->now_ms - 252000;
    reading->native_status = STATUS_OK;
    reading->native_state = 2;
    reading->words[0].table = &native;
    string->cell_flags = &native;
    for (int32_t i = 0; i < string->cell_count; i++) {
        string->cells[i].native_status = STATUS_OK;
        set_values(string->cells[i].values, (int32_t[]){13271 + i, 5990, 240, 820, 970, 15}, 6);
    }
    set_values(string->cells[16].values, (int32_t[]){11020, 9810, 315, 410, 580, 2}, 6);
    string->cells[16].alarm_bits = 1 << 1;
    struct alarm *alarm = plant_raise(plant, (struct place){.string = 2, .cell = 17}, "voltage_low",
                                      SEVERITY_CRITICAL, KIND_VOLTAGE_LOW);
    text_copy(alarm->condition.value, METRIC_TEXT_SIZE, "11.020 V");
    return string;
}

struct alarm *plant_raise(struct snapshot *plant, struct place place, const char *code,
                          enum severity severity, enum alarm_kind kind)
{
    struct condition condition = {.name = {.severity = severity, .kind = kind}};
    text_copy(condition.name.code, FLAG_CODE_SIZE, code);
    for (size_t i = 0; condition.name.code[i] != '\0'; i++) {
        condition.name.text[i] = (char)(code[i] == '_' ? ' ' : code[i]);
    }
    /* A source of its own, so that it clears no earlier alarm at this place. */
    const uint8_t source = (uint8_t)(SOURCE_WORD + plant->alarms.last_serial);
    alarms_report(&plant->alarms, place, source, &condition, 1, plant->wall_ms - 87000);
    struct alarm *alarm = plant->alarms.items;
    while (alarm->serial != plant->alarms.last_serial) {
        alarm++;
    }
    return alarm;
}

void plant_wait(struct snapshot *plant, int64_t duration_ms)
{
    plant->now_ms += duration_ms;
    plant->wall_ms += duration_ms;
}

void plant_furnish(struct snapshot *plant)
{
    static const struct flag flags[] = {{"hot", "too hot", SEVERITY_WARNING, .kind = KIND_OTHER}};
    static const struct flag_table table = {"status", flags, COUNT_OF(flags), .width = 16};
    struct device *device = plant_add_battery(plant, "rack", 1, 1);
    struct string *string = plant_read_string(plant, device, 1, 2);
    string_resize(string, 2, 1);
    string->sensors[0] = (struct sensor){plant->now_ms, 215, .presence = PRESENCE_PRESENT, 0, 1};
    string->cells[1].values[CELL_VOLTAGE_MV] = 3306;
    string->cell_flags = &table;
    string->reading.words[1] = (struct flag_word){&table, 1};
    string->reading.state = STATE_DISCHARGING;
    string_set_baseline(string, 2, (struct baseline){plant->wall_ms, 4200});
    details_set_number(&string->reading.details, "energy_kwh", 125, 1);
    details_set_text(&device->contact.details, "software", "2.4.1");
    problem_set(&plant->health.storing, "free some", "disk full");
    plant_raise(plant, (struct place){.string = 1, .cell = 2}, "hot", SEVERITY_WARNING, KIND_OTHER)
        ->shelf = (struct shelf){plant->now_ms + 5000, "root", "known"};
}
