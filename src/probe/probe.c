#include "probe/probe.h"

#include <modbus.h>

#include "drivers/session.h"
#include "probe/route.h"
#include "probe/section.h"
#include "util/thread.h"

enum {
    QUICK_MS = 120,
    PATIENT_MS = 300,
    /* Once something has answered. */
    FULL_MS = 1000
};

/* What has been learned at one setting. */
struct ground {
    struct number_set tried;
    bool is_unusable;
};

struct search {
    const struct probe_options *options;
    FILE *out;
    FILE *progress;
    struct route route;
    struct ground grounds[ROUTE_MAX_SPECS];
    /* A session needs somewhere to publish, although recognising publishes nothing. */
    struct live *live;
    int never_set;
    /* The open link, and its position in the route's specs. */
    struct link *link;
    size_t spec;

    uint32_t found;
    bool has_gateway;
    /* Clues, for when nothing is found. */
    bool has_opened;
    struct problem down;
    struct problem noise;
    struct number_set strangers;
};

static void use_spec(struct search *search, size_t spec)
{
    if (search->link != NULL) {
        link_free(search->link);
    }
    search->link = link_new(&search->route.specs[spec], search->never_set, search->options->trace);
    search->spec = spec;
}

/* Any answer will do, even a refusal. */
static bool answers(struct search *search, const struct leg *leg, uint8_t unit)
{
    const struct driver *hint = leg->hint;
    struct target target = {unit,         hint->function, leg->is_patient ? PATIENT_MS : QUICK_MS,
                            hint->gap_ms, hint->function, hint->sync_address};
    struct link_spec *spec = &search->route.specs[leg->spec];
    if (leg->is_patient && spec->transport != TRANSPORT_SERIAL) {
        target.timeout_ms = FULL_MS;
    }
    struct reply reply;
    link_read(search->link, &target, hint->sync_address, 2, &reply);
    if (reply.result == RESULT_ECHO) {
        spec->echo = true;
        use_spec(search, leg->spec);
    }
    if (reply.result > RESULT_TIMEOUT && reply.result < RESULT_DOWN) {
        link_read(search->link, &target, hint->sync_address, 2, &reply);
    }
    if (reply.result == RESULT_DOWN) {
        search->grounds[leg->spec].is_unusable = true;
        search->down = problem_is_set(&search->down) ? search->down : reply.problem;
        return false;
    }
    search->has_opened = true;
    if (reply.result > RESULT_TIMEOUT) {
        search->noise = reply.problem;
    }
    return reply.result == RESULT_OK ||
           (reply.result == RESULT_EXCEPTION && reply.exception < MODBUS_EXCEPTION_GATEWAY_PATH);
}

static bool identify(struct search *search, uint8_t unit, struct find *find)
{
    const struct device_settings settings = {.unit = unit, .timeout_ms = FULL_MS};
    *find = (struct find){.spec = &search->route.specs[search->spec], .unit = unit};
    for (const struct driver *const *driver = drivers; *driver != NULL; driver++) {
        struct session session;
        session_init(&session, *driver, &settings, search->link,
                     (struct publisher){.live = search->live});
        session.is_probing = true;
        find->driver = *driver;
        find->extra_lines = (*driver)->recognise(&session);
        session_free(&session);
        if (find->extra_lines != NULL) {
            return true;
        }
    }
    return false;
}

static void take_find(struct search *search, const struct find *find)
{
    if (find->driver->is_gateway && search->has_gateway) {
        return;
    }
    search->has_gateway |= find->driver->is_gateway;
    search->found++;
    fprintf(search->progress, "Found a %s on unit %u.\n", find->driver->title, find->unit);
    section_try(find, search->link, search->progress);
    section_print(find, search->out);
    /* A bus has one setting. */
    for (size_t spec = 0; spec < search->route.spec_count; spec++) {
        search->grounds[spec].is_unusable = spec != search->spec;
    }
}

static bool is_over(const struct search *search, const struct leg *leg)
{
    return search->grounds[leg->spec].is_unusable ||
           (search->found > 0 && !search->options->is_thorough);
}

static void announce(const struct search *search, const struct leg *leg, uint8_t from)
{
    const struct link_spec *spec = &search->route.specs[leg->spec];
    char link[LINK_TEXT_SIZE];
    char serial[SERIAL_TEXT_SIZE];
    fprintf(search->progress, "Trying %s", link_spec_format(spec, link));
    if (spec->transport == TRANSPORT_SERIAL) {
        fprintf(search->progress, " at %s", serial_format(&spec->serial, serial));
    }
    if (from == leg->last_unit) {
        fprintf(search->progress, ", unit %u\n", from);
    } else {
        fprintf(search->progress, ", units %u-%u\n", from, leg->last_unit);
    }
}

static void walk(struct search *search, const struct leg *leg)
{
    enum {
        UNITS_A_LINE = 32
    };
    struct ground *ground = &search->grounds[leg->spec];
    uint32_t tries = 0;
    for (uint32_t unit = leg->first_unit; unit <= leg->last_unit && !is_over(search, leg); unit++) {
        if (number_set_has(&ground->tried, unit)) {
            continue;
        }
        if (search->link == NULL || search->spec != leg->spec) {
            use_spec(search, leg->spec);
        }
        if (tries++ % UNITS_A_LINE == 0) {
            announce(search, leg, (uint8_t)unit);
        }
        number_set_add(&ground->tried, unit);
        struct find find;
        if (!answers(search, leg, (uint8_t)unit)) {
            continue;
        }
        if (identify(search, (uint8_t)unit, &find)) {
            take_find(search, &find);
        } else {
            number_set_add(&search->strangers, unit);
        }
    }
}

static void explain_nothing(const struct search *search)
{
    FILE *progress = search->progress;
    char units[128];
    if (!search->has_opened) {
        fprintf(progress, "Nothing found: %s.\nTo do: %s.\n", search->down.what,
                search->down.advice);
    } else if (!number_set_is_empty(&search->strangers)) {
        fprintf(progress,
                "Nothing found. Units %s answer, but not like a family that batterytop knows.\n"
                "Check that this is the battery monitor, and that it has finished starting.\n",
                number_set_format(&search->strangers, units, sizeof units));
    } else if (problem_is_set(&search->noise)) {
        fprintf(progress, "Nothing found, but the line is not silent: %s.\nTo do: %s.\n",
                search->noise.what, search->noise.advice);
    } else if (search->options->spec.transport == TRANSPORT_TCP) {
        fputs("Nothing found: the port is open, but no unit answers. Check:\n"
              "  - that Modbus TCP is switched on, and that this is its port\n"
              "  - that no other master holds the device's only connection\n"
              "  - whether it is a serial server, which needs rtu+tcp://\n",
              progress);
    } else {
        fputs("Nothing found: no unit answers. Check:\n"
              "  - that the device has power, and that Modbus RTU is switched on\n"
              "  - the A and B wires (makers disagree on which is which), and the ground\n"
              "  - the device's unit and serial settings; give them with --unit and --serial,\n"
              "    or try every combination with --all\n"
              "  - on a serial server, its own serial settings, and whether it needs tcp://\n",
              progress);
    }
}

uint32_t probe(const struct probe_options *options, FILE *out, FILE *progress)
{
    struct model model = {0};
    model_add_device(&model, 1, 1, 1, 1);
    struct search search = {.options = options,
                            .out = out,
                            .progress = progress,
                            .live = live_new(&model),
                            .never_set = latch_new()};
    route_make(options, &search.route);
    for (size_t i = 0; i < search.route.leg_count; i++) {
        walk(&search, &search.route.legs[i]);
    }
    if (search.found == 0) {
        explain_nothing(&search);
    }
    if (search.link != NULL) {
        link_free(search.link);
    }
    route_free(&search.route);
    latch_free(search.never_set);
    live_free(search.live);
    return search.found;
}
