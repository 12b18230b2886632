#include "history/collector.h"

#include <stdlib.h>

#include "history/frame.h"
#include "model/fresh.h"
#include "model/ups.h"
#include "util/mem.h"
#include "util/text.h"

enum {
    /* While the disk hangs, a discharge gets a gap instead of all the memory. */
    MAX_HELD_BYTES = 1 << 20
};

/* A UPS or a string. */
struct track {
    struct series_key key;
    struct sample sample;

    /* The discharge that is being followed, or 0; and when that began by the monotonic clock. */
    int64_t start_wall_ms;
    int64_t start_ms;
    struct bytes frames;
    /* The reading before was of this discharge too. */
    bool is_inside;
    /* The reading before. */
    int64_t last_ms;
    int32_t last_mv;
    int32_t last_ma;
};

struct collector {
    /* Each device's UPS, then its strings. */
    struct track *tracks;
    size_t count;
    size_t *first_track;
    int64_t minute_ms;
    /* The samples have changed since they were last packed. */
    bool is_dirty;
    struct parcels ready;
};

static void follow_from(struct track *track, const struct snapshot *state,
                        const struct string *string)
{
    track->start_wall_ms = string->discharge.since_wall_ms;
    track->is_inside = false;
    track->start_ms = state->now_ms - MAX(state->wall_ms - track->start_wall_ms, 0);
}

static void remember(struct track *track, const struct reading *reading)
{
    track->last_ms = reading->read_ms;
    track->last_mv = reading->values[BATTERY_VOLTAGE_MV];
    track->last_ma = reading->values[BATTERY_CURRENT_MA];
}

static struct track *add_track(struct collector *collector, const struct device *device,
                               uint16_t ups, uint16_t string)
{
    struct track *track = &collector->tracks[collector->count++];
    track->key = (struct series_key){.ups = ups, .string = string};
    text_copy(track->key.device, sizeof track->key.device, device->id);
    return track;
}

struct collector *collector_new(const struct snapshot *state)
{
    const struct model *model = &state->model;
    struct collector *collector = mem_new(1, sizeof *collector);
    size_t count = 0;
    for (uint16_t i = 0; i < model->device_count; i++) {
        count += (size_t)model->devices[i].ups_count + model->devices[i].string_count;
    }
    collector->tracks = mem_new(count, sizeof *collector->tracks);
    collector->first_track = mem_new(model->device_count, sizeof *collector->first_track);
    for (uint16_t i = 0; i < model->device_count; i++) {
        const struct device *device = &model->devices[i];
        collector->first_track[i] = collector->count;
        for (uint16_t index = 1; index <= device->ups_count; index++) {
            add_track(collector, device, index, 0);
        }
        /* After a restart or a reload, a discharge may be under way already. */
        for (uint16_t index = 1; index <= device->string_count; index++) {
            struct track *track = add_track(collector, device, 0, index);
            follow_from(track, state, &device->strings[index - 1]);
            remember(track, &device->strings[index - 1].reading);
        }
    }
    return collector;
}

void collector_free(struct collector *collector)
{
    for (size_t i = 0; i < collector->count; i++) {
        sample_free(&collector->tracks[i].sample);
        free(collector->tracks[i].frames.items);
    }
    parcels_free(&collector->ready);
    free(collector->tracks);
    free(collector->first_track);
    free(collector);
}

static void add_battery(struct sample *sample, const int32_t *values)
{
    for (enum channel channel = 0; channel < CHANNELS; channel++) {
        if (channel_sources[channel].battery != BATTERY_METRICS) {
            sample_add(sample, channel, 0, range_of(values[channel_sources[channel].battery]));
        }
    }
}

static void add_string(struct sample *sample, const struct device *device,
                       const struct string *string, int64_t now_ms)
{
    int32_t hottest_dc = VALUE_MISSING;
    add_battery(sample, string->reading.values);
    for (uint16_t number = string->cell_count; number > 0; number--) {
        const struct cell *cell = &string->cells[number - 1];
        if (!cell_is_fresh(device, string, cell->read_ms, now_ms)) {
            continue;
        }
        hottest_dc = MAX(hottest_dc, cell->values[CELL_TEMPERATURE_DC]);
        for (enum channel channel = 0; channel < CHANNELS; channel++) {
            if (channel_sources[channel].cell != CELL_METRICS) {
                sample_add(sample, channel, number,
                           range_of(cell->values[channel_sources[channel].cell]));
            }
        }
    }
    for (uint16_t i = 0; i < string->sensor_count; i++) {
        if (cell_is_fresh(device, string, string->sensors[i].read_ms, now_ms)) {
            hottest_dc = MAX(hottest_dc, string->sensors[i].temperature_dc);
        }
    }
    sample_add(sample, CHANNEL_TEMPERATURE, 0, range_of(hottest_dc));
}

static void pack_minute(struct collector *collector)
{
    for (size_t i = 0; collector->is_dirty && i < collector->count; i++) {
        const struct track *track = &collector->tracks[i];
        if (track->sample.has_any) {
            const struct parcel parcel = {track->key, .wall_ms = collector->minute_ms};
            sample_pack(&track->sample, true, &parcels_add(&collector->ready, parcel)->bytes);
        }
    }
    collector->is_dirty = false;
}

static bool may_have_values(const struct device *device, uint16_t ups_index)
{
    bool may = device->ups[ups_index - 1].presence == PRESENCE_PRESENT;
    for (uint16_t i = 0; !may && i < device->string_count; i++) {
        may = device->strings[i].ups_index == ups_index;
    }
    return may;
}

void collector_look(struct collector *collector, const struct snapshot *state)
{
    const struct model *model = &state->model;
    const int64_t minute_ms = state->wall_ms - state->wall_ms % tier_step_ms[TIER_MINUTE];
    if (minute_ms != collector->minute_ms) {
        pack_minute(collector);
        for (size_t i = 0; i < collector->count; i++) {
            sample_clear(&collector->tracks[i].sample);
        }
        collector->minute_ms = minute_ms;
    }
    collector->is_dirty = true;
    struct track *track = collector->tracks;
    for (const struct device *device = model->devices;
         device < model->devices + model->device_count; device++) {
        for (uint16_t index = 1; index <= device->ups_count; index++, track++) {
            struct ups_view ups;
            if (may_have_values(device, index) &&
                ups_view_make(model, device->site, device->ups[index - 1].number, state->now_ms,
                              &ups) &&
                ups.device == device && ups.is_fresh) {
                add_battery(&track->sample, ups.values);
            }
        }
        for (uint16_t i = 0; i < device->string_count; i++, track++) {
            if (reading_is_fresh(device, &device->strings[i].reading, state->now_ms)) {
                add_string(&track->sample, device, &device->strings[i], state->now_ms);
            }
        }
    }
}

static void hand_over_frames(struct collector *collector, struct track *track)
{
    if (track->frames.count > 0) {
        parcels_add(&collector->ready,
                    (struct parcel){track->key, true, track->start_wall_ms, track->frames});
        track->frames = (struct bytes){0};
    }
}

static void add_frame(struct track *track, const struct string *string, int64_t marks)
{
    const struct reading *reading = &string->reading;
    struct discharge_frame frame;
    frame.offset_ms = reading->read_ms - track->start_ms;
    frame.marks = marks;
    frame.current_ma = reading->values[BATTERY_CURRENT_MA];
    frame.voltages.ranges[0] = range_of(reading->values[BATTERY_VOLTAGE_MV]);
    /* Only cells read between two readings of the discharge are surely under its load. */
    const bool has_cells = marks == 0 && track->is_inside;
    frame.voltages.count = (uint16_t)(1 + (has_cells ? string->cell_count : 0));
    for (uint16_t number = 1; number < frame.voltages.count; number++) {
        const struct cell *cell = &string->cells[number - 1];
        frame.voltages.ranges[number] = range_of(
            cell->read_ms >= track->last_ms ? cell->values[CELL_VOLTAGE_MV] : VALUE_MISSING);
    }
    frame_pack(&track->frames, &frame);
}

void collector_follow(struct collector *collector, const struct snapshot *state, uint16_t position,
                      const struct string *string)
{
    const struct device *device = &state->model.devices[position];
    struct track *track =
        &collector
             ->tracks[collector->first_track[position] + device->ups_count + string->index - 1];
    const bool follows_gap = track->last_ms == NEVER ||
                             string->reading.read_ms - track->last_ms > device->stale_after_ms;
    const int64_t marks = follows_gap ? FRAME_FOLLOWS_GAP : 0;
    if (track->start_wall_ms != string->discharge.since_wall_ms) {
        if (track->start_wall_ms != 0) {
            add_frame(track, string, marks | FRAME_AFTER);
            hand_over_frames(collector, track);
        }
        follow_from(track, state, string);
        if (track->start_wall_ms != 0 && !follows_gap) {
            frame_pack(&track->frames, &(struct discharge_frame){track->last_ms - track->start_ms,
                                                                 FRAME_BEFORE,
                                                                 track->last_ma,
                                                                 {{range_of(track->last_mv)}, 1}});
        }
    }
    if (track->start_wall_ms != 0 && track->frames.count > MAX_HELD_BYTES) {
        track->last_ms = NEVER;
        return;
    }
    if (track->start_wall_ms != 0) {
        add_frame(track, string, marks);
        track->is_inside = true;
    }
    remember(track, &string->reading);
}

void collector_take(struct collector *collector, bool is_all, struct parcels *parcels)
{
    for (size_t i = 0; i < collector->count; i++) {
        hand_over_frames(collector, &collector->tracks[i]);
    }
    if (is_all) {
        pack_minute(collector);
    }
    for (size_t i = 0; i < collector->ready.count; i++) {
        parcels_add(parcels, collector->ready.items[i]);
    }
    collector->ready.count = 0;
    parcels_free(&collector->ready);
}
