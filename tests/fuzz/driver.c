/* The driver that the program is named after, polled over the false link until the input is used
 * up. The first two bytes pick its settings and the simulator's habits. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "attach/code_snapshot.h"
#include "config/layout.h"
#include "fuzz/edges.h"
#include "fuzz/false_link.h"
#include "poll/agenda.h"
#include "util/text.h"

enum {
    VARIANTS = 8,
    /* The longest sound pass reads 147 strings of 500 cells. */
    MAX_STEPS_IN_A_PASS = 40000,
    /* It is also a bound on polling that asks nothing, and so uses up no input. */
    MAX_TURNS = 400,
    TURNS_BETWEEN_ORDERS = 48,
    /* As often as the engine looks for silence. */
    TICK_MS = 200,
    EXPORT_ONE_IN = 32
};

/* The first byte, above the bits that pick the variant. */
enum {
    IS_ONCE = 8,
    HAS_FOCUS = 16,
    ACCEPTS_LAYOUT = 32,
    RELOADS = 64,
    PROBES = 128
};

/* Every other one has limits too. */
static const char *const variants[MAKES][VARIANTS] = {
    [MAKE_BMGW] = {"", "strings = 1-3", "strings = 2\nfunction = 4\nword_order = low_first",
                   "strings = 1, 4\naddress_offset = 1", "strings = 1-2\ninterval = 10ms",
                   "strings = 1-3\nremote = yes\nremote_ups = 3",
                   "strings = 1\nremote = yes\nremote_ups = 1\nword_order = high_first",
                   "strings = 1\nfunction = 3\nstale_after = 2s"},
    [MAKE_BMSS] = {"", "word_order = low_first", "address_offset = -1", "address_offset = 1"},
    [MAKE_LIBAT] = {"", "modules = 0-2\npage_wait = 0ms", "write_guard = no", "address_offset = 1",
                    "modules = 0-4", "modules = 1\ncurrent_sign = discharge_positive"},
    [MAKE_SBAU] = {"", "strings = 2\nalarm_layout = paired\ncurrent_offset = 0",
                   "strings = 1\ncluster_cells = 500\ntemperature_stride = 500",
                   "address_offset = 1\ncurrent_sign = discharge_positive",
                   "strings = 1-4\ninterval = 10ms",
                   "strings = 1\nword_order = low_first\nalarm_layout = single"},
    [MAKE_FACTSTAR] = {"", "interval = 10ms", "interval = 1min", "stale_after = 2s"},
};

int __wrap_strcmp(const char *a, const char *b);

/* Details are found by their keys, in which no input has a say. libFuzzer's own strcmp would spend
 * a quarter of the time taking notes on them. */
int __wrap_strcmp(const char *a, const char *b)
{
    for (; *a != '\0' && *a == *b; a++, b++) {
    }
    return (uint8_t)*a - (uint8_t)*b;
}

static enum make make;
static struct config *configs[VARIANTS];
static size_t config_count;

void fuzz_setup(void)
{
    const char *name = program_invocation_short_name + strlen("fuzz_");
    while (strcmp(make_name(make), name) != 0) {
        make++;
        REQUIRE(make < MAKES);
    }
    for (size_t i = 0; i < VARIANTS && variants[make][i] != NULL; i++, config_count++) {
        char text[400];
        text_format(
            text, sizeof text,
            "[batterytop]\nstate_dir = /unused\n[limits own]\npreset = vrla-2v\ndelay = 0s\n"
            "[device d]\ndriver = %s\nconnect = tcp://127.0.0.1\nlimits = %s\n%s\n",
            name, i % 2 == 1 ? "own" : "none", variants[make][i]);
        configs[i] =
            config_load(input_file((struct input){(uint8_t *)text, strlen(text)}), fuzz_sink());
        REQUIRE(configs[i] != NULL);
        /* Long enough to read everything undisturbed, with each way of showing absence. */
        for (uint8_t absent = 0; absent < 3; absent++) {
            const uint8_t seed[120] = {(uint8_t)i, (uint8_t)(absent << 4)};
            fuzz_sow(seed, i == 0 || make == MAKE_LIBAT ? sizeof seed : 30);
        }
    }
    /* Each change to the simulator, from the first reply on. */
    for (uint8_t detail = 0; detail < 16; detail++) {
        const uint8_t seed[80] = {0, detail % 8, (uint8_t)(MEDDLE_SIMULATOR << 4 | detail)};
        fuzz_sow(seed, sizeof seed);
    }
}

static struct sim_device *make_simulator(uint8_t habits, int32_t address_offset)
{
    struct sim_device *sim = pattern_device(make, 1);
    sim->switches = (struct sim_switches){.address_offset = (int8_t)address_offset,
                                          .gap_exception = habits & 2,
                                          .select_base = habits & 1,
                                          .swaps_longs = (habits & 4) != 0,
                                          .uses_input_registers = (habits & 8) != 0,
                                          .absent = (habits >> 4 & 3U) % 3,
                                          .page_lag_ms = (habits & 64) != 0 ? 150 : 0,
                                          .rival_every = (habits & 128) != 0 ? 3 : 0};
    for (uint16_t s = 0; s < sim->string_count && (habits & 64) != 0; s++) {
        sim->strings[s].state = SIM_FLOAT;
        sim->strings[s].current_ma = 0;
    }
    return sim;
}

/* Steps the open lane that is due first, of those that are in a pass if `only_running`. */
static bool take_turn(struct job *job, bool only_running)
{
    enum lane_kind next = LANES;
    for (enum lane_kind kind = 0; kind < LANES; kind++) {
        const struct lane *lane = &job->lanes[kind];
        if (job_lane_is_open(job, kind) && (lane->is_running || !only_running) &&
            (next == LANES || lane->due_ms < job->lanes[next].due_ms)) {
            next = kind;
        }
    }
    if (next != LANES) {
        const int64_t tick = false_now_ms / TICK_MS;
        false_now_ms = MAX(false_now_ms + 1, job->lanes[next].due_ms);
        job_step(job, next);
        if (false_now_ms / TICK_MS != tick) {
            publish_silence(job->session.publisher.live, false);
        }
    }
    return next != LANES;
}

static bool is_within(int32_t value, int32_t low, int32_t high)
{
    return value == VALUE_MISSING || (value >= low && value <= high);
}

static void check_model(const struct job *job)
{
    const struct session *session = &job->session;
    const struct device *device = session->device;
    for (uint16_t i = 0; i < device->string_count; i++) {
        const struct string *string = &device->strings[i];
        REQUIRE(string->cell_count <= STRING_MAX_CELLS);
        REQUIRE(string->sensor_count <= session->driver->max_sensors);
        REQUIRE(string->ups_index <= device->ups_count);
        REQUIRE(is_within(string->reading.values[BATTERY_SOC_PERMILLE], -100, 1200));
        REQUIRE(is_within(string->reading.values[BATTERY_AMBIENT_DC], -1000, 15000));
        for (uint16_t c = 0; c < string->cell_count; c++) {
            REQUIRE(is_within(string->cells[c].values[CELL_TEMPERATURE_DC], -1000, 15000));
        }
        for (uint16_t s = 0; s < string->sensor_count; s++) {
            REQUIRE(is_within(string->sensors[s].temperature_dc, -1000, 15000));
        }
    }
}

static void check_exports(struct live *live)
{
    struct snapshot *state = live_lock(live);
    fuzz_consume(state);
    /* An attached console must be able to read it too. */
    struct codec codec = {0};
    struct tables tables = {0};
    struct snapshot copy = {0};
    code_snapshot(&codec, &tables, state);
    REQUIRE(!codec.has_failed);
    codec_start_reading(&codec, 0);
    code_snapshot(&codec, &tables, &copy);
    REQUIRE(codec_is_whole(&codec));
    snapshot_free(&copy);
    tables_free(&tables);
    free(codec.bytes);
    live_unlock(live);
}

static void start_job(struct job *job, const struct device_config *device, struct link *link,
                      struct live *live, uint8_t choices)
{
    const bool is_once = (choices & IS_ONCE) != 0;
    job_init(job, device->driver, &device->settings, link,
             (struct publisher){live, 0, limiter_new(device->limits, is_once)}, is_once);
    if ((choices & HAS_FOCUS) != 0) {
        number_set_add(&job->focus, 2);
    }
}

/* Every family tries to recognise this one's simulator. */
static void probe(struct link *link, struct live *live)
{
    const struct device_settings settings = {.unit = make == MAKE_BMGW ? 101 : 1};
    link->is_probing = true;
    for (const struct driver *const *driver = drivers; *driver != NULL; driver++) {
        struct session session;
        session_init(&session, *driver, &settings, link, (struct publisher){.live = live});
        session.is_probing = true;
        (*driver)->recognise(&session);
        session_free(&session);
    }
    link->is_probing = false;
}

static void run_job(const struct device_config *device, struct link *link, struct live *live,
                    uint8_t choices)
{
    struct job job;
    start_job(&job, device, link, live, choices);
    for (uint32_t turn = 1; link->input.size > 0 && turn <= MAX_TURNS; turn++) {
        take_turn(&job, false);
        if ((choices & ACCEPTS_LAYOUT) != 0 && turn % TURNS_BETWEEN_ORDERS == 0) {
            job_free(&job);
            publish_forget_vanished(live_lock(live), device->id);
            live_unlock(live);
            start_job(&job, device, link, live, choices);
        } else if ((choices & RELOADS) != 0 && turn % TURNS_BETWEEN_ORDERS == 12) {
            /* The model stays, and the driver knows nothing of it. */
            job_free(&job);
            start_job(&job, device, link, live, choices);
        }
    }
    link->input.size = 0;
    for (uint32_t steps = 0; take_turn(&job, true); steps++) {
        REQUIRE(steps < MAX_STEPS_IN_A_PASS);
    }
    check_model(&job);
    job_free(&job);
}

static uint32_t digest(struct input input)
{
    uint32_t sum = 0;
    while (input.size > 0) {
        sum = 31 * sum + input_byte(&input);
    }
    return sum;
}

void fuzz_one(struct input input)
{
    const bool is_sample = digest(input) % EXPORT_ONE_IN == 0;
    const uint8_t choices = input_byte(&input);
    const struct config *config = configs[choices % VARIANTS % config_count];
    const struct device_config *device = &config->devices[0];
    const int32_t offset = device->settings.address_offset;
    struct sim_device *sim = make_simulator(input_byte(&input), offset);
    struct link link = {.make = make, .sim = sim, .input = input, .address_offset = offset};
    /* That habit is a LiBat's, and so is free here. */
    link.is_remote = make == MAKE_BMGW && sim->switches.select_base != 0;
    false_now_ms = 1000;
    struct model model = {0};
    config_make_model(config, &model);
    struct live *live = live_new(&model);
    if ((choices & PROBES) != 0) {
        probe(&link, live);
    }
    run_job(device, &link, live, choices);

    /* Exporting costs many times what polling does, and its branches would distract the search. */
    if (edges_are_new() || is_sample) {
        edges_save();
        check_exports(live);
        edges_restore();
    }
    live_free(live);
    sim_device_free(sim);
}
