/* The real engine against simulated buses, with a record of every request. */
#ifndef SUPPORT_BENCH_H
#define SUPPORT_BENCH_H

#include "engine/engine.h"
#include "sim/bus.h"
#include "support/pattern.h"

enum {
    BENCH_MAX_LINES = CONFIG_MAX_SITES,
    BENCH_MAX_DEVICES = 64
};

/* Each line is a site of its own, so that served numbers never run out. */
struct bench_line {
    size_t number;
    struct sim_bus *bus;
    enum transport transport;
    /* Optional: called once a request is recorded, and before it is served. */
    void (*on_request)(struct bench_line *line, const struct sim_request *request);
    void *context;
    /* Under the bus's lock. */
    struct sim_request *requests;
    size_t request_count;
    size_t capacity;
};

/* At the same position as in the model. */
struct bench_device {
    enum make make;
    struct sim_device *sim;
    struct bench_line *line;
};

struct bench {
    char folder[PATH_MAX];
    char config_path[PATH_MAX];
    FILE *config_file;
    struct bench_line lines[BENCH_MAX_LINES];
    size_t line_count;
    struct bench_device devices[BENCH_MAX_DEVICES];
    uint16_t device_count;

    struct config *config;
    struct engine *engine;
    struct snapshot snapshot;
};

struct bench *bench_new(void);
void bench_free(struct bench *bench);
/* The same as a cmocka fixture, whose state is the bench. */
int bench_setup(void **state);
int bench_teardown(void **state);
#define BENCH_TEST(name) cmocka_unit_test_setup_teardown(name, bench_setup, bench_teardown)

struct bench_line *bench_add_line(struct bench *bench, enum transport transport, bool echoes);
/* Puts a device on a line, and in sites.ini with the driver of `make` and any further lines of
 * `settings`. Returns its position. */
uint16_t bench_add(struct bench *bench, struct bench_line *line, enum make make,
                   struct sim_device *sim, const char *settings);
/* Starts the engine on a sites.ini; `bench->config_path` names the devices added so far. */
void bench_start(struct bench *bench, const char *config_path);
/* Keeps the last snapshot. */
void bench_stop(struct bench *bench);

/* Takes a new snapshot, and returns a device in it. */
const struct device *bench_look(struct bench *bench, uint16_t position);
/* The alarm with an id such as "d0/s1/no_contact" in the last snapshot, or NULL. */
const struct alarm *bench_alarm(const struct bench *bench, const char *id);
/* Fails the test if the last snapshot has a wrong value for the device, or an alarm other than
 * no-contact. Returns how many values are missing. */
uint32_t bench_check(const struct bench *bench, uint16_t position);
/* The same on a new snapshot. */
uint32_t bench_missing(struct bench *bench, uint16_t position);

size_t bench_request_count(const struct bench_line *line);
struct sim_request bench_request(const struct bench_line *line, size_t at);

#endif
