#include "attach/code_snapshot.h"

#include "util/mem.h"

enum {
    MAX_DETAILS = 255,
    MAX_DECIMALS = 9,
    MAX_ALARMS = 1 << 24,
    /* No device, alarm or site takes fewer bytes. */
    LEAST_SIZE = 16
};

/* Bounded, so that ages and deadlines can be worked out without overflow. */
static void code_time(struct codec *codec, int64_t *time_ms)
{
    const int64_t limit_ms = INT64_C(1) << 56;
    code_bytes(codec, time_ms, sizeof *time_ms);
    codec_require(codec, *time_ms > -limit_ms && *time_ms < limit_ms);
}

static void code_details(struct codec *codec, struct details *details)
{
    details->count = code_count(codec, details->count, MAX_DETAILS, 1);
    if (codec->is_reading && details->count > 0) {
        details->items = mem_new(details->count, sizeof *details->items);
    }
    for (size_t i = 0; i < details->count; i++) {
        struct detail *detail = &details->items[i];
        CODE_TEXT(codec, detail->key);
        CODE_ENUM(codec, detail->type, DETAIL_TEXT + 1);
        CODE(codec, detail->number);
        detail->decimals = (uint8_t)code_below(codec, detail->decimals, MAX_DECIMALS + 1);
        CODE_TEXT(codec, detail->text);
    }
}

static void code_reading(struct codec *codec, struct tables *tables, struct reading *reading)
{
    code_time(codec, &reading->read_ms);
    CODE(codec, reading->values);
    CODE_ENUM(codec, reading->state, STATES);
    code_time(codec, &reading->state_since_ms);
    CODE(codec, reading->native_status);
    CODE(codec, reading->native_state);
    for (size_t i = 0; i < READING_WORDS; i++) {
        code_table(codec, tables, &reading->words[i].table);
        if (reading->words[i].table != NULL) {
            CODE(codec, reading->words[i].bits);
        }
    }
    CODE(codec, reading->own_alarm_word);
    code_details(codec, &reading->details);
}

static void code_cells(struct codec *codec, struct string *string)
{
    const size_t cells = code_count(codec, string->cell_count, STRING_MAX_CELLS, LEAST_SIZE);
    const size_t sensors = code_count(codec, string->sensor_count, STRING_MAX_CELLS, LEAST_SIZE);
    if (codec->is_reading) {
        string_resize(string, (uint16_t)cells, (uint16_t)sensors);
    }
    for (size_t i = 0; i < cells; i++) {
        struct cell *cell = &string->cells[i];
        code_time(codec, &cell->read_ms);
        CODE(codec, cell->values);
        CODE(codec, cell->native_status);
        CODE_ENUM(codec, cell->presence, PRESENCE_PRESENT + 1);
        CODE(codec, cell->alarm_bits);
        CODE(codec, cell->module);
    }
    for (size_t i = 0; i < sensors; i++) {
        struct sensor *sensor = &string->sensors[i];
        code_time(codec, &sensor->read_ms);
        CODE(codec, sensor->temperature_dc);
        CODE_ENUM(codec, sensor->presence, PRESENCE_PRESENT + 1);
        CODE(codec, sensor->module);
        CODE(codec, sensor->number);
    }
    string->baseline_count =
        (uint16_t)code_count(codec, string->baseline_count, STRING_MAX_CELLS, 1);
    if (codec->is_reading) {
        string->baselines = mem_new(string->baseline_count, sizeof *string->baselines);
    }
    for (size_t i = 0; i < string->baseline_count; i++) {
        code_time(codec, &string->baselines[i].wall_ms);
        CODE(codec, string->baselines[i].resistance_uohm);
    }
}

static void code_parts(struct codec *codec, struct tables *tables, struct device *device)
{
    for (uint16_t i = 0; i < device->ups_count; i++) {
        struct ups *ups = &device->ups[i];
        CODE_TEXT(codec, ups->name);
        CODE_ENUM(codec, ups->presence, PRESENCE_PRESENT + 1);
        code_reading(codec, tables, &ups->reading);
    }
    for (uint16_t i = 0; i < device->string_count; i++) {
        struct string *string = &device->strings[i];
        CODE_TEXT(codec, string->name);
        string->ups_index = (uint16_t)code_below(codec, string->ups_index, device->ups_count + 1U);
        CODE_ENUM(codec, string->presence, PRESENCE_PRESENT + 1);
        code_reading(codec, tables, &string->reading);
        code_time(codec, &string->discharge.since_wall_ms);
        code_table(codec, tables, &string->cell_flags);
        code_cells(codec, string);
    }
}

static void code_contact(struct codec *codec, struct contact *contact)
{
    code_time(codec, &contact->answered_ms);
    code_time(codec, &contact->online_since_ms);
    code_time(codec, &contact->sweep_ms);
    code_problem(codec, &contact->problem);
    code_problem(codec, &contact->last_problem);
    code_time(codec, &contact->last_problem_ms);
    code_details(codec, &contact->details);
}

/* A first number and a count, within 1 to `most`. */
static void code_range(struct codec *codec, uint16_t range[2], uint16_t most)
{
    range[0] = (uint16_t)(code_below(codec, range[0] - 1U, most) + 1);
    range[1] = (uint16_t)(code_below(codec, range[1] - 1U, most + 1U - range[0]) + 1);
}

/* Reads the next device of the model, or writes the one at `position`. */
static void code_device(struct codec *codec, struct tables *tables, struct model *model,
                        uint16_t position)
{
    struct device *device = codec->is_reading ? NULL : &model->devices[position];
    const uint16_t site =
        (uint16_t)code_below(codec, device != NULL ? device->site : 0, model->site_count);
    uint16_t ups[2] = {1, 1};
    uint16_t strings[2] = {1, 1};
    if (device != NULL) {
        ups[0] = device->ups[0].number;
        ups[1] = device->ups_count;
        strings[0] = device->strings[0].number;
        strings[1] = device->string_count;
    }
    code_range(codec, ups, SITE_MAX_UPS);
    code_range(codec, strings, SITE_MAX_STRINGS);
    if (device == NULL) {
        for (uint16_t i = 0; i < strings[1]; i++) {
            codec_require(codec,
                          model_string_owner(model, site, (uint16_t)(strings[0] + i)) == NULL);
        }
        device = model_add_device(model, ups[0], ups[1], strings[0], strings[1]);
        device->site = site;
    }
    CODE_TEXT(codec, device->id);
    CODE_TEXT(codec, device->name);
    CODE_TEXT(codec, device->driver);
    CODE_TEXT(codec, device->address);
    code_bool(codec, &device->is_gateway);
    code_time(codec, &device->stale_after_ms);
    code_time(codec, &device->started_ms);
    code_contact(codec, &device->contact);
    code_parts(codec, tables, device);
}

static void code_model(struct codec *codec, struct tables *tables, struct model *model)
{
    const size_t sites = code_count(codec, model->site_count, UINT16_MAX, LEAST_SIZE);
    for (size_t i = 0; i < sites; i++) {
        struct site *site = codec->is_reading ? model_add_site(model) : &model->sites[i];
        CODE_TEXT(codec, site->id);
        CODE_TEXT(codec, site->name);
        code_bool(codec, &site->serving.is_listening);
        CODE_TEXT(codec, site->serving.address);
        CODE(codec, site->serving.clients);
        code_problem(codec, &site->serving.problem);
    }
    const size_t devices = code_count(codec, model->device_count, UINT16_MAX, LEAST_SIZE);
    for (size_t i = 0; i < devices && !codec->has_failed; i++) {
        code_device(codec, tables, model, (uint16_t)i);
    }
}

static void code_alarm(struct codec *codec, const struct model *model, struct alarm *alarm)
{
    CODE(codec, alarm->serial);
    CODE(codec, alarm->place);
    codec_require(codec, alarm->place.device < model->device_count &&
                             device_has_place(&model->devices[alarm->place.device], alarm->place));
    CODE(codec, alarm->source);
    code_flag_name(codec, &alarm->condition.name);
    CODE_TEXT(codec, alarm->condition.value);
    code_bool(codec, &alarm->is_active);
    code_bool(codec, &alarm->is_acked);
    code_bool(codec, &alarm->is_chattering);
    CODE(codec, alarm->raises);
    code_time(codec, &alarm->since_wall_ms);
    CODE_TEXT(codec, alarm->acked_by);
    code_time(codec, &alarm->shelf.until_ms);
    CODE_TEXT(codec, alarm->shelf.user);
    CODE_TEXT(codec, alarm->shelf.reason);
}

void code_snapshot(struct codec *codec, struct tables *tables, struct snapshot *snapshot)
{
    struct alarms *alarms = &snapshot->alarms;
    struct health *health = &snapshot->health;
    tables->mentioned_count = 0;
    code_time(codec, &snapshot->now_ms);
    code_time(codec, &snapshot->wall_ms);
    code_bool(codec, &health->is_settled);
    code_bool(codec, &health->is_demo);
    CODE(codec, health->hook_failures);
    for (size_t i = 0; i < HEALTH_PROBLEMS; i++) {
        code_problem(codec, (struct problem *)((char *)health + health_topics[i].offset));
    }
    code_model(codec, tables, &snapshot->model);

    alarms->count = code_count(codec, alarms->count, MAX_ALARMS, LEAST_SIZE);
    if (codec->is_reading) {
        alarms->items = mem_reserve(NULL, &alarms->capacity, alarms->count, sizeof *alarms->items);
    }
    for (size_t i = 0; i < alarms->count; i++) {
        code_alarm(codec, &snapshot->model, &alarms->items[i]);
    }
}
