#include "probe/route.h"

#include <stdlib.h>

#include "util/mem.h"
#include "util/wire.h"

static const struct serial_settings common_settings[] = {
    {9600, 8, 'N', 1},  {115200, 8, 'N', 1}, {19200, 8, 'N', 1}, {38400, 8, 'N', 1},
    {57600, 8, 'N', 1}, {4800, 8, 'N', 1},   {9600, 8, 'E', 1},  {19200, 8, 'E', 1},
};

static void add_spec(struct route *route, struct link_spec spec)
{
    for (size_t i = 0; i < route->spec_count; i++) {
        if (route->specs[i].port == spec.port && spec.transport != TRANSPORT_SERIAL) {
            return;
        }
    }
    if (route->spec_count < ROUTE_MAX_SPECS) {
        route->specs[route->spec_count++] = spec;
    }
}

static void list_specs(const struct link_spec *given, struct route *route)
{
    struct link_spec spec = *given;
    const size_t settings = given->serial.baud == 0 ? COUNT_OF(common_settings) : 1;
    for (size_t i = 0; i < settings; i++) {
        spec.serial = given->serial.baud == 0 ? common_settings[i] : given->serial;
        if (spec.transport == TRANSPORT_SERIAL || given->port != 0) {
            add_spec(route, spec);
            continue;
        }
        for (const struct driver *const *driver = drivers; *driver != NULL; driver++) {
            spec.port = (*driver)->default_port;
            add_spec(route, spec);
        }
    }
}

static void add_leg(struct route *route, struct leg leg)
{
    route->legs =
        mem_resize(route->legs, route->leg_count, route->leg_count + 1, sizeof *route->legs);
    route->legs[route->leg_count++] = leg;
}

static bool is_usual(const struct route *route, size_t at, const struct driver *driver)
{
    const struct link_spec *spec = &route->specs[at];
    if (spec->transport != TRANSPORT_SERIAL) {
        return true;
    }
    return !driver->is_gateway &&
           (route->spec_count == 1 || (spec->serial.baud == driver->default_serial.baud &&
                                       spec->serial.parity == driver->default_serial.parity));
}

/* Each family's first unit, or the one that was asked for, at every setting. */
static void add_first_units(const struct probe_options *options, struct route *route)
{
    for (size_t at = 0; at < route->spec_count; at++) {
        for (const struct driver *const *driver = drivers; *driver != NULL; driver++) {
            const uint8_t unit = options->unit != 0 ? options->unit : (*driver)->usual_units[0];
            if (route->specs[at].transport != TRANSPORT_SERIAL || !(*driver)->is_gateway) {
                add_leg(route, (struct leg){at, unit, unit, *driver, true});
            }
        }
    }
}

static void add_usual_units(struct route *route, bool of_gateways)
{
    for (size_t at = 0; at < route->spec_count; at++) {
        for (const struct driver *const *driver = drivers; *driver != NULL; driver++) {
            if ((*driver)->is_gateway == of_gateways && is_usual(route, at, *driver)) {
                add_leg(route, (struct leg){at, (*driver)->usual_units[0],
                                            (*driver)->usual_units[1], *driver, false});
            }
        }
    }
}

void route_make(const struct probe_options *options, struct route *route)
{
    *route = (struct route){0};
    list_specs(&options->spec, route);
    add_first_units(options, route);
    if (options->unit != 0) {
        return;
    }
    add_usual_units(route, true);
    add_usual_units(route, false);
    const bool has_few_specs = options->is_thorough || options->spec.transport != TRANSPORT_SERIAL;
    for (size_t at = 0; at < (has_few_specs ? route->spec_count : 1); at++) {
        add_leg(route, (struct leg){at, 1, WIRE_MAX_UNIT, drivers[0], false});
    }
}

void route_free(struct route *route)
{
    free(route->legs);
}
