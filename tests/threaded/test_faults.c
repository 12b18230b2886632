/* All five families on all three transports, over lines that drop, delay, split, cut and corrupt
 * replies. FAULT_SECONDS lengthens the storm, and FAULT_SEED changes it. */
#include "support/test.h"

#include <stdlib.h>

#include "alarm/query.h"
#include "model/fresh.h"
#include "support/bench.h"
#include "util/text.h"

enum {
    DEFAULT_SECONDS = 10,
    TIMEOUT_MS = 80,
    /* On a starved machine a pty goes on missing that time-out after the storm. */
    RECOVERY_LIMIT_MS = 120000,
    /* So that a slow machine has a longer storm rather than a milder one. */
    LEAST_OF_EACH = 10
};

#define PACE "interval = 25ms\ntimeout = 80ms\nstale_after = 3s\n"

static uint32_t setting(const char *name, uint32_t fallback)
{
    const char *text = getenv(name);
    char *end = NULL;
    const uint32_t value = text != NULL ? (uint32_t)strtoul(text, &end, 10) : fallback;
    if (text != NULL && (end == text || *end != '\0')) {
        fail_msg("%s must be a whole number, not \"%s\"", name, text);
    }
    return value;
}

static void add(struct bench *bench, struct bench_line *line, enum make make, uint8_t unit)
{
    struct sim_device *sim = pattern_device(make, unit);
    /* Refused gaps make for many reads, most of them the size of the one before. */
    sim->switches.gap_exception = unit % 2 == 0 ? 2 : 0;
    /* The rest is for the driver to detect, faults or not. */
    sim->switches.select_base = unit % 2;
    sim->switches.swaps_longs = make <= MAKE_BMSS && unit % 2 == 1;
    sim->switches.uses_input_registers = make == MAKE_BMGW && unit == 3;
    /* A gateway is left out: looking again for units that give no data takes a minute. */
    sim->switches.absent = make == MAKE_LIBAT ? (enum sim_absent)(unit % 3) : SIM_ABSENT_ZEROS;
    bench_add(bench, line, make, sim, make == MAKE_LIBAT ? PACE "page_wait = 0ms" : PACE);
}

/* Each family alone, where a late reply meets its own next request, and then a shared bus. */
static void build(struct bench *bench)
{
    for (enum transport transport = 0; transport <= TRANSPORT_SERIAL; transport++) {
        for (enum make make = 0; make < MAKES; make++) {
            add(bench, bench_add_line(bench, transport, false), make, (uint8_t)(1 + transport));
        }
        struct bench_line *shared = bench_add_line(bench, transport, false);
        add(bench, shared, MAKE_BMSS, 4);
        for (enum make make = MAKE_BMSS; make < MAKES; make++) {
            add(bench, shared, make, (uint8_t)(4 + make));
        }
    }
}

static void set_faults(struct bench *bench, uint32_t seed, uint16_t permille)
{
    for (size_t i = 0; i < bench->line_count; i++) {
        struct sim_faults *faults = sim_bus_lock(bench->lines[i].bus);
        faults->seed = seed * BENCH_MAX_LINES + (uint32_t)i;
        for (enum sim_fault kind = 0; kind < SIM_FAULTS; kind++) {
            faults->permille[kind] = permille;
        }
        /* Only these can pass for good replies. */
        faults->permille[SIM_FAULT_LATE] *= 2;
        /* From just in time to well past any wait for a quiet line. */
        faults->late_min_ms = TIMEOUT_MS / 2;
        faults->late_max_ms = TIMEOUT_MS * 4;
        sim_bus_unlock(bench->lines[i].bus);
    }
}

static uint32_t injected(const struct bench *bench, enum transport transport, enum sim_fault kind)
{
    uint32_t count = 0;
    for (size_t i = 0; i < bench->line_count; i++) {
        if (bench->lines[i].transport == transport) {
            count += sim_bus_lock(bench->lines[i].bus)->injected[kind];
            sim_bus_unlock(bench->lines[i].bus);
        }
    }
    return count;
}

static bool has_enough_faults(const struct bench *bench)
{
    for (enum transport transport = 0; transport <= TRANSPORT_SERIAL; transport++) {
        for (enum sim_fault kind = 0; kind < SIM_FAULTS; kind++) {
            if (injected(bench, transport, kind) < LEAST_OF_EACH) {
                return false;
            }
        }
    }
    return true;
}

static void report(const struct bench *bench, uint32_t seed, uint32_t looks)
{
    static const char *const names[] = {"TCP", "RTU over TCP", "serial"};
    size_t requests = 0;
    for (size_t i = 0; i < bench->line_count; i++) {
        requests += bench_request_count(&bench->lines[i]);
    }
    print_message("seed %u: %zu requests, %u snapshots checked\n", seed, requests, looks);
    for (enum transport t = 0; t <= TRANSPORT_SERIAL; t++) {
        print_message("%-12s %u dropped, %u late, %u split, %u disconnects, %u corrupt\n", names[t],
                      injected(bench, t, SIM_FAULT_DROP), injected(bench, t, SIM_FAULT_LATE),
                      injected(bench, t, SIM_FAULT_SPLIT), injected(bench, t, SIM_FAULT_DISCONNECT),
                      injected(bench, t, SIM_FAULT_CORRUPT));
    }
}

static bool is_read_since(const struct device *device, int64_t since_ms)
{
    for (uint16_t s = 0; s < device->string_count; s++) {
        const struct string *string = &device->strings[s];
        if (string->presence == PRESENCE_PRESENT && string->reading.read_ms < since_ms) {
            return false;
        }
        for (uint16_t c = 0; c < string->cell_count; c++) {
            if (string->cells[c].read_ms < since_ms) {
                return false;
            }
        }
    }
    return true;
}

static bool has_recovered(struct bench *bench, uint16_t position, int64_t calm_ms)
{
    const struct snapshot *snapshot = &bench->snapshot;
    const struct device *device = bench_look(bench, position);
    return bench_check(bench, position) == 0 && is_read_since(device, calm_ms) &&
           device_is_online(device, snapshot->now_ms) &&
           tally_device(&snapshot->model, &snapshot->alarms, device).active == 0;
}

/* The storm is there from the first request, so that it hits discovery and detection too. A wrong
 * value would stay for at least an interval, in which there are several snapshots. */
static void no_wrong_value_is_published_and_all_recover(void **state)
{
    struct bench *bench = *state;
    const uint32_t seed = setting("FAULT_SEED", 1);
    const int64_t end_ms =
        clock_now_ms() + INT64_C(1000) * setting("FAULT_SECONDS", DEFAULT_SECONDS);
    build(bench);
    set_faults(bench, seed, 20);
    bench_start(bench, bench->config_path);

    uint32_t looks = 0;
    for (; clock_now_ms() < end_ms || !has_enough_faults(bench); looks++) {
        bench_look(bench, 0);
        for (uint16_t position = 0; position < bench->device_count; position++) {
            bench_check(bench, position);
        }
        wait_or_fail(end_ms + WAIT_LIMIT_MS, "faults of every kind", __FILE__, __LINE__);
    }
    set_faults(bench, seed, 0);
    report(bench, seed, looks);

    const int64_t calm_ms = clock_now_ms();
    for (uint16_t position = 0; position < bench->device_count; position++) {
        while (!has_recovered(bench, position, calm_ms)) {
            const struct device *device = &bench->snapshot.model.devices[position];
            char wanted[400];
            text_format(wanted, sizeof wanted,
                        "the %s at %s, with %u values missing, to recover: %s", device->driver,
                        device->address, bench_check(bench, position),
                        device->contact.problem.what);
            wait_or_fail(calm_ms + RECOVERY_LIMIT_MS, wanted, __FILE__, __LINE__);
        }
    }
}

/* Leaves the first few selects of module 1 unanswered. */
static void lose_selects(struct bench_line *line, const struct sim_request *request)
{
    enum {
        LOST = 4
    };
    uint32_t selects = 0;
    for (size_t i = 0; i < line->request_count; i++) {
        selects += line->requests[i].function == 6 && line->requests[i].value == 1;
    }
    struct sim_device *sim = line->context;
    sim->is_unplugged = request->function == 6 && request->value == 1 && selects <= LOST;
}

/* Taken for absent, module 1 would give its cells' numbers to module 2. */
static void a_burst_of_losses_hides_no_libat_module(void **state)
{
    struct bench *bench = *state;
    struct bench_line *line = bench_add_line(bench, TRANSPORT_TCP, false);
    struct sim_device *sim = pattern_device(MAKE_LIBAT, 1);
    line->context = sim;
    line->on_request = lose_selects;
    bench_add(bench, line, MAKE_LIBAT, sim, PACE "page_wait = 20ms");
    bench_start(bench, bench->config_path);
    WAIT_UNTIL(bench_missing(bench, 0) == 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(no_wrong_value_is_published_and_all_recover),
        BENCH_TEST(a_burst_of_losses_hides_no_libat_module),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
