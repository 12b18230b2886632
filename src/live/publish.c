#include "live/publish.h"

#include <string.h>

#include "alarm/discharge.h"
#include "alarm/watch.h"
#include "model/fresh.h"

/* One change, from lock to unlock. */
struct change {
    struct live *live;
    const struct model *model;
    struct device *device;
    struct watch watch;
};

static struct watch watch_of(struct snapshot *state, uint16_t position)
{
    return (struct watch){&state->alarms, &state->model.devices[position], position, state->now_ms,
                          state->wall_ms};
}

static struct change begin(const struct publisher *publisher)
{
    struct snapshot *state = live_lock(publisher->live);
    return (struct change){publisher->live, &state->model,
                           &state->model.devices[publisher->position],
                           watch_of(state, publisher->position)};
}

static void end(const struct change *change)
{
    live_unlock(change->live);
}

const struct device *publisher_device(const struct publisher *publisher)
{
    const struct change change = begin(publisher);
    end(&change);
    return change.device;
}

static void note_answer(const struct change *change)
{
    struct contact *contact = &change->device->contact;
    const bool was_online = device_is_online(change->device, change->watch.now_ms);
    contact->answered_ms = change->watch.now_ms;
    if (!was_online) {
        contact->online_since_ms = contact->answered_ms;
        watch_contact(&change->watch, false);
    }
}

static void store_reading(const struct change *change, struct reading *stored,
                          const struct reading *reading)
{
    const int64_t now_ms = change->watch.now_ms;
    int64_t since_ms = reading->state_since_ms;
    if (since_ms == NEVER) {
        const bool continues = stored->read_ms != NEVER && stored->state == reading->state;
        since_ms = continues ? stored->state_since_ms : now_ms;
    }
    reading_copy(stored, reading);
    stored->read_ms = now_ms;
    stored->state_since_ms = since_ms;
    note_answer(change);
}

void publish_ups(const struct publisher *publisher, uint16_t index, const struct reading *reading)
{
    const struct change change = begin(publisher);
    struct ups *ups = &change.device->ups[index - 1];
    ups->presence = PRESENCE_PRESENT;
    store_reading(&change, &ups->reading, reading);
    watch_ups(&change.watch, ups);
    end(&change);
}

static void fit_counts(struct string *string, const struct string_report *report)
{
    uint16_t cells = string->cell_count;
    if (report->cell_count != VALUE_MISSING) {
        while (cells > report->cell_count &&
               string->cells[cells - 1].presence != PRESENCE_PRESENT) {
            cells--;
        }
        cells = (uint16_t)MAX(cells, report->cell_count);
    }
    const uint16_t sensors = report->sensor_count == VALUE_MISSING ? string->sensor_count
                                                                   : (uint16_t)report->sensor_count;
    if (cells != string->cell_count || sensors != string->sensor_count) {
        string_resize(string, cells, sensors);
    }
}

static void follow_discharge(const struct change *change, struct string *string)
{
    enum event_type type = EVENT_NOTICE;
    if (discharge_follow(string, change->watch.now_ms, change->watch.wall_ms, &type)) {
        struct event event;
        event_at_place(change->model, type,
                       (struct place){.device = change->watch.position, .string = string->index},
                       &event);
        discharge_describe(string, &event);
        live_tell(change->live, &event);
    }
}

void publish_string(const struct publisher *publisher, const struct string_report *report)
{
    const struct change change = begin(publisher);
    struct string *string = &change.device->strings[report->index - 1];
    if (!reading_is_fresh(change.device, &string->reading, change.watch.now_ms)) {
        string->fresh_since_ms = change.watch.now_ms;
    }
    string->presence = PRESENCE_PRESENT;
    string->ups_index = report->ups_index;
    string->cell_flags = report->cell_flags;
    fit_counts(string, report);
    store_reading(&change, &string->reading, report->reading);
    follow_discharge(&change, string);
    live_tell_of_string(change.live, publisher->position, string);
    watch_string(&change.watch, string);
    limiter_take_string(publisher->limiter, &change.watch, string);
    end(&change);
}

void publish_cells(const struct publisher *publisher, uint16_t string_index, uint16_t first,
                   const struct cell *cells, size_t count)
{
    const struct change change = begin(publisher);
    struct string *string = &change.device->strings[string_index - 1];
    for (size_t i = 0; i < count && first + i <= string->cell_count; i++) {
        struct cell *cell = &string->cells[first + i - 1];
        const struct cell before = *cell;
        if (cells[i].presence == PRESENCE_PRESENT) {
            *cell = cells[i];
            cell->read_ms = change.watch.now_ms;
            string_update_rise(string, (uint16_t)(first + i));
            watch_cell(&change.watch, string, (uint16_t)(first + i), &before);
            limiter_take_cell(publisher->limiter, &change.watch, string, (uint16_t)(first + i));
        } else if (before.presence != PRESENCE_PRESENT) {
            cell->presence = PRESENCE_ABSENT;
            /* Or it would split its module in two, and one half could clear the other's alarm. */
            cell->module = cells[i].module;
        }
    }
    end(&change);
}

void publish_sensors(const struct publisher *publisher, uint16_t string_index, uint16_t first,
                     const struct sensor *sensors, size_t count)
{
    const struct change change = begin(publisher);
    struct string *string = &change.device->strings[string_index - 1];
    for (size_t i = 0; i < count && first + i <= string->sensor_count; i++) {
        string->sensors[first + i - 1] = sensors[i];
        string->sensors[first + i - 1].read_ms = change.watch.now_ms;
    }
    limiter_take_sensors(publisher->limiter, &change.watch, string, first, count);
    end(&change);
}

static bool has_module(const struct string *string, int32_t module)
{
    for (uint16_t i = 0; i < string->cell_count; i++) {
        if (string->cells[i].module == module && string->cells[i].presence == PRESENCE_PRESENT) {
            return true;
        }
    }
    return false;
}

static bool is_gone(const void *context, struct place place)
{
    const struct watch *watch = context;
    if (place.device != watch->position) {
        return false;
    }
    if (place.string == 0) {
        return place.ups != 0 && watch->device->ups[place.ups - 1].presence != PRESENCE_PRESENT;
    }
    const struct string *string = &watch->device->strings[place.string - 1];
    if (place.cell != 0) {
        return place.cell > string->cell_count ||
               string->cells[place.cell - 1].presence != PRESENCE_PRESENT;
    }
    return place.module != 0 ? !has_module(string, place.module - 1)
                             : string->presence != PRESENCE_PRESENT;
}

void publish_layout(const struct publisher *publisher, uint16_t string_index,
                    const struct cell *cells, uint16_t cell_count, uint16_t sensor_count)
{
    const struct change change = begin(publisher);
    struct string *string = &change.device->strings[string_index - 1];
    string_resize(string, 0, 0);
    string_resize(string, cell_count, sensor_count);
    memcpy(string->cells, cells, cell_count * sizeof *cells);
    string->fresh_since_ms = change.watch.now_ms;
    alarms_clear_where(change.watch.alarms, is_gone, &change.watch);
    end(&change);
}

static void set_presence(const struct publisher *publisher, bool is_ups, uint16_t index,
                         enum presence presence)
{
    const struct change change = begin(publisher);
    enum presence *stored = is_ups ? &change.device->ups[index - 1].presence
                                   : &change.device->strings[index - 1].presence;
    *stored = MAX(*stored, presence);
    end(&change);
}

void publish_ups_presence(const struct publisher *publisher, uint16_t index, enum presence presence)
{
    set_presence(publisher, true, index, presence);
}

void publish_string_presence(const struct publisher *publisher, uint16_t index,
                             enum presence presence)
{
    set_presence(publisher, false, index, presence);
}

static void forget_in_string(const struct device *device, struct string *string, int64_t now_ms)
{
    if (reading_is_fresh(device, &string->reading, now_ms)) {
        for (uint16_t i = 0; i < string->cell_count; i++) {
            if (!cell_is_fresh(device, string, string->cells[i].read_ms, now_ms)) {
                string->cells[i] = cell_blank();
            }
        }
        /* The sweep starts over, so the cells that it had yet to reach get their time again. */
        string->fresh_since_ms = now_ms;
    } else if (device->string_count > 1) {
        string->presence = PRESENCE_ABSENT;
        reading_reset(&string->reading);
        string_resize(string, 0, 0);
    }
}

void publish_forget_vanished(struct snapshot *state, const char *device_id)
{
    const struct device *found = model_find_device(&state->model, device_id);
    /* With the whole device silent, nobody can tell which parts are gone. */
    if (found == NULL || !device_is_online(found, state->now_ms)) {
        return;
    }
    const struct watch watch = watch_of(state, (uint16_t)(found - state->model.devices));
    struct device *device = &state->model.devices[watch.position];
    for (uint16_t i = 0; i < device->ups_count; i++) {
        struct ups *ups = &device->ups[i];
        if (ups->presence == PRESENCE_PRESENT &&
            !reading_is_fresh(device, &ups->reading, state->now_ms)) {
            ups->presence = PRESENCE_ABSENT;
            reading_reset(&ups->reading);
        }
    }
    for (uint16_t i = 0; i < device->string_count; i++) {
        if (device->strings[i].presence == PRESENCE_PRESENT) {
            forget_in_string(device, &device->strings[i], state->now_ms);
        }
    }
    alarms_clear_where(&state->alarms, is_gone, &watch);
    device->contact.online_since_ms = state->now_ms;
}

void publish_contact(const struct publisher *publisher, const struct contact *contact,
                     bool has_answered)
{
    const struct change change = begin(publisher);
    struct contact *stored = &change.device->contact;
    stored->sweep_ms = contact->sweep_ms;
    stored->problem = contact->problem;
    stored->last_problem = contact->last_problem;
    stored->last_problem_ms = contact->last_problem_ms;
    details_copy(&stored->details, &contact->details);
    if (has_answered) {
        note_answer(&change);
    }
    end(&change);
}

void publish_swept(const struct publisher *publisher, uint16_t string_index)
{
    const struct change change = begin(publisher);
    change.device->strings[string_index - 1].swept_ms = change.watch.now_ms;
    end(&change);
}

void publish_stale_after(const struct publisher *publisher, int64_t stale_after_ms)
{
    const struct change change = begin(publisher);
    change.device->stale_after_ms = stale_after_ms;
    end(&change);
}

void publish_retired_limits(const struct publisher *publisher)
{
    const struct change change = begin(publisher);
    limiter_retire(publisher->limiter, &change.watch);
    end(&change);
}

bool publish_conclusion(const struct publisher *publisher)
{
    const struct change change = begin(publisher);
    const bool has_doubts = limiter_conclude(publisher->limiter, &change.watch);
    end(&change);
    return has_doubts;
}

void publish_silence(struct live *live, bool is_final)
{
    struct snapshot *state = live_lock(live);
    for (uint16_t position = 0; position < state->model.device_count; position++) {
        const struct watch watch = watch_of(state, position);
        watch_contact(&watch, is_final);
    }
    alarms_tick(&state->alarms);
    live_unlock(live);
}
