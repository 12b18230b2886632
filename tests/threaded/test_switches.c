/* Whatever the vendors leave open, each way: the drivers read it right, by detection or by a
 * setting. All cases are polled at once, each on a line of its own. */
#include "support/test.h"

#include "model/fresh.h"
#include "support/bench.h"
#include "util/text.h"

/* Of the devices in support/pattern.c. */
enum {
    BMSS_CELLS = 12
};

static const struct variant {
    const char *name;
    enum make make;
    struct sim_switches switches;
    const char *settings;
    /* A detail of the device, its first UPS or its first string, and how it must read. */
    const char *key;
    const char *text;
    /* Values that such a device cannot give. */
    uint32_t missing;
} variants[] = {
    {"bmgw as documented", MAKE_BMGW, .key = "function_code", .text = "3"},
    {"bmgw on function 4",
     MAKE_BMGW,
     {.uses_input_registers = true},
     .key = "function_code",
     .text = "4"},
    {"bmgw on function 4, stated",
     MAKE_BMGW,
     {.uses_input_registers = true},
     .settings = "function = 4"},
    {"bmgw low word first",
     MAKE_BMGW,
     {.swaps_longs = true},
     .key = "word_order",
     .text = "low_first"},
    {"bmgw low word first, stated",
     MAKE_BMGW,
     {.swaps_longs = true},
     .settings = "word_order = low_first"},
    {"bmgw refusing gaps with 02", MAKE_BMGW, .switches = {.gap_exception = 2}},
    {"bmgw refusing gaps with 03", MAKE_BMGW, .switches = {.gap_exception = 3}},
    {"bmgw refusing absent units", MAKE_BMGW, .switches = {.absent = SIM_ABSENT_REFUSED}},
    {"bmgw silent on absent units", MAKE_BMGW, .switches = {.absent = SIM_ABSENT_IGNORED}},
    {"bmgw counting from 1", MAKE_BMGW, {.address_offset = 1}, .settings = "address_offset = 1"},
    {"bmgw with every oddity", MAKE_BMGW,
     .switches = {.uses_input_registers = true,
                  .swaps_longs = true,
                  .gap_exception = 2,
                  .absent = SIM_ABSENT_IGNORED}},

    {"bmss as documented", MAKE_BMSS, .key = "word_order", .text = "low_first"},
    {"bmss high word first",
     MAKE_BMSS,
     {.swaps_longs = true},
     .key = "word_order",
     .text = "high_first"},
    {"bmss refusing gaps", MAKE_BMSS, .switches = {.gap_exception = 2}},
    {"bmss without 1300 and 3700",
     MAKE_BMSS,
     {.lacks = {{1300, 300}, {3700, 300}}},
     .missing = BMSS_CELLS},
    /* Its state then lies at wire address 8, which is left unread for a FACTSTAR's sake. */
    {"bmss counting from 1", MAKE_BMSS, {.address_offset = 1}, .settings = "address_offset = 1"},

    {"libat as documented", MAKE_LIBAT, .key = "modules", .text = "0-2"},
    {"libat selecting from 1", MAKE_LIBAT, {.select_base = 1}, .key = "modules", .text = "1-3"},
    {"libat refusing absent modules",
     MAKE_LIBAT,
     {.absent = SIM_ABSENT_REFUSED},
     .key = "modules",
     .text = "0-2"},
    {"libat refusing absent modules, from 1",
     MAKE_LIBAT,
     {.absent = SIM_ABSENT_REFUSED, .select_base = 1},
     .key = "modules",
     .text = "1-3"},
    {"libat repeating pages",
     MAKE_LIBAT,
     {.absent = SIM_ABSENT_IGNORED},
     .key = "modules",
     .text = "0-2"},
    {"libat repeating pages, from 1",
     MAKE_LIBAT,
     {.absent = SIM_ABSENT_IGNORED, .select_base = 1},
     .key = "modules",
     .text = "1-3"},
    {"libat with a lagging page", MAKE_LIBAT, .switches = {.page_lag_ms = 90}},
    {"libat with a slow page",
     MAKE_LIBAT,
     {.page_lag_ms = 200},
     .settings = "page_wait = 220ms\nmodules = 0-2"},
    {"libat with a second master", MAKE_LIBAT, .switches = {.rival_every = 3}},
    {"libat refusing gaps", MAKE_LIBAT, .switches = {.gap_exception = 2}},
    {"libat without 88-102", MAKE_LIBAT, .switches = {.lacks = {{88, 15}}}},
    {"libat counting from 0",
     MAKE_LIBAT,
     {.address_offset = -1},
     .settings = "address_offset = -1"},
    {"libat with discharge positive",
     MAKE_LIBAT,
     {.discharge_is_positive = true},
     .settings = "current_sign = discharge_positive"},

    /* Three clusters of 16 cells of 3.2 V and 280 Ah hold 42.9 kWh, and have done 412 cycles. */
    {"sbau as documented", MAKE_SBAU, .key = "charged_total_kwh", .text = "17674.8 kWh"},
    {"sbau low word first",
     MAKE_SBAU,
     {.swaps_longs = true},
     "word_order = low_first",
     .key = "charged_total_kwh",
     .text = "17674.8 kWh"},
    {"sbau with an offset of 3200",
     MAKE_SBAU,
     {.offset_is_in_counts = true},
     .settings = "current_offset = 3200"},
    {"sbau with discharge positive",
     MAKE_SBAU,
     {.discharge_is_positive = true},
     .settings = "current_sign = discharge_positive"},
    {"sbau with a stride of 500",
     MAKE_SBAU,
     {.has_wide_stride = true},
     .settings = "temperature_stride = 500"},
    {"sbau refusing gaps", MAKE_SBAU, .switches = {.gap_exception = 2}},
    {"sbau counting from 0", MAKE_SBAU, {.address_offset = -1}, .settings = "address_offset = -1"},

    {"factstar as documented", MAKE_FACTSTAR, .key = "segments", .text = "4"},
    {"factstar refusing gaps", MAKE_FACTSTAR, .switches = {.gap_exception = 2}},
    {"factstar without parametric values", MAKE_FACTSTAR, {.lacks = {{400, 300}}}, .missing = 4},
};

static int start_variants(void **state)
{
    struct bench *bench = bench_new();
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        const struct variant *variant = &variants[i];
        const bool is_on_tcp = variant->make == MAKE_BMGW || variant->make == MAKE_SBAU;
        struct sim_device *sim = pattern_device(variant->make, 1);
        sim->switches = variant->switches;
        char settings[200];
        text_format(settings, sizeof settings, "interval = 200ms\n%s",
                    variant->settings != NULL ? variant->settings : "");
        bench_add(bench, bench_add_line(bench, is_on_tcp ? TRANSPORT_TCP : TRANSPORT_SERIAL, false),
                  variant->make, sim, settings);
    }
    bench_start(bench, bench->config_path);
    *state = bench;
    return 0;
}

static bool has_detail(const struct device *device, const char *key, const char *expected)
{
    const struct details *places[] = {&device->contact.details, &device->ups[0].reading.details,
                                      &device->strings[0].reading.details};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        const struct detail *detail = details_find(places[i], key);
        char text[DETAIL_TEXT_SIZE];
        if (detail != NULL) {
            return strcmp(detail_text(detail, text), expected) == 0;
        }
    }
    return false;
}

/* Checks every variant for wrong values, and counts those that are not yet read in full. */
static uint32_t count_unread(struct bench *bench, bool tells)
{
    const struct device *devices = bench_look(bench, 0);
    uint32_t count = 0;
    for (uint16_t position = 0; position < bench->device_count; position++) {
        const struct variant *variant = &variants[position];
        const struct device *device = &devices[position];
        const uint32_t missing = bench_check(bench, position);
        if (missing == variant->missing && !problem_is_set(&device->contact.problem) &&
            (variant->key == NULL || has_detail(device, variant->key, variant->text))) {
            continue;
        }
        count++;
        if (tells) {
            print_error("%s: %u values missing; %s\n", variant->name, missing,
                        device->contact.problem.what);
        }
    }
    return count;
}

static void every_variant_is_read_right(void **state)
{
    const int64_t deadline_ms = clock_now_ms() + WAIT_LIMIT_MS;
    bool is_late = false;
    while (count_unread(*state, is_late) > 0) {
        assert_false(is_late);
        clock_sleep_ms(20);
        is_late = clock_now_ms() > deadline_ms;
    }
}

static void add_alone(struct bench *bench, enum make make, struct sim_device *sim)
{
    bench_add(bench, bench_add_line(bench, TRANSPORT_RTU_OVER_TCP, false), make, sim,
              "interval = 50ms");
}

static void an_sbau_with_the_stack_page_alone_is_one_string(void **state)
{
    struct bench *bench = *state;
    struct sim_device *sim = pattern_device(MAKE_SBAU, 1);
    sim->switches.lacks[0] = (struct sim_block){1053, UINT16_MAX - 1053};
    add_alone(bench, MAKE_SBAU, sim);
    bench_start(bench, bench->config_path);
    WAIT_UNTIL(bench_look(bench, 0)->strings[0].reading.read_ms != NEVER);

    /* The clusters are at 50.008, 50.776 and 51.544 V, and give 72.4, 90.0 and 107.6 A. */
    const struct device *device = bench_look(bench, 0);
    assert_int_equal(device->strings[0].reading.values[BATTERY_VOLTAGE_MV], 50800);
    assert_int_equal(device->strings[0].reading.values[BATTERY_CURRENT_MA], -270000);
    assert_int_not_equal(device->strings[1].presence, PRESENCE_PRESENT);
    assert_true(has_detail(device, "pages", "stack alone"));
    assert_int_equal(bench->snapshot.alarms.count, 0);
}

static bool has_alarm_on(struct bench *bench, uint16_t position, const char *word)
{
    bench_look(bench, position);
    const struct alarms *alarms = &bench->snapshot.alarms;
    for (size_t i = 0; i < alarms->count; i++) {
        const struct alarm *alarm = &alarms->items[i];
        if (alarm->place.device == position && strstr(alarm->condition.name.code, word) != NULL) {
            return true;
        }
    }
    return false;
}

static void an_unstated_sbau_offset_or_sign_is_noticed(void **state)
{
    struct bench *bench = *state;
    const struct sim_switches oddities[] = {{.offset_is_in_counts = true},
                                            {.discharge_is_positive = true}};
    for (size_t i = 0; i < COUNT_OF(oddities); i++) {
        struct sim_device *sim = pattern_device(MAKE_SBAU, 1);
        sim->switches = oddities[i];
        add_alone(bench, MAKE_SBAU, sim);
    }
    bench_start(bench, bench->config_path);
    for (uint16_t position = 0; position < bench->device_count; position++) {
        WAIT_UNTIL(has_alarm_on(bench, position, "current"));
    }
}

static void a_bmss_is_abnormal_in_state_4_or_5(void **state)
{
    struct bench *bench = *state;
    for (uint16_t i = 0; i < 2; i++) {
        struct sim_device *sim = pattern_device(MAKE_BMSS, 1);
        sim->strings[0].state = SIM_ABNORMAL;
        sim->switches.abnormal_is_4 = i == 1;
        add_alone(bench, MAKE_BMSS, sim);
    }
    bench_start(bench, bench->config_path);
    WAIT_UNTIL(bench_look(bench, 0)->strings[0].reading.state == STATE_ABNORMAL);
    WAIT_UNTIL(bench_look(bench, 1)->strings[0].reading.state == STATE_ABNORMAL);
}

static void a_factstar_s_stored_record_is_no_reading(void **state)
{
    struct bench *bench = *state;
    struct sim_device *sim = pattern_device(MAKE_FACTSTAR, 31);
    sim->shows_stored_record = true;
    add_alone(bench, MAKE_FACTSTAR, sim);
    bench_start(bench, bench->config_path);
    WAIT_UNTIL(strstr(bench_look(bench, 0)->contact.problem.what, "stored") != NULL);
    assert_false(reading_is_fresh(&bench->snapshot.model.devices[0],
                                  &bench->snapshot.model.devices[0].strings[0].reading,
                                  bench->snapshot.now_ms));

    sim_bus_lock(bench->lines[0].bus);
    sim->shows_stored_record = false;
    sim_bus_unlock(bench->lines[0].bus);
    WAIT_UNTIL(bench_missing(bench, 0) == 0);
}

/* True once the first cell of the third module has been read since then, and with no wrong value.
 */
static bool is_swept_since(struct bench *bench, uint16_t position, int64_t since_ms)
{
    return bench_missing(bench, position) == 0 &&
           bench->snapshot.model.devices[position].strings[0].cells[12].read_ms > since_ms;
}

static void a_lost_libat_module_keeps_its_numbers_however_it_is_absent(void **state)
{
    struct bench *bench = *state;
    for (enum sim_absent absent = SIM_ABSENT_ZEROS; absent <= SIM_ABSENT_IGNORED; absent++) {
        struct sim_device *sim = pattern_device(MAKE_LIBAT, 1);
        sim->switches.absent = absent;
        bench_add(bench, bench_add_line(bench, TRANSPORT_SERIAL, false), MAKE_LIBAT, sim,
                  "interval = 50ms\npage_wait = 0ms");
    }
    bench_start(bench, bench->config_path);
    for (uint16_t position = 0; position < bench->device_count; position++) {
        WAIT_UNTIL(bench_missing(bench, position) == 0);
        sim_bus_lock(bench->lines[position].bus);
        bench->devices[position].sim->lost_modules = 1 << 1;
        sim_bus_unlock(bench->lines[position].bus);
        WAIT_UNTIL(strstr(bench_look(bench, position)->contact.problem.what, "module 1") != NULL);
        const int64_t noticed_ms = clock_now_ms();
        WAIT_UNTIL(is_swept_since(bench, position, noticed_ms));
        assert_true(bench->snapshot.model.devices[position].strings[0].cells[6].read_ms <=
                    noticed_ms);
    }
}

static void an_echoing_adapter_is_read_once_it_is_stated(void **state)
{
    struct bench *bench = *state;
    bench_add(bench, bench_add_line(bench, TRANSPORT_SERIAL, true), MAKE_LIBAT,
              pattern_device(MAKE_LIBAT, 1), "echo = yes\npage_wait = 0ms");
    bench_add(bench, bench_add_line(bench, TRANSPORT_SERIAL, true), MAKE_BMSS,
              pattern_device(MAKE_BMSS, 1), "");
    bench_start(bench, bench->config_path);
    WAIT_UNTIL(bench_missing(bench, 0) == 0);
    WAIT_UNTIL(strstr(bench_look(bench, 1)->contact.problem.advice, "echo = yes") != NULL);
    bench_check(bench, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(every_variant_is_read_right, start_variants,
                                        bench_teardown),
        BENCH_TEST(an_sbau_with_the_stack_page_alone_is_one_string),
        BENCH_TEST(an_unstated_sbau_offset_or_sign_is_noticed),
        BENCH_TEST(a_bmss_is_abnormal_in_state_4_or_5),
        BENCH_TEST(a_factstar_s_stored_record_is_no_reading),
        BENCH_TEST(a_lost_libat_module_keeps_its_numbers_however_it_is_absent),
        BENCH_TEST(an_echoing_adapter_is_read_once_it_is_stated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
