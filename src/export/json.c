#include "export/export.h"

#include <jansson.h>
#include <stdlib.h>

#include "export/survey.h"
#include "model/fresh.h"
#include "util/mem.h"

enum {
    JSON_FORMAT_VERSION = 1,
    /* What a double holds exactly, so that 531.2 does not come out as 531.20000000000005. */
    JSON_DIGITS = 15
};

/* jansson refuses text that is not UTF-8, which a device may send. */
static json_t *from_text(const char *text)
{
    json_t *json = json_string(text);
    if (json == NULL) {
        char *ascii = mem_strdup(text);
        for (char *at = ascii; *at != '\0'; at++) {
            if ((uint8_t)*at >= 0x80) {
                *at = '?';
            }
        }
        json = json_string(ascii);
        free(ascii);
    }
    return json;
}

static json_t *text_or_null(const char *text)
{
    return text != NULL && text[0] != '\0' ? from_text(text) : json_null();
}

static json_t *number_or_null(uint16_t number)
{
    return number != 0 ? json_integer(number) : json_null();
}

static json_t *from_fraction(int64_t number, uint8_t scale)
{
    return json_real((double)number / (double)number_power10(scale));
}

static json_t *from_metric(const struct metric *metric, int32_t value)
{
    if (value == VALUE_MISSING) {
        return json_null();
    }
    const int64_t one = number_power10(metric->scale);
    return metric->decimals == 0 && value % one == 0 ? json_integer(value / one)
                                                     : from_fraction(value, metric->scale);
}

static json_t *from_wall_time(int64_t wall_ms)
{
    char iso[CLOCK_ISO_SIZE];
    return json_string(clock_iso(wall_ms, iso));
}

static json_t *from_monotonic_time(const struct snapshot *snapshot, int64_t then_ms)
{
    return then_ms == NEVER ? json_null()
                            : from_wall_time(snapshot->wall_ms - (snapshot->now_ms - then_ms));
}

static json_t *from_age(const struct snapshot *snapshot, int64_t read_ms)
{
    return from_metric(&survey_age, survey_age_ds(snapshot, read_ms));
}

static void add_details(json_t *object, const struct details *details)
{
    for (size_t i = 0; i < details->count; i++) {
        const struct detail *detail = &details->items[i];
        json_t *value = detail->type == DETAIL_MISSING ? json_null()
                        : detail->type == DETAIL_TEXT  ? from_text(detail->text)
                        : detail->decimals == 0        ? json_integer(detail->number)
                                                : from_fraction(detail->number, detail->decimals);
        json_object_set_new(object, detail->key, value);
    }
}

/* The first `common` metrics always have their key, unless few makes have them. The others go
 * into `details` where they are present. */
static void add_metrics(json_t *object, json_t *details, const struct metric *metrics,
                        const int32_t *values, size_t count, size_t common)
{
    for (size_t i = 0; i < count; i++) {
        const bool is_common = i < common && !metrics[i].is_detail;
        if (is_common || values[i] != VALUE_MISSING) {
            json_object_set_new(is_common ? object : details, metrics[i].key,
                                from_metric(&metrics[i], values[i]));
        }
    }
}

/* The set bits that are states. The other set bits are alarms, and are listed as such. */
static json_t *from_state_bits(const struct reading *reading)
{
    json_t *codes = json_array();
    for (size_t slot = 0; reading != NULL && slot < READING_WORDS; slot++) {
        const struct flag_word *word = &reading->words[slot];
        for (uint8_t bit = 0; word->table != NULL && bit < word->table->width; bit++) {
            struct flag_name name;
            if (flag_is_set(word->bits, bit) && flag_describe(word->table, bit, &name) &&
                name.severity == SEVERITY_NONE) {
                json_array_append_new(codes, json_string(name.code));
            }
        }
    }
    return codes;
}

static json_t *from_device(const struct snapshot *snapshot, const struct device *device)
{
    const struct contact *contact = &device->contact;
    json_t *details = json_object();
    add_details(details, &contact->details);
    json_object_set_new(details, "last_error", text_or_null(contact->last_problem.what));
    json_object_set_new(details, "last_error_advice", text_or_null(contact->last_problem.advice));
    json_object_set_new(details, "last_error_time",
                        from_monotonic_time(snapshot, contact->last_problem_ms));

    char trouble[SURVEY_TROUBLE_SIZE];
    json_t *json = json_object();
    json_object_set_new(json, "id", from_text(device->id));
    json_object_set_new(json, "name", from_text(device->name));
    json_object_set_new(json, "site", from_text(snapshot->model.sites[device->site].id));
    json_object_set_new(json, "driver", from_text(device->driver));
    json_object_set_new(json, "address", from_text(device->address));
    json_object_set_new(json, "online", json_boolean(device_is_online(device, snapshot->now_ms)));
    json_object_set_new(json, "error",
                        text_or_null(survey_trouble(device, snapshot->now_ms, trouble)));
    json_object_set_new(json, "details", details);
    return json;
}

static json_t *from_ups(const struct snapshot *snapshot, const struct ups_view *ups)
{
    json_t *json = json_object();
    json_t *details = json_object();
    json_object_set_new(json, "site", from_text(snapshot->model.sites[ups->site].id));
    json_object_set_new(json, "number", json_integer(ups->number));
    json_object_set_new(json, "name", from_text(ups->name));
    json_object_set_new(json, "fresh", json_boolean(ups->is_fresh));
    json_object_set_new(json, "age_s", from_age(snapshot, ups->read_ms));
    json_object_set_new(json, "state", json_string(state_name(ups->state)));
    json_object_set_new(json, "state_since", from_monotonic_time(snapshot, ups->state_since_ms));
    json_object_set_new(json, "flags", from_state_bits(ups->reported));
    add_metrics(json, details, battery_metrics, ups->values, BATTERY_METRICS,
                BATTERY_SOC_PERMILLE + 1);
    if (ups->reported != NULL) {
        add_details(details, &ups->reported->details);
    }
    json_object_set_new(json, "details", details);
    return json;
}

static json_t *from_sensors(const struct snapshot *snapshot, const struct device *device,
                            const struct string *string)
{
    const bool string_is_fresh = reading_is_fresh(device, &string->reading, snapshot->now_ms);
    json_t *json = json_array();
    for (uint16_t i = 0; i < string->sensor_count; i++) {
        const struct sensor *sensor = &string->sensors[i];
        /* A sensor has no `fresh` of its own to warn of an old value. */
        const bool is_shown =
            !string_is_fresh || cell_is_fresh(device, string, sensor->read_ms, snapshot->now_ms);
        if (sensor->presence != PRESENCE_ABSENT) {
            json_array_append_new(json,
                                  from_metric(&cell_metrics[CELL_TEMPERATURE_DC],
                                              is_shown ? sensor->temperature_dc : VALUE_MISSING));
        }
    }
    return json;
}

static json_t *from_cell(const struct snapshot *snapshot, const struct device *device,
                         const struct string *string, uint16_t number)
{
    const struct cell *cell = &string->cells[number - 1];
    const bool is_fresh = cell_is_fresh(device, string, cell->read_ms, snapshot->now_ms);
    json_t *json = json_object();
    json_t *details = json_object();
    json_object_set_new(json, "number", json_integer(number));
    json_object_set_new(json, "fresh", json_boolean(is_fresh));
    if (!is_fresh) {
        json_object_set_new(json, "age_s", from_age(snapshot, cell->read_ms));
    }
    add_metrics(json, details, cell_metrics, cell->values, CELL_METRICS, CELL_METRICS);
    if (cell->module != NO_MODULE) {
        json_object_set_new(details, "module", json_integer(cell->module));
    }
    if (json_object_size(details) > 0) {
        json_object_set(json, "details", details);
    }
    json_decref(details);
    return json;
}

static json_t *from_string(const struct snapshot *snapshot, const struct device *device,
                           const struct string *string)
{
    const struct reading *reading = &string->reading;
    json_t *json = json_object();
    json_t *details = json_object();
    json_t *cells = json_array();
    json_object_set_new(json, "site", from_text(snapshot->model.sites[device->site].id));
    json_object_set_new(json, "number", json_integer(string->number));
    json_object_set_new(json, "ups", number_or_null(string_ups_number(device, string)));
    json_object_set_new(json, "device", from_text(device->id));
    json_object_set_new(json, "index", json_integer(string->index));
    json_object_set_new(json, "name", from_text(string->name));
    json_object_set_new(json, "fresh",
                        json_boolean(reading_is_fresh(device, reading, snapshot->now_ms)));
    json_object_set_new(json, "age_s", from_age(snapshot, reading->read_ms));
    json_object_set_new(json, "state", json_string(state_name(reading->state)));
    json_object_set_new(json, "state_since",
                        from_monotonic_time(snapshot, reading->state_since_ms));
    json_object_set_new(json, "flags", from_state_bits(reading));
    add_metrics(json, details, battery_metrics, reading->values, BATTERY_METRICS, BATTERY_METRICS);
    json_object_set_new(json, "temperatures_c", from_sensors(snapshot, device, string));
    add_details(details, &reading->details);
    json_object_set_new(json, "details", details);
    for (uint16_t number = 1; number <= string->cell_count; number++) {
        if (string->cells[number - 1].presence != PRESENCE_ABSENT) {
            json_array_append_new(cells, from_cell(snapshot, device, string, number));
        }
    }
    json_object_set_new(json, "cells", cells);
    return json;
}

static json_t *from_shelf(const struct snapshot *snapshot, const struct shelf *shelf)
{
    return json_pack("{so so so}", "until", from_monotonic_time(snapshot, shelf->until_ms), "user",
                     from_text(shelf->user), "reason", from_text(shelf->reason));
}

static json_t *from_alarm(const struct snapshot *snapshot, const struct alarm *alarm)
{
    const struct model *model = &snapshot->model;
    const struct place place = alarm->place;
    const struct device *device = &model->devices[place.device];
    const struct flag_name *name = &alarm->condition.name;
    const uint16_t ups =
        place.string != 0 ? device->strings[place.string - 1].ups_index : place.ups;
    char id[ALARM_ID_SIZE];
    json_t *json = json_object();
    json_object_set_new(json, "id", from_text(alarm_id(model, alarm, id)));
    json_object_set_new(json, "site", from_text(model->sites[device->site].id));
    json_object_set_new(json, "device", from_text(device->id));
    json_object_set_new(json, "ups", number_or_null(ups != 0 ? device->ups[ups - 1].number : 0));
    json_object_set_new(json, "string", number_or_null(place.string));
    json_object_set_new(json, "module",
                        place.module != 0 ? json_integer(place.module - 1) : json_null());
    json_object_set_new(json, "cell", number_or_null(place.cell));
    json_object_set_new(json, "code", from_text(name->code));
    json_object_set_new(json, "text", from_text(name->text));
    json_object_set_new(json, "value", text_or_null(alarm->condition.value));
    json_object_set_new(json, "severity", json_string(severity_name(name->severity)));
    json_object_set_new(json, "active", json_boolean(alarm->is_active));
    json_object_set_new(json, "acked", json_boolean(alarm->is_acked));
    json_object_set_new(json, "since", from_wall_time(alarm->since_wall_ms));
    json_object_set_new(json, "acked_by", text_or_null(alarm->acked_by));
    json_object_set_new(json, "raises", json_integer(alarm->raises));
    json_object_set_new(json, "shelved", json_boolean(alarm_is_shelved(alarm)));
    json_object_set_new(
        json, "shelf", alarm_is_shelved(alarm) ? from_shelf(snapshot, &alarm->shelf) : json_null());
    return json;
}

static json_t *add_array(json_t *object, const char *key)
{
    json_t *array = json_array();
    json_object_set_new(object, key, array);
    return array;
}

static json_t *begin(const struct snapshot *snapshot)
{
    return json_pack("{si so sb}", "version", JSON_FORMAT_VERSION, "time",
                     from_wall_time(snapshot->wall_ms), "demo", snapshot->health.is_demo);
}

/* Adds the alarms and the engine's problems, prints it all and frees it. */
static void finish(json_t *root, const struct snapshot *snapshot, FILE *out)
{
    json_t *list = add_array(root, "alarms");
    struct alarm *alarms = survey_alarms(snapshot);
    for (size_t i = 0; i < snapshot->alarms.count; i++) {
        json_array_append_new(list, from_alarm(snapshot, &alarms[i]));
    }
    free(alarms);
    json_t *problems = json_object();
    for (size_t i = 0; i < HEALTH_PROBLEMS; i++) {
        const struct problem *problem = health_problem(&snapshot->health, i);
        if (problem_is_set(problem)) {
            json_object_set_new(problems, health_topics[i].key, from_text(problem->what));
        }
    }
    json_object_set_new(root, "problems", problems);
    json_dumpf(root, out, JSON_INDENT(2) | JSON_REAL_PRECISION(JSON_DIGITS));
    fputc('\n', out);
    json_decref(root);
}

void export_json(const struct snapshot *snapshot, FILE *out)
{
    json_t *root = begin(snapshot);
    json_t *list = add_array(root, "devices");
    for (uint16_t i = 0; i < snapshot->model.device_count; i++) {
        json_array_append_new(list, from_device(snapshot, &snapshot->model.devices[i]));
    }
    list = add_array(root, "ups");
    for (struct ups_view ups = {0}; survey_next_ups(snapshot, &ups);) {
        json_array_append_new(list, from_ups(snapshot, &ups));
    }
    list = add_array(root, "strings");
    for (struct ups_member each = {0}; survey_next_string(snapshot, &each);) {
        json_array_append_new(list, from_string(snapshot, each.device, each.string));
    }
    finish(root, snapshot, out);
}

void export_alarms_json(const struct snapshot *snapshot, FILE *out)
{
    finish(begin(snapshot), snapshot, out);
}

/* A journal may be too long to hold in memory, so the list's brackets are written here. */
void export_event_json(const struct event *event, size_t position, FILE *out)
{
    if (position == 0) {
        fprintf(out, "{\"version\": %d, \"events\": [", JSON_FORMAT_VERSION);
    }
    if (event == NULL) {
        fputs("\n]}\n", out);
        return;
    }
    json_t *json = json_pack(
        "{so ss so so so so so so so so}", "time", from_wall_time(event->wall_ms), "event",
        event_name(event->type), "id", text_or_null(event->alarm_id), "device",
        text_or_null(event->device), "place", text_or_null(event->where), "text",
        text_or_null(event->text), "severity",
        text_or_null(event->severity != SEVERITY_NONE ? severity_name(event->severity) : NULL),
        "value", text_or_null(event->value), "user", text_or_null(event->user), "note",
        text_or_null(event->note));
    fputs(position == 0 ? "\n  " : ",\n  ", out);
    json_dumpf(json, out, 0);
    json_decref(json);
}
