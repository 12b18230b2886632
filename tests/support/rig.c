#include "support/rig.h"

#include <stdlib.h>

#include "alarm/discharge.h"
#include "alarm/query.h"
#include "model/fresh.h"
#include "support/plant.h"
#include "support/sites_ini.h"
#include "support/test.h"
#include "util/mem.h"
#include "util/text.h"

int rig_setup(void **state)
{
    struct rig *rig = mem_new(1, sizeof *rig);
    plant_setup(state);
    rig->plant = *state;
    rig->device = plant_add_battery(rig->plant, "b", 1, 1);
    rig->string = &rig->device->strings[0];
    *state = rig;
    return 0;
}

int rig_teardown(void **state)
{
    struct rig *rig = *state;
    limiter_free(rig->limiter);
    *state = rig->plant;
    free(rig);
    return plant_teardown(state);
}

void rig_fill(struct rig *rig, uint16_t cell_count, int32_t voltage_mv)
{
    string_resize(rig->string, cell_count, 0);
    rig->string->reading.state = STATE_FLOAT;
    rig->string->reading.values[BATTERY_VOLTAGE_MV] = cell_count * voltage_mv;
    rig->string->reading.values[BATTERY_CURRENT_MA] = 400;
    for (uint16_t i = 0; i < cell_count; i++) {
        values_clear(rig->cells[i], CELL_METRICS);
        rig->cells[i][CELL_VOLTAGE_MV] = voltage_mv;
        rig->cells[i][CELL_TEMPERATURE_DC] = 250;
    }
}

struct watch rig_watch(const struct rig *rig)
{
    struct snapshot *plant = rig->plant;
    plant->alarms.now_ms = plant->now_ms;
    return (struct watch){&plant->alarms, rig->device, 0, plant->now_ms, plant->wall_ms};
}

void rig_limit(struct rig *rig, const char *lines, bool skips_delays)
{
    char text[1024] = DEVICE("b", "bmss", "tcp://127.0.0.1");
    if (lines != NULL) {
        text_append(text, sizeof text, "limits = own\n[limits own]\n%s", lines);
    }
    limiter_free(rig->limiter);
    rig->limiter = NULL;
    rig->limiter = limiter_new(sites_ini_good(text)->devices[0].limits, skips_delays);
    const struct watch watch = rig_watch(rig);
    limiter_retire(rig->limiter, &watch);
}

void rig_read_string(struct rig *rig)
{
    const struct watch watch = rig_watch(rig);
    if (!reading_is_fresh(rig->device, &rig->string->reading, watch.now_ms)) {
        rig->string->fresh_since_ms = watch.now_ms;
    }
    rig->string->reading.read_ms = watch.now_ms;
    enum event_type type = EVENT_NOTICE;
    discharge_follow(rig->string, watch.now_ms, watch.wall_ms, &type);
    limiter_take_string(rig->limiter, &watch, rig->string);
}

void rig_read_cells(struct rig *rig, uint16_t first, uint16_t last)
{
    const struct watch watch = rig_watch(rig);
    for (uint16_t number = first; number <= last; number++) {
        struct cell *cell = &rig->string->cells[number - 1];
        memcpy(cell->values, rig->cells[number - 1], sizeof cell->values);
        cell->presence = PRESENCE_PRESENT;
        cell->read_ms = watch.now_ms;
        string_update_rise(rig->string, number);
        limiter_take_cell(rig->limiter, &watch, rig->string, number);
    }
}

void rig_read(struct rig *rig)
{
    const struct watch watch = rig_watch(rig);
    rig_read_string(rig);
    rig_read_cells(rig, 1, rig->string->cell_count);
    for (uint16_t i = 0; i < rig->string->sensor_count; i++) {
        rig->string->sensors[i].read_ms = watch.now_ms;
    }
    limiter_take_sensors(rig->limiter, &watch, rig->string, 1, rig->string->sensor_count);
    rig_read_string(rig);
}

void rig_run(struct rig *rig, int32_t duration_s)
{
    rig_read(rig);
    for (int32_t second = 0; second < duration_s; second++) {
        plant_wait(rig->plant, 1000);
        rig_read(rig);
    }
}

const char *rig_active(const struct rig *rig)
{
    static char list[2048];
    list[0] = '\0';
    for (size_t i = 0; i < rig->plant->alarms.count; i++) {
        const struct alarm *alarm = &rig->plant->alarms.items[i];
        char id[ALARM_ID_SIZE];
        const char *place = alarm_id(&rig->plant->model, alarm, id) + strlen("b/s1/");
        const char *code = strstr(place, "limit_");
        if (alarm->is_active && code != NULL) {
            text_append(list, sizeof list, "%s%.*s%s", list[0] != '\0' ? " " : "",
                        (int)(code - place), place, code + strlen("limit_"));
        }
    }
    return list;
}
