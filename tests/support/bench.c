#include "support/bench.h"

#include <stdlib.h>
#include <unistd.h>

#include "alarm/query.h"
#include "support/test.h"
#include "util/mem.h"
#include "util/text.h"
#include "util/tree.h"

struct bench *bench_new(void)
{
    struct bench *bench = mem_new(1, sizeof *bench);
    make_scratch_folder(bench->folder);
    text_format(bench->config_path, PATH_MAX, "%s/sites.ini", bench->folder);
    bench->config_file = fopen(bench->config_path, "we");
    assert_non_null(bench->config_file);
    fprintf(bench->config_file, "[batterytop]\nstate_dir = %s\n", bench->folder);
    return bench;
}

void bench_free(struct bench *bench)
{
    bench_stop(bench);
    for (size_t i = 0; i < bench->line_count; i++) {
        sim_bus_stop(bench->lines[i].bus);
        free(bench->lines[i].requests);
    }
    snapshot_free(&bench->snapshot);
    fclose(bench->config_file);
    tree_remove(bench->folder);
    free(bench);
}

int bench_setup(void **state)
{
    *state = bench_new();
    return 0;
}

int bench_teardown(void **state)
{
    bench_free(*state);
    return 0;
}

static void record(void *context, const struct sim_request *request)
{
    struct bench_line *line = context;
    line->requests =
        mem_reserve(line->requests, &line->capacity, line->request_count + 1, sizeof *request);
    line->requests[line->request_count++] = *request;
    if (line->on_request != NULL) {
        line->on_request(line, request);
    }
}

struct bench_line *bench_add_line(struct bench *bench, enum transport transport, bool echoes)
{
    assert_true(bench->line_count < BENCH_MAX_LINES);
    struct bench_line *line = &bench->lines[bench->line_count];
    char pty_path[PATH_MAX];
    text_format(pty_path, sizeof pty_path, "%s/tty%zu", bench->folder, bench->line_count);
    const struct sim_bus_options options = {transport, pty_path, echoes, record, line};
    struct problem problem;
    *line = (struct bench_line){.number = bench->line_count, .transport = transport};
    line->bus = sim_bus_start(&options, &problem);
    if (line->bus == NULL) {
        fail_msg("%s", problem.what);
    }
    fprintf(bench->config_file, "[site line%zu]\nlisten = off\n", bench->line_count++);
    return line;
}

uint16_t bench_add(struct bench *bench, struct bench_line *line, enum make make,
                   struct sim_device *sim, const char *settings)
{
    assert_true(bench->device_count < BENCH_MAX_DEVICES);
    FILE *file = bench->config_file;
    fprintf(file, "[device d%u]\nsite = line%zu\ndriver = %s\nconnect = %s\n%s\n",
            bench->device_count, line->number, make_name(make), sim_bus_connect(line->bus),
            settings);
    if (make != MAKE_BMGW) {
        fprintf(file, "unit = %u\n", sim->unit);
    }
    if (line->transport != TRANSPORT_TCP) {
        fputs("serial = 115200 8N1\n", file);
    }
    sim_bus_add(line->bus, sim);
    bench->devices[bench->device_count] = (struct bench_device){make, sim, line};
    return bench->device_count++;
}

void bench_start(struct bench *bench, const char *config_path)
{
    fflush(bench->config_file);
    bench->config = config_load(config_path, stderr);
    assert_non_null(bench->config);
    bench->engine = engine_start(bench->config, &(struct engine_options){0});
}

void bench_stop(struct bench *bench)
{
    if (bench->engine != NULL) {
        assert_true(engine_stop(bench->engine, false));
        config_free(bench->config);
        bench->engine = NULL;
    }
}

const struct device *bench_look(struct bench *bench, uint16_t position)
{
    live_snapshot(engine_live(bench->engine), &bench->snapshot);
    return &bench->snapshot.model.devices[position];
}

const struct alarm *bench_alarm(const struct bench *bench, const char *id)
{
    const struct alarms *alarms = &bench->snapshot.alarms;
    for (size_t i = 0; i < alarms->count; i++) {
        char found[ALARM_ID_SIZE];
        if (strcmp(alarm_id(&bench->snapshot.model, &alarms->items[i], found), id) == 0) {
            return &alarms->items[i];
        }
    }
    return NULL;
}

uint32_t bench_check(const struct bench *bench, uint16_t position)
{
    const struct snapshot *snapshot = &bench->snapshot;
    const struct bench_device *device = &bench->devices[position];
    const struct verdict verdict =
        pattern_check(device->make, device->sim, &snapshot->model.devices[position]);
    if (verdict.wrong > 0) {
        fail_msg("%u wrong values from a %s on %s; the first is %s", verdict.wrong,
                 make_name(device->make), sim_bus_connect(device->line->bus), verdict.first_wrong);
    }
    for (size_t i = 0; i < snapshot->alarms.count; i++) {
        const struct alarm *alarm = &snapshot->alarms.items[i];
        char id[ALARM_ID_SIZE];
        if (alarm->place.device == position && alarm->source != SOURCE_CONTACT) {
            fail_msg("a false alarm from a %s: %s", make_name(device->make),
                     alarm_id(&snapshot->model, alarm, id));
        }
    }
    return verdict.missing;
}

uint32_t bench_missing(struct bench *bench, uint16_t position)
{
    bench_look(bench, position);
    return bench_check(bench, position);
}

size_t bench_request_count(const struct bench_line *line)
{
    sim_bus_lock(line->bus);
    const size_t count = line->request_count;
    sim_bus_unlock(line->bus);
    return count;
}

struct sim_request bench_request(const struct bench_line *line, size_t at)
{
    assert_true(at < bench_request_count(line));
    sim_bus_lock(line->bus);
    const struct sim_request request = line->requests[at];
    sim_bus_unlock(line->bus);
    return request;
}
