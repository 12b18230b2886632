#include "live/carry.h"

#include <string.h>

static bool is_unpolled(const void *context, struct place place)
{
    const struct model *model = context;
    return place.string != 0 &&
           model->devices[place.device].strings[place.string - 1].presence == PRESENCE_ABSENT;
}

void carry_clear_unpolled(struct snapshot *state)
{
    alarms_clear_where(&state->alarms, is_unpolled, &state->model);
}

void carry_tell_of_stray(struct live *live, const struct model *model, const struct alarm *alarm)
{
    struct alarm known = *alarm;
    if (!device_has_place(&model->devices[alarm->place.device], alarm->place)) {
        known.place = (struct place){.device = alarm->place.device};
    }
    struct event event;
    event_of_alarm(model, EVENT_NOTICE, &known,
                   &(struct order){.note = "its place is no longer in sites.ini"}, &event);
    alarm_id(model, alarm, event.alarm_id);
    live_tell(live, &event);
}

static void carry_string(struct string *string, const struct string *old, bool keeps_readings)
{
    string->presence = PRESENCE_PRESENT;
    string->ups_index = old->ups_index;
    string->discharge = old->discharge;
    string->cell_flags = old->cell_flags;
    string_resize(string, old->cell_count, old->sensor_count);
    for (uint16_t i = 0; i < old->cell_count; i++) {
        string->cells[i] = keeps_readings ? old->cells[i] : cell_blank();
        string->cells[i].presence = old->cells[i].presence;
        string->cells[i].module = old->cells[i].module;
    }
    if (keeps_readings) {
        memcpy(string->sensors, old->sensors, old->sensor_count * sizeof *old->sensors);
        reading_copy(&string->reading, &old->reading);
        string->fresh_since_ms = clock_now_ms();
    }
}

static void carry_device(struct device *device, const struct device *old)
{
    const bool keeps_readings = strcmp(device->address, old->address) == 0;
    device->is_restored = old->is_restored;
    if (keeps_readings) {
        device->contact.answered_ms = old->contact.answered_ms;
        device->contact.online_since_ms = clock_now_ms();
        device->contact.sweep_ms = old->contact.sweep_ms;
    }
    for (int32_t i = 0; i < MIN(device->string_count, old->string_count); i++) {
        for (uint16_t number = old->strings[i].baseline_count; number > 0; number--) {
            string_set_baseline(&device->strings[i], number, old->strings[i].baselines[number - 1]);
        }
        if (old->strings[i].presence == PRESENCE_PRESENT &&
            device->strings[i].presence != PRESENCE_ABSENT) {
            carry_string(&device->strings[i], &old->strings[i], keeps_readings);
        }
    }
    for (int32_t i = 0; i < MIN(device->ups_count, old->ups_count); i++) {
        if (old->ups[i].presence == PRESENCE_PRESENT) {
            device->ups[i].presence = PRESENCE_PRESENT;
            if (keeps_readings) {
                reading_copy(&device->ups[i].reading, &old->ups[i].reading);
            }
        }
    }
}

/* Its position in `model`, or the device count. */
static uint16_t successor_of(const struct model *model, const struct device *old)
{
    const struct device *device = model_find_device(model, old->id);
    return device != NULL && strcmp(device->driver, old->driver) == 0
               ? (uint16_t)(device - model->devices)
               : model->device_count;
}

void carry_over(struct live *live, struct model *model)
{
    struct snapshot *state = live_lock(live);
    struct snapshot old = {.model = state->model};
    alarms_copy(&old.alarms, &state->alarms);
    state->model = *model;
    state->alarms.count = 0;
    *model = (struct model){0};

    for (int32_t i = 0; i < MIN(state->model.site_count, old.model.site_count); i++) {
        state->model.sites[i].serving = old.model.sites[i].serving;
    }
    for (uint16_t i = 0; i < old.model.device_count; i++) {
        const uint16_t position = successor_of(&state->model, &old.model.devices[i]);
        if (position < state->model.device_count) {
            carry_device(&state->model.devices[position], &old.model.devices[i]);
        }
    }
    for (size_t i = 0; i < old.alarms.count; i++) {
        struct alarm alarm = old.alarms.items[i];
        alarm.place.device = successor_of(&state->model, &old.model.devices[alarm.place.device]);
        if (alarm.place.device < state->model.device_count &&
            device_has_place(&state->model.devices[alarm.place.device], alarm.place)) {
            alarms_restore(&state->alarms, &alarm);
        } else {
            carry_tell_of_stray(live, &old.model, &old.alarms.items[i]);
        }
    }
    carry_clear_unpolled(state);
    live_unlock(live);
    snapshot_free(&old);
}
