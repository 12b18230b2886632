/* Devices on one bus or endpoint share one link. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "config/address.h"
#include "config/draft.h"
#include "config/paths.h"
#include "util/mem.h"
#include "util/text.h"

/* Who has had a say in a link so far. */
struct sharing {
    /* The same for every spelling of the link. */
    char identity[PATH_MAX];
    const struct device_draft *first;
    const struct device_draft *serial_from;
    const struct device_draft *echo_from;
};

static void identify(const struct link_spec *link, char identity[PATH_MAX])
{
    if (link->transport == TRANSPORT_SERIAL) {
        path_resolve(link->target, identity);
        return;
    }
    char host[LINK_TARGET_SIZE];
    host_canonical(link->target, host);
    host_port_format(identity, PATH_MAX, host, link->port);
}

static bool is_symlink(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
}

static bool serial_equal(const struct serial_settings *a, const struct serial_settings *b)
{
    return a->baud == b->baud && a->data_bits == b->data_bits && a->parity == b->parity &&
           a->stop_bits == b->stop_bits;
}

static void contradict(struct draft *draft, const char *key, const struct device_draft *stated,
                       const struct device_draft *earlier, const char *advice)
{
    const struct ini_entry *mine = ini_find(stated->section, key);
    const struct ini_entry *theirs = ini_find(earlier->section, key);
    ini_error(draft->messages, mine->line,
              "%s: \"%s\" contradicts \"%s\" of device %s (line %u) on the same link; %s", key,
              mine->value, theirs->value, earlier->device.id, theirs->line, advice);
}

static void join_bus(struct draft *draft, const struct device_draft *stated, struct link_spec *link,
                     struct sharing *sharing)
{
    if (section_gives(stated->section, "serial")) {
        if (sharing->serial_from == NULL) {
            sharing->serial_from = stated;
            link->serial = stated->link.serial;
        } else if (!serial_equal(&link->serial, &stated->link.serial)) {
            contradict(draft, "serial", stated, sharing->serial_from, "a bus has one setting");
        }
    }
    if (section_gives(stated->section, "echo")) {
        if (sharing->echo_from == NULL) {
            sharing->echo_from = stated;
            link->echo = stated->link.echo;
        } else if (link->echo != stated->link.echo) {
            contradict(draft, "echo", stated, sharing->echo_from, "they have one adapter");
        }
    }
    /* A symlink follows its adapter when that is plugged in again; the real path does not. */
    if (link->transport == TRANSPORT_SERIAL && !is_symlink(link->target) &&
        is_symlink(stated->link.target)) {
        text_copy(link->target, sizeof link->target, stated->link.target);
    }
}

/* False once there are too many links. */
static bool join(struct draft *draft, struct device_draft *stated, struct sharing *sharings)
{
    struct config *config = draft->config;
    char identity[PATH_MAX];
    identify(&stated->link, identity);
    uint16_t at = 0;
    while (at < config->link_count && strcmp(sharings[at].identity, identity) != 0) {
        at++;
    }
    if (at == CONFIG_MAX_LINKS) {
        ini_error(draft->messages, ini_line(stated->section, "connect"),
                  "connect: a file holds at most %d links; run a second batterytop for the rest",
                  CONFIG_MAX_LINKS);
        return false;
    }
    if (at == config->link_count) {
        config->links[config->link_count++] = stated->link;
        text_copy(sharings[at].identity, sizeof sharings[at].identity, identity);
        sharings[at].first = stated;
    }
    stated->device.link = at;
    if (stated->link.transport != config->links[at].transport) {
        contradict(draft, "connect", stated, sharings[at].first, "an endpoint speaks one protocol");
        stated->can_link = false;
    } else if (stated->link.transport != TRANSPORT_TCP) {
        join_bus(draft, stated, &config->links[at], &sharings[at]);
    }
    return true;
}

static void reconcile_defaults(struct draft *draft, const struct device_draft *stated,
                               const struct sharing *sharing)
{
    struct link_spec *link = &draft->config->links[stated->device.link];
    if (sharing->serial_from != NULL || serial_equal(&link->serial, &stated->link.serial)) {
        return;
    }
    if (link->transport == TRANSPORT_SERIAL) {
        char mine[SERIAL_TEXT_SIZE];
        char theirs[SERIAL_TEXT_SIZE];
        ini_error(draft->messages, ini_line(stated->section, "connect"),
                  "device %s defaults to %s, but device %s (line %u) on the same port to %s; state "
                  "the bus's `serial` in one of them",
                  stated->device.id, serial_format(&stated->link.serial, mine),
                  sharing->first->device.id, sharing->first->section->line,
                  serial_format(&link->serial, theirs));
    } else if (stated->link.serial.baud < link->serial.baud) {
        /* Behind a serial server the rate only sets how long to wait, so the slowest is safe. */
        link->serial = stated->link.serial;
    }
}

static bool polls_unit(const struct device_config *device, int32_t unit)
{
    if (!device->driver->is_gateway) {
        return unit == device->settings.unit;
    }
    return unit <= device->ups_count ||
           (unit > STRING_UNIT_BASE &&
            config_polls_string(device, (uint32_t)(unit - STRING_UNIT_BASE)));
}

/* A unit that both would poll, or 0. Two sections may divide a gateway's strings between them. */
static int32_t common_unit(const struct device_config *a, const struct device_config *b)
{
    if (!a->driver->is_gateway) {
        return polls_unit(b, a->settings.unit) ? a->settings.unit : 0;
    }
    if (!b->driver->is_gateway) {
        return polls_unit(a, b->settings.unit) ? b->settings.unit : 0;
    }
    for (uint16_t index = 1; index <= a->string_count; index++) {
        if (config_polls_string(a, index) && config_polls_string(b, index)) {
            return STRING_UNIT_BASE + index;
        }
    }
    return 0;
}

static void check_units(struct draft *draft, const struct device_draft *stated)
{
    for (const struct device_draft *other = draft->devices; other < stated; other++) {
        const bool shares_link = other->can_link && other->device.link == stated->device.link;
        const int32_t unit = shares_link ? common_unit(&stated->device, &other->device) : 0;
        if (unit == 0) {
            continue;
        }
        const bool is_gateway = stated->device.driver->is_gateway;
        const bool are_gateways = is_gateway && other->device.driver->is_gateway;
        ini_error(draft->messages, ini_line(stated->section, is_gateway ? "strings" : "unit"),
                  "device %s and device %s (line %u) both poll unit %d on one link; %s",
                  stated->device.id, other->device.id, other->section->line, unit,
                  are_gateways ? "give each its own `strings`" : "each needs a `unit` of its own");
        return;
    }
}

void draft_share_links(struct draft *draft)
{
    struct sharing *sharings = mem_new(CONFIG_MAX_LINKS, sizeof *sharings);
    draft->config->links = mem_new(CONFIG_MAX_LINKS, sizeof *draft->config->links);
    bool has_room = true;
    for (uint16_t i = 0; i < draft->device_count && has_room; i++) {
        has_room = !draft->devices[i].can_link || join(draft, &draft->devices[i], sharings);
    }
    for (uint16_t i = 0; i < draft->device_count && has_room; i++) {
        const struct device_draft *stated = &draft->devices[i];
        if (stated->can_link) {
            reconcile_defaults(draft, stated, &sharings[stated->device.link]);
            check_units(draft, stated);
        }
    }
    free(sharings);
}
