/* From the simulators' record of requests: nothing is written but a LiBat's page select, and a
 * FACTSTAR's log and configuration are never read. */
#include "support/test.h"

#include "probe/probe.h"
#include "support/bench.h"
#include "support/messages.h"
#include "util/text.h"

enum {
    UNIT = 1,
    LIBAT_SELECT = 129,
    /* The wire addresses of 30009 and 40009, and of 40100. */
    FACTSTAR_NEXT_RECORD = 8,
    FACTSTAR_CONFIGURATION = 99,
    STORED_RECORDS = 50
};

static bool covers(const struct sim_request *request, uint16_t address)
{
    return request->address <= address && address < request->address + request->count;
}

/* Checks all that a line has carried, and returns how many of its requests were page selects. */
static size_t check_record(const struct bench_line *line, bool may_be_factstar)
{
    const size_t count = bench_request_count(line);
    size_t selects = 0;
    assert_true(count > 0);
    for (size_t i = 0; i < count; i++) {
        const struct sim_request request = bench_request(line, i);
        if (request.function == 6) {
            assert_int_equal(request.address, LIBAT_SELECT);
            assert_in_range(request.value, 0, 16);
            selects++;
            continue;
        }
        assert_in_range(request.function, 3, 4);
        if (may_be_factstar &&
            (covers(&request, FACTSTAR_NEXT_RECORD) ||
             (request.function == 3 && covers(&request, FACTSTAR_CONFIGURATION)))) {
            fail_msg("unit %u was asked for %u registers from %u by function %u", request.unit,
                     request.count, request.address, request.function);
        }
    }
    return selects;
}

static void polling_writes_only_the_page_select(void **state)
{
    struct bench *bench = *state;
    /* On TCP, reads are merged across the widest gaps. */
    const enum transport transports[] = {TRANSPORT_TCP, TRANSPORT_SERIAL};
    for (size_t i = 0; i < COUNT_OF(transports) * MAKES; i++) {
        const enum make make = (enum make)(i % MAKES);
        struct sim_device *sim = pattern_device(make, UNIT);
        sim->stored_records = STORED_RECORDS;
        bench_add(bench, bench_add_line(bench, transports[i / MAKES], false), make, sim,
                  make == MAKE_LIBAT ? "page_wait = 0ms" : "");
    }
    bench_start(bench, bench->config_path);
    for (uint16_t position = 0; position < bench->device_count; position++) {
        WAIT_UNTIL(bench_missing(bench, position) == 0);
    }
    bench_stop(bench);

    for (uint16_t position = 0; position < bench->device_count; position++) {
        const struct bench_device *device = &bench->devices[position];
        const size_t selects = check_record(device->line, device->make == MAKE_FACTSTAR);
        assert_int_equal(selects > 0, device->make == MAKE_LIBAT);
        assert_int_equal(device->sim->unit, UNIT);
        assert_int_equal(device->sim->stored_records, STORED_RECORDS);
    }
}

/* Where a LiBat's map is one off, a write to "129" could be anything. */
static void the_libat_driver_writes_to_nothing_else(void **state)
{
    struct bench *bench = *state;
    for (enum make make = 0; make < MAKES; make++) {
        struct sim_device *sim = pattern_device(make, UNIT);
        sim->switches.address_offset = make == MAKE_LIBAT ? -1 : 0;
        bench_add(bench, bench_add_line(bench, TRANSPORT_SERIAL, false), MAKE_LIBAT, sim,
                  "interval = 20ms");
    }
    bench_start(bench, bench->config_path);
    for (uint16_t i = 0; i < bench->device_count; i++) {
        /* It has judged the device, and has since tried again. */
        WAIT_UNTIL(problem_is_set(&bench_look(bench, i)->contact.problem));
        const size_t judged = bench_request_count(&bench->lines[i]);
        WAIT_UNTIL(bench_request_count(&bench->lines[i]) > judged);
        assert_int_equal(check_record(&bench->lines[i], i == MAKE_FACTSTAR), 0);
    }
}

static void probe_line(const struct bench_line *line, enum make make)
{
    struct probe_options options = {0};
    struct problem problem;
    assert_true(link_spec_parse(sim_bus_connect(line->bus), &options.spec, &problem));
    struct messages section;
    struct messages progress;
    FILE *out = messages_open(&section);
    FILE *err = messages_open(&progress);
    const uint32_t found = probe(&options, out, err);
    fclose(out);
    fclose(err);
    if (found != 1) {
        fail_msg("no %s was found:\n%s", make_name(make), progress.text);
    }
    char driver[ID_SIZE];
    assert_contains(section.text,
                    text_format(driver, sizeof driver, "driver = %s\n", make_name(make)));
}

static void probing_finds_each_family_and_only_reads(void **state)
{
    struct bench *bench = *state;
    for (size_t i = 0; i < (size_t)2 * MAKES; i++) {
        const enum make make = (enum make)(i % MAKES);
        const bool is_strict = i >= MAKES;
        const enum transport rtu = is_strict ? TRANSPORT_RTU_OVER_TCP : TRANSPORT_SERIAL;
        const bool is_on_tcp = make == MAKE_BMGW || make == MAKE_SBAU;
        const struct bench_line *line =
            bench_add_line(bench, is_on_tcp ? TRANSPORT_TCP : rtu, false);
        struct sim_device *sim =
            pattern_device(make, make == MAKE_FACTSTAR && is_strict ? 31 : UNIT);
        sim->switches.gap_exception = is_strict ? 2 : 0;
        sim_bus_add(line->bus, sim);
        probe_line(line, make);
        /* Until it has been told apart, any device may be a FACTSTAR. */
        assert_int_equal(check_record(line, true), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(polling_writes_only_the_page_select),
        BENCH_TEST(the_libat_driver_writes_to_nothing_else),
        BENCH_TEST(probing_finds_each_family_and_only_reads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
