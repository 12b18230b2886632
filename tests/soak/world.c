#include "soak/world.h"

#include <unistd.h>

#include "sim/port.h"
#include "soak/process.h"
#include "util/text.h"

enum {
    TIMEOUT_MS = 300,
    /* Of each kind. A sweep of the full gateway meets ten faults even at its lower rate. */
    FAULT_PERMILLE = 8,
    FULL_LINE_FAULT_PERMILLE = 1,
    FULL_STRINGS = 32,
    FULL_CELLS = 120
};

static bool is_full(const struct member *member)
{
    return member->make == MAKE_BMGW && member->site == TRANSPORT_TCP;
}

/* Healthy 2 V cells, four strings to a UPS. Each cell has a resistance of its own. */
static struct sim_device *full_gateway(uint8_t unit)
{
    struct sim_device *device = sim_device_new(&sim_bmgw, unit, FULL_STRINGS, FULL_CELLS);
    int32_t n = 0;
    for (int32_t s = 0; s < FULL_STRINGS; s++) {
        struct sim_string *string = &device->strings[s];
        string->ups = (uint16_t)(s / 4 + 1);
        string->current_ma = -71300 - 1100 * s;
        string->soc_permille = 990 - 10 * s;
        string->ambient_dc = 201 + s % 7;
        string->humidity_permille = 461 + s;
        for (int32_t c = 0; c < FULL_CELLS; c++, n++) {
            string->cells[c] = (struct sim_cell){.voltage_mv = 2255 + s % 16 + 10 * (n % 3),
                                                 .resistance_uohm = 92000 + 131 * n,
                                                 .temperature_dc = 200 + 3 * (n % 5),
                                                 .soc_pct = 100 - n % 11,
                                                 .soh_pct = 100 - n % 13,
                                                 .remaining_dh = 900 + n};
        }
    }
    return device;
}

static struct sim_device *scene_device(const struct member *member, uint32_t scene)
{
    const uint8_t unit = (uint8_t)(1 + member->make + member->site);
    struct sim_device *device =
        is_full(member) ? full_gateway(unit) : pattern_device(member->make, unit);
    /* Less than lies between two cells, so that a value still tells where it belongs. */
    const int32_t drift = (int32_t)(scene % 3);
    const bool is_discharging = (scene + member->site) % 4 == 1;
    for (uint16_t s = 0; s < device->string_count; s++) {
        struct sim_string *string = &device->strings[s];
        string->state = is_discharging ? SIM_DISCHARGING : SIM_FLOAT;
        string->state_s = 0;
        string->current_ma = is_discharging ? string->current_ma - 100 * drift : 0;
        for (uint16_t c = 0; c < string->cell_count; c++) {
            string->cells[c].voltage_mv += drift * (member->make == MAKE_FACTSTAR ? 10 : 1);
            string->cells[c].resistance_uohm += 40 * drift;
            string->cells[c].temperature_dc += drift;
        }
    }
    if (member->make <= MAKE_BMSS && scene % 2 == 1) {
        device->strings[0].cells[ALARM_CELL - 1].alarm_bits = ALARM_BIT;
    }
    device->switches.gap_exception = unit % 2 == 0 ? 2 : 0;
    device->switches.select_base = unit % 2;
    device->switches.swaps_longs = member->make <= MAKE_BMSS && unit % 2 == 1;
    return device;
}

static struct sim_bus *start_line(size_t number, enum transport transport, uint32_t seed)
{
    char folder[PATH_MAX];
    char path[PATH_MAX];
    text_format(path, sizeof path, "%s/tty%zu", getcwd(folder, sizeof folder), number);
    struct problem problem;
    struct sim_bus *bus = sim_bus_start(
        &(struct sim_bus_options){.transport = transport, .pty_path = path}, &problem);
    if (bus == NULL) {
        soak_fail("%s", problem.what);
    }
    struct sim_faults *faults = sim_bus_lock(bus);
    *faults = (struct sim_faults){.seed = seed * LINES + (uint32_t)number,
                                  .late_min_ms = TIMEOUT_MS / 2,
                                  .late_max_ms = TIMEOUT_MS * 4};
    for (enum sim_fault kind = 0; kind < SIM_FAULTS; kind++) {
        faults->permille[kind] = number == 0 ? FULL_LINE_FAULT_PERMILLE : FAULT_PERMILLE;
    }
    sim_bus_unlock(bus);
    return bus;
}

static void add_member(struct world *world, uint16_t site, enum make make, FILE *ini)
{
    /* The patterns break many of these limits, and each discharge clears those for float. */
    static const char *const presets[MAKES] = {"vrla-12v", "vrla-2v", "lfp", "lfp", "nmc"};
    struct member *member = &world->members[site * MAKES + make];
    *member = (struct member){.make = make,
                              .site = site,
                              .first_ups = (uint16_t)(make == MAKE_BMGW ? 1 : 32 + make),
                              .first_string = (uint16_t)(1 + 32 * make),
                              .bus = world->lines[2 * site + (make != MAKE_BMGW)]};
    text_format(member->id, sizeof member->id, "%s%u", make_name(make), site);
    member->sim = scene_device(member, 0);
    member->truths[0] = scene_device(member, 0);
    member->truths[1] = scene_device(member, 0);
    fprintf(ini,
            "[limits %s]\npreset = %s\ndelay = 2s\nsettle_time = 5s\nrecharge_time = 10s\n"
            "[device %s]\nlimits = %s\nsite = site%u\ndriver = %s\nconnect = %s\n"
            "serve_ups = %u\nserve_string = %u\n"
            "interval = 500ms\ntimeout = %dms\nstale_after = %dms\n",
            member->id, is_full(member) ? "vrla-2v" : presets[make], member->id, member->id, site,
            make_name(make), sim_bus_connect(member->bus), member->first_ups, member->first_string,
            TIMEOUT_MS, STALE_AFTER_MS);
    if (make != MAKE_BMGW) {
        fprintf(ini, "unit = %u\n", member->sim->unit);
    }
    if (site != TRANSPORT_TCP) {
        fputs("serial = 115200 8N1\n", ini);
    }
    sim_bus_add(member->bus, member->sim);
}

bool site_is_low_first(size_t site)
{
    return site == 1;
}

void world_start(struct world *world, uint32_t seed)
{
    FILE *ini = fopen("sites.ini", "we");
    if (ini == NULL) {
        soak_fail("cannot write sites.ini");
    }
    fputs("[batterytop]\nstate_dir = state\non_alarm = /bin/true\n", ini);
    for (size_t i = 0; i < LINES; i++) {
        world->lines[i] = start_line(i, (enum transport)(i / 2), seed);
    }
    int reserved[SITES];
    for (size_t site = 0; site < SITES; site++) {
        struct problem problem;
        reserved[site] = sim_listen(&world->ports[site], &problem);
        fprintf(ini, "[site site%zu]\nlisten = 127.0.0.1:%u\nword_order = %s\nwhen_stale = %s\n",
                site, world->ports[site], site_is_low_first(site) ? "low_first" : "high_first",
                site == 2 ? "flag" : "exception");
        for (enum make make = 0; make < MAKES; make++) {
            add_member(world, (uint16_t)site, make, ini);
        }
    }
    for (size_t site = 0; site < SITES; site++) {
        close(reserved[site]);
    }
    fclose(ini);
}

void world_stop(struct world *world)
{
    for (size_t i = 0; i < LINES; i++) {
        sim_bus_stop(world->lines[i]);
    }
    for (size_t i = 0; i < MEMBERS; i++) {
        sim_device_free(world->members[i].truths[0]);
        sim_device_free(world->members[i].truths[1]);
    }
}

void world_next_scene(struct world *world)
{
    world->scene++;
    for (struct member *member = world->members; member < world->members + MEMBERS; member++) {
        sim_device_free(member->truths[0]);
        member->truths[0] = scene_device(member, world->scene);
        member->is_settled = false;
        member->is_acked = false;

        struct sim_device *next = scene_device(member, world->scene);
        struct sim_string *strings = next->strings;
        sim_bus_lock(member->bus);
        next->strings = member->sim->strings;
        member->sim->strings = strings;
        sim_bus_unlock(member->bus);
        sim_device_free(next);
    }
}

uint32_t world_injected(const struct world *world, enum sim_fault kind)
{
    uint32_t count = 0;
    for (size_t i = 0; i < LINES; i++) {
        count += sim_bus_lock(world->lines[i])->injected[kind];
        sim_bus_unlock(world->lines[i]);
    }
    return count;
}

void member_plug(struct member *member, bool is_plugged)
{
    sim_bus_lock(member->bus);
    member->sim->is_unplugged = !is_plugged;
    sim_bus_unlock(member->bus);
    member->unplugged_ms = is_plugged ? NEVER : clock_now_ms();
}

void member_settle(struct member *member, uint32_t scene)
{
    sim_device_free(member->truths[1]);
    member->truths[1] = scene_device(member, scene);
    member->is_settled = true;
}

int32_t member_value(const struct member *member, size_t truth, struct origin origin)
{
    const enum make make = member->make;
    const struct sim_device *device = member->truths[truth];
    if (origin.kind == UPS_METRIC) {
        return pattern_ups_value(make, device, origin.index, origin.metric);
    }
    if (origin.index < 1 || origin.index > device->string_count ||
        origin.at >= device->strings[origin.index - 1].cell_count) {
        return VALUE_MISSING;
    }
    const struct sim_string *string = &device->strings[origin.index - 1];
    const enum state resting = make == MAKE_LIBAT || make == MAKE_SBAU ? STATE_IDLE : STATE_FLOAT;
    switch (origin.kind) {
    case STRING_STATE:
        return (int32_t)(string->state == SIM_DISCHARGING ? STATE_DISCHARGING : resting);
    case STRING_UPS:
        return member->first_ups + string->ups - 1;
    case STRING_CELLS:
        return string->cell_count;
    case CELL_METRIC:
        return pattern_cell_value(make, &string->cells[origin.at], origin.metric);
    case CELL_ALARM:
        return string->cells[origin.at].alarm_bits;
    case SENSOR:
        return pattern_sensor_value(make, device, string, origin.at / device->sensors_per_module,
                                    origin.at % device->sensors_per_module);
    default:
        return pattern_string_value(make, string, origin.metric);
    }
}
