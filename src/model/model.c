#include "model/model.h"

#include <stdlib.h>

#include "ini/word.h"
#include "util/mem.h"
#include "util/number.h"

struct site *model_add_site(struct model *model)
{
    model->sites =
        mem_resize(model->sites, model->site_count, model->site_count + 1U, sizeof *model->sites);
    return &model->sites[model->site_count++];
}

struct device *model_add_device(struct model *model, uint16_t first_ups, uint16_t ups_count,
                                uint16_t first_string, uint16_t string_count)
{
    model->devices = mem_resize(model->devices, model->device_count, model->device_count + 1U,
                                sizeof *model->devices);
    struct device *device = &model->devices[model->device_count++];
    device->ups = mem_new(ups_count, sizeof *device->ups);
    device->ups_count = ups_count;
    for (uint16_t i = 0; i < ups_count; i++) {
        device->ups[i].index = (uint16_t)(i + 1);
        device->ups[i].number = (uint16_t)(first_ups + i);
        reading_reset(&device->ups[i].reading);
    }
    device->strings = mem_new(string_count, sizeof *device->strings);
    device->string_count = string_count;
    for (uint16_t i = 0; i < string_count; i++) {
        device->strings[i].index = (uint16_t)(i + 1);
        device->strings[i].number = (uint16_t)(first_string + i);
        reading_reset(&device->strings[i].reading);
    }
    return device;
}

static void copy_ups(struct ups *copy, const struct ups *source)
{
    struct ups result = *source;
    result.reading = copy->reading;
    reading_copy(&result.reading, &source->reading);
    *copy = result;
}

static void copy_string(struct string *copy, const struct string *source)
{
    struct string result = *source;
    result.reading = copy->reading;
    reading_copy(&result.reading, &source->reading);
    result.cells = mem_assign(copy->cells, source->cells, source->cell_count, sizeof *copy->cells);
    result.sensors =
        mem_assign(copy->sensors, source->sensors, source->sensor_count, sizeof *copy->sensors);
    result.baselines = mem_assign(copy->baselines, source->baselines, source->baseline_count,
                                  sizeof *copy->baselines);
    *copy = result;
}

/* `copy` has the same number of UPS and strings. */
static void copy_device(struct device *copy, const struct device *source)
{
    struct device result = *source;
    result.ups = copy->ups;
    result.strings = copy->strings;
    result.contact.details = copy->contact.details;
    details_copy(&result.contact.details, &source->contact.details);
    for (uint16_t i = 0; i < source->ups_count; i++) {
        copy_ups(&result.ups[i], &source->ups[i]);
    }
    for (uint16_t i = 0; i < source->string_count; i++) {
        copy_string(&result.strings[i], &source->strings[i]);
    }
    *copy = result;
}

static bool same_shape(const struct model *a, const struct model *b)
{
    bool same = a->device_count == b->device_count;
    for (uint16_t i = 0; same && i < a->device_count; i++) {
        same = a->devices[i].ups_count == b->devices[i].ups_count &&
               a->devices[i].string_count == b->devices[i].string_count;
    }
    return same;
}

void model_copy(struct model *copy, const struct model *source)
{
    if (!same_shape(copy, source)) {
        model_free(copy);
        for (uint16_t i = 0; i < source->device_count; i++) {
            model_add_device(copy, 1, source->devices[i].ups_count, 1,
                             source->devices[i].string_count);
        }
    }
    copy->sites = mem_assign(copy->sites, source->sites, source->site_count, sizeof *copy->sites);
    copy->site_count = source->site_count;
    for (uint16_t i = 0; i < copy->device_count; i++) {
        copy_device(&copy->devices[i], &source->devices[i]);
    }
}

static void free_device(struct device *device)
{
    for (uint16_t i = 0; i < device->ups_count; i++) {
        reading_free(&device->ups[i].reading);
    }
    for (uint16_t i = 0; i < device->string_count; i++) {
        reading_free(&device->strings[i].reading);
        free(device->strings[i].cells);
        free(device->strings[i].sensors);
        free(device->strings[i].baselines);
    }
    details_free(&device->contact.details);
    free(device->ups);
    free(device->strings);
}

void model_free(struct model *model)
{
    for (uint16_t i = 0; i < model->device_count; i++) {
        free_device(&model->devices[i]);
    }
    free(model->devices);
    free(model->sites);
    model->devices = NULL;
    model->sites = NULL;
    model->device_count = model->site_count = 0;
}

const struct device *model_find_device(const struct model *model, const char *id)
{
    for (uint16_t i = 0; i < model->device_count; i++) {
        if (word_equal(model->devices[i].id, id)) {
            return &model->devices[i];
        }
    }
    return NULL;
}

const struct device *model_string_owner(const struct model *model, uint16_t site, uint16_t number)
{
    for (uint16_t i = 0; i < model->device_count; i++) {
        const struct device *device = &model->devices[i];
        const uint16_t first = device->strings[0].number;
        if (device->site == site && number >= first && number - first < device->string_count) {
            return device;
        }
    }
    return NULL;
}

uint16_t string_ups_number(const struct device *device, const struct string *string)
{
    return string->ups_index == 0 ? 0 : device->ups[string->ups_index - 1].number;
}

struct cell cell_blank(void)
{
    struct cell cell = {.native_status = VALUE_MISSING, .module = NO_MODULE};
    values_clear(cell.values, CELL_METRICS);
    return cell;
}

void string_resize(struct string *string, uint16_t cell_count, uint16_t sensor_count)
{
    string->cells = mem_resize(string->cells, string->cell_count, cell_count, sizeof(struct cell));
    for (uint16_t i = string->cell_count; i < cell_count; i++) {
        string->cells[i] = cell_blank();
    }
    string->cell_count = cell_count;

    string->sensors =
        mem_resize(string->sensors, string->sensor_count, sensor_count, sizeof(struct sensor));
    for (uint16_t i = string->sensor_count; i < sensor_count; i++) {
        string->sensors[i] = (struct sensor){.temperature_dc = VALUE_MISSING, .module = NO_MODULE};
    }
    string->sensor_count = sensor_count;
}

uint16_t string_fitted_cells(const struct string *string)
{
    uint16_t count = 0;
    for (uint16_t i = 0; i < string->cell_count; i++) {
        if (string->cells[i].presence != PRESENCE_ABSENT) {
            count++;
        }
    }
    return count;
}

bool string_has_quorum(const struct string *string, size_t count)
{
    return count >= 3 && 2 * count > string_fitted_cells(string);
}

const struct baseline *string_baseline(const struct string *string, uint16_t number)
{
    return number <= string->baseline_count && string->baselines[number - 1].resistance_uohm > 0
               ? &string->baselines[number - 1]
               : NULL;
}

void string_set_baseline(struct string *string, uint16_t number, struct baseline baseline)
{
    if (number > string->baseline_count) {
        string->baselines =
            mem_resize(string->baselines, string->baseline_count, number, sizeof baseline);
        string->baseline_count = number;
    }
    string->baselines[number - 1] = baseline;
    if (number <= string->cell_count) {
        string_update_rise(string, number);
    }
}

void string_update_rise(struct string *string, uint16_t number)
{
    const struct baseline *baseline = string_baseline(string, number);
    int32_t *values = string->cells[number - 1].values;
    /* A monitor that has not measured a resistance yet gives 0. */
    const int64_t resistance_uohm = values[CELL_RESISTANCE_UOHM];
    values[CELL_RISE_PERMILLE] =
        baseline == NULL || resistance_uohm <= 0
            ? VALUE_MISSING
            : value_narrow(number_divide(1000 * (resistance_uohm - baseline->resistance_uohm),
                                         baseline->resistance_uohm));
}
