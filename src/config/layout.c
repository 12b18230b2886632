#include "config/layout.h"

#include <string.h>

#include "ini/value.h"
#include "util/text.h"

static void describe_link(const struct config *config, const struct device_config *device,
                          char out[ADDRESS_SIZE])
{
    const struct link_spec *link = &config->links[device->link];
    link_spec_format(link, out);
    if (link->transport == TRANSPORT_SERIAL) {
        char serial[SERIAL_TEXT_SIZE];
        text_append(out, ADDRESS_SIZE, " %s", serial_format(&link->serial, serial));
    }
    if (!device->driver->is_gateway) {
        text_append(out, ADDRESS_SIZE, ", unit %d", device->settings.unit);
    }
}

static void add_device(const struct config *config, const struct device_config *source,
                       struct model *model)
{
    struct device *device = model_add_device(model, source->first_ups, source->ups_count,
                                             source->first_string, source->string_count);
    text_copy(device->id, sizeof device->id, source->id);
    text_copy(device->name, sizeof device->name, source->name);
    text_copy(device->driver, sizeof device->driver, source->driver->name);
    describe_link(config, source, device->address);
    device->site = source->site;
    device->is_gateway = source->driver->is_gateway;
    device->stale_after_ms = source->settings.stale_after_ms;
    device->started_ms = clock_now_ms();
    for (uint16_t i = 0; i < device->ups_count; i++) {
        text_copy(device->ups[i].name, NAME_SIZE, source->ups_names[i]);
    }
    for (uint16_t i = 0; i < device->string_count; i++) {
        struct string *string = &device->strings[i];
        text_copy(string->name, NAME_SIZE, source->string_names[i]);
        string->ups_index = device->is_gateway ? 0 : 1;
        if (source->driver->max_strings == 1) {
            string->presence = PRESENCE_PRESENT;
        } else if (!config_polls_string(source, string->index)) {
            string->presence = PRESENCE_ABSENT;
        }
    }
}

void config_make_model(const struct config *config, struct model *model)
{
    for (uint16_t i = 0; i < config->site_count; i++) {
        struct site *site = model_add_site(model);
        text_copy(site->id, sizeof site->id, config->sites[i].id);
        text_copy(site->name, sizeof site->name, config->sites[i].name);
        text_copy(site->serving.address, sizeof site->serving.address,
                  config->sites[i].listen.text);
    }
    for (uint16_t i = 0; i < config->device_count; i++) {
        add_device(config, &config->devices[i], model);
    }
}

static void print_title(FILE *out, const char *kind, const char *id, const char *name)
{
    fprintf(out, strcmp(id, name) == 0 ? "%s %s" : "%s %s \"%s\"", kind, id, name);
}

static void print_row(FILE *out, const char *noun, const struct number_set *indexes,
                      uint32_t first_number, uint32_t unit_base)
{
    const uint32_t shifts[] = {0, first_number - 1, unit_base + first_number - 1};
    char columns[COUNT_OF(shifts)][4 * SITE_MAX_STRINGS];
    for (size_t i = 0; i < COUNT_OF(shifts); i++) {
        struct number_set shifted = {0};
        for (uint32_t index = 1; index <= NUMBER_SET_MAX; index++) {
            if (number_set_has(indexes, index)) {
                number_set_add(&shifted, index + shifts[i]);
            }
        }
        number_set_format(&shifted, columns[i], sizeof columns[i]);
    }
    fprintf(out, "    %-8s %-14s  %-14s  %s\n", noun, columns[0], columns[1], columns[2]);
}

static void print_device(const struct config *config, const struct device_config *device, FILE *out)
{
    char link[ADDRESS_SIZE];
    describe_link(config, device, link);
    print_title(out, "\n  Device", device->id, device->name);
    fprintf(out, ": %s on %s%s\n", device->driver->name, link,
            config->links[device->link].echo ? ", with echo" : "");

    struct number_set ups = {0};
    for (uint32_t index = 1; index <= device->ups_count; index++) {
        number_set_add(&ups, index);
    }
    struct number_set strings = {0};
    for (uint32_t index = 1; index <= device->string_count; index++) {
        if (config_polls_string(device, index)) {
            number_set_add(&strings, index);
        }
    }
    fprintf(out, "    %-8s %-14s  %-14s  %s\n", "", "on the device", "served as", "Modbus unit");
    print_row(out, "UPS", &ups, device->first_ups, 0);
    print_row(out, "strings", &strings, device->first_string, STRING_UNIT_BASE);
    fprintf(out, "    %-8s %s\n", "limits",
            device->limits != NULL ? device->limits->name : "none: the device's own alarms alone");
}

static void print_amount(FILE *out, const struct measure *measure, int32_t amount)
{
    char text[METRIC_TEXT_SIZE] = "off";
    if (amount != LEVEL_OFF) {
        metric_number(&measure->metric, amount, text);
    }
    fprintf(out, " %9s", text);
}

static void print_limits(const struct limits *limits, FILE *out)
{
    const char *preset = preset_names[limits->preset];
    fprintf(out, "\nLimits %s", limits->name);
    if (limits->preset != PRESET_NONE && strcmp(preset, limits->name) != 0) {
        fprintf(out, ", from %s", preset);
    }
    fprintf(out, "\n    %-16s %7s %9s %9s %9s\n", "", "delay", "warning", "critical", "deadband");
    for (enum check check = 0; check < CHECKS; check++) {
        const struct limit *limit = &limits->of[check];
        const struct measure *measure = check_types[check].measure;
        if (limit_first_level(limit) != LEVEL_OFF) {
            char delay[METRIC_TEXT_SIZE];
            fprintf(out, "    %-16s %7s", check_types[check].name,
                    ini_format_duration(delay, sizeof delay, limit->delay_ms));
            print_amount(out, measure, limit->levels[LEVEL_WARNING]);
            print_amount(out, measure, limit->levels[LEVEL_CRITICAL]);
            print_amount(out, measure, limit->deadband);
            fprintf(out, " %s\n", measure->metric.unit);
        }
    }
}

static bool is_first_with_its_limits(const struct config *config, uint16_t position)
{
    const struct limits *limits = config->devices[position].limits;
    for (uint16_t i = 0; i < position && limits != NULL; i++) {
        const struct limits *other = config->devices[i].limits;
        if (other != NULL && strcmp(other->name, limits->name) == 0) {
            return false;
        }
    }
    return limits != NULL;
}

void config_print_numbering(const struct config *config, FILE *out)
{
    for (uint16_t i = 0; i < config->site_count; i++) {
        const struct site_config *site = &config->sites[i];
        print_title(out, i > 0 ? "\nSite" : "Site", site->id, site->name);
        if (site->listen.length > 0) {
            fprintf(out, ": serves Modbus TCP on %s\n", site->listen.text);
        } else {
            fputs(": not served, as `listen` is off\n", out);
        }
        for (uint16_t j = 0; j < config->device_count; j++) {
            if (config->devices[j].site == i) {
                print_device(config, &config->devices[j], out);
            }
        }
    }
    for (uint16_t i = 0; i < config->device_count; i++) {
        if (is_first_with_its_limits(config, i)) {
            print_limits(config->devices[i].limits, out);
        }
    }
}
