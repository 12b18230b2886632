/* A [device] section, by itself. */

#include "config/draft.h"
#include "config/keys.h"
#include "ini/bind.h"
#include "ini/value.h"
#include "ini/word.h"
#include "util/mem.h"
#include "util/text.h"

enum {
    /* By default, data outlives this many intervals and one time-out. */
    STALE_INTERVALS = 3,
    REASON_SIZE = 160
};

static void require(struct draft *draft, const struct device_draft *stated, const char *key)
{
    if (ini_find(stated->section, key) == NULL) {
        ini_error(draft->messages, stated->section->line, "device %s needs \"%s\" (%s)",
                  stated->device.id, key, ini_find_key(device_keys, key)->help);
    }
}

static bool choose_site(struct draft *draft, struct device_draft *stated)
{
    const struct config *config = draft->config;
    if (section_spoils(stated->section, "site")) {
        return false;
    }
    if (stated->site[0] == '\0') {
        if (config->site_count > 1) {
            require(draft, stated, "site");
        }
        return config->site_count == 1;
    }
    struct nearest nearest = {.typed = stated->site};
    for (uint16_t i = 0; i < config->site_count; i++) {
        if (word_equal(config->sites[i].id, stated->site)) {
            stated->device.site = i;
            return true;
        }
        nearest_offer(&nearest, config->sites[i].id);
    }
    char hint[REASON_SIZE] = "add that section, or remove this line";
    if (draft->site_sections[0] != NULL) {
        text_format(hint, sizeof hint, "the nearest is \"%s\"", nearest.word);
    }
    ini_error(draft->messages, ini_line(stated->section, "site"), "site: there is no [site %s]; %s",
              stated->site, hint);
    return false;
}

static void settle_stale_after(struct draft *draft, struct device_draft *stated)
{
    const struct ini_section *section = stated->section;
    struct device_settings *settings = &stated->device.settings;
    if (!section_gives(section, "stale_after")) {
        settings->stale_after_ms =
            MAX(settings->stale_after_ms,
                STALE_INTERVALS * settings->interval_ms + settings->timeout_ms);
    } else if (!section_spoils(section, "interval") &&
               settings->stale_after_ms <= settings->interval_ms) {
        char interval[32];
        ini_error(draft->messages, ini_line(section, "stale_after"),
                  "stale_after: it must be longer than the interval of %s, or the data goes stale "
                  "between polls",
                  ini_format_duration(interval, sizeof interval, settings->interval_ms));
    }
}

static void settle_link(struct draft *draft, struct device_draft *stated)
{
    const struct driver *driver = stated->device.driver;
    struct link_spec *link = &stated->link;
    if (!section_gives(stated->section, "serial")) {
        link->serial = driver->default_serial;
    }
    if (link->transport == TRANSPORT_SERIAL) {
        draft_anchor_path(draft, stated->section, "connect", link->target, sizeof link->target);
    } else if (link->transport == TRANSPORT_TCP) {
        static const char reason[] = "tcp:// has no serial bus; a serial server takes rtu+tcp://";
        draft_ignore(draft, stated->section, "serial", reason);
        draft_ignore(draft, stated->section, "echo", reason);
        link->echo = false;
        if (link->port == 0) {
            link->port = driver->default_port;
        }
    }
}

static void read_strings(struct draft *draft, struct device_draft *stated)
{
    struct device_config *device = &stated->device;
    const struct driver *driver = device->driver;
    const struct extent extent = driver_extent(driver, &device->settings);
    if (driver->max_strings > 1) {
        struct key keys[] = {*ini_find_key(part_keys, "strings"), {0}};
        keys[0].max = extent.strings;
        ini_read(draft->ini, stated->section, keys, &device->settings);
    } else {
        char reason[REASON_SIZE];
        draft_ignore(draft, stated->section, "strings",
                     text_format(reason, sizeof reason, "a %s is one string", driver->name));
    }
    const uint32_t top = number_set_top(&device->settings.strings);
    device->string_count = top > 0 ? (uint16_t)top : driver->max_strings;
    device->ups_count = extent.ups;
}

static void read_names(struct draft *draft, struct device_draft *stated)
{
    struct device_config *device = &stated->device;
    const struct extent extent = driver_extent(device->driver, &device->settings);
    device->ups_names = mem_new(extent.ups, sizeof *device->ups_names);
    for (uint32_t index = 1; index <= extent.ups; index++) {
        text_format(device->ups_names[index - 1], NAME_SIZE, index == 1 ? "%s" : "%s UPS %u",
                    device->name, index);
    }
    device->string_names = mem_new(extent.strings, sizeof *device->string_names);
    for (uint32_t index = 1; index <= extent.strings; index++) {
        text_format(device->string_names[index - 1], NAME_SIZE, "S%u", index);
    }
    if (extent.strings == 1) {
        text_copy(device->string_names[0], NAME_SIZE, device->name);
    }
    ini_read_numbered(draft->ini, stated->section, ini_find_key(part_keys, "ups_name.N"),
                      device->ups_names, extent.ups);
    ini_read_numbered(draft->ini, stated->section, ini_find_key(part_keys, "string_name.N"),
                      device->string_names, extent.strings);

    for (uint32_t index = 1; index <= extent.strings; index++) {
        char key[ID_SIZE];
        if (!config_polls_string(device, index)) {
            draft_ignore(draft, stated->section,
                         text_format(key, sizeof key, "string_name.%u", index),
                         "`strings` leaves that string out");
        }
    }
}

/* False if one is wrong. */
static bool read_options(struct draft *draft, struct device_draft *stated)
{
    const struct driver *driver = stated->device.driver;
    struct device_settings *settings = &stated->device.settings;
    settings->options = mem_new(1, driver->options_size);
    ini_set_defaults(driver->keys, settings->options);
    return ini_read(draft->ini, stated->section, driver->keys, settings->options);
}

static void check_options(struct draft *draft, const struct device_draft *stated, bool are_good)
{
    const struct driver *driver = stated->device.driver;
    const struct device_settings *settings = &stated->device.settings;
    const char *key = "driver";
    struct problem problem = {0};
    if (are_good && driver->check != NULL && !driver->check(settings, &key, &problem)) {
        ini_problem(draft->messages, ini_line(stated->section, key), key, &problem);
    }
    if (driver->is_gateway) {
        char reason[REASON_SIZE];
        text_format(reason, sizeof reason, "a %s answers on its own fixed units", driver->name);
        draft_ignore(draft, stated->section, "unit", reason);
    }
}

/* Writes the drivers that have `key`; empty if none has. */
static void list_owners(const char *key, char *out, size_t size)
{
    out[0] = '\0';
    for (size_t i = 0; drivers[i] != NULL; i++) {
        if (ini_find_key(drivers[i]->keys, key) != NULL) {
            text_append(out, size, "%s%s", out[0] != '\0' ? ", " : "", drivers[i]->name);
        }
    }
}

static void refuse_other_keys(struct draft *draft, const struct device_draft *stated)
{
    const struct driver *driver = stated->device.driver;
    for (size_t i = 0; i < stated->section->entry_count; i++) {
        struct ini_entry *entry = &stated->section->entries[i];
        char owners[REASON_SIZE];
        list_owners(entry->key, owners, sizeof owners);
        if (driver == NULL) {
            /* Until the driver is right, there is no telling whether these are. */
            entry->is_known |= owners[0] != '\0' || ini_find_key(part_keys, entry->key) != NULL;
        } else if (!entry->is_known && owners[0] != '\0') {
            char reason[2 * REASON_SIZE];
            text_format(reason, sizeof reason, "it is a setting of %s, not of %s", owners,
                        driver->name);
            draft_ignore(draft, stated->section, entry->key, reason);
        }
    }
    const struct key *const tables[] = {device_keys, part_keys,
                                        driver != NULL ? driver->keys : NULL, NULL};
    draft_refuse_unknown_keys(draft, stated->section, tables);
}

void draft_add_device(struct draft *draft, const struct ini_section *section)
{
    struct device_draft *stated = &draft->devices[draft->device_count++];
    struct device_config *device = &stated->device;
    stated->section = section;
    draft_take_id(draft, section, "device", device->id);
    text_copy(device->name, sizeof device->name, device->id);
    ini_set_defaults(device_keys, stated);
    ini_read(draft->ini, section, device_keys, stated);
    draft_choose_limits(draft, stated);
    require(draft, stated, "driver");
    require(draft, stated, "connect");
    settle_stale_after(draft, stated);
    const bool has_site = choose_site(draft, stated);

    if (device->driver != NULL) {
        const bool are_options_good = read_options(draft, stated);
        read_strings(draft, stated);
        read_names(draft, stated);
        check_options(draft, stated, are_options_good);
        if (section_gives(section, "connect")) {
            settle_link(draft, stated);
        }
        const bool has_strings = !section_spoils(section, "strings");
        stated->can_link = has_strings && section_gives(section, "connect") &&
                           !section_spoils(section, "unit") && !section_spoils(section, "serial");
        stated->can_number = has_strings && has_site && !section_spoils(section, "serve_ups") &&
                             !section_spoils(section, "serve_string");
    }
    refuse_other_keys(draft, stated);
}
