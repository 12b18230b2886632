/* Plays two years of a full gateway into history.db, and prints its size and what a day writes.
 * It runs the real collector, store and upkeep on a clock of its own. See docs/history.md. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "history/collector.h"
#include "history/upkeep.h"
#include "sim/random.h"
#include "support/plant.h"
#include "util/clock.h"
#include "util/tree.h"

enum {
    CELLS = 120,
    DAYS = 730,
    /* Older minutes are thinned out anyway, so until these last days one look stands for many. */
    DETAILED_DAYS = 4,
    BATCH_MS = 300000
};

struct run {
    struct snapshot *plant;
    uint16_t strings;
    struct collector *collector;
    struct database *database;
    uint64_t draws;
};

/* Each cell has a value of its own, and noise on top. */
static int32_t value_of(struct run *run, uint64_t place, int32_t usual, int32_t spread,
                        int32_t noise)
{
    return usual + sim_random(place, -spread, spread) + sim_random(run->draws++, -noise, noise);
}

static void look(struct run *run)
{
    for (uint16_t index = 1; index <= run->strings; index++) {
        struct string *string =
            plant_read_string(run->plant, run->plant->model.devices, index, CELLS);
        string->reading.values[BATTERY_VOLTAGE_MV] = value_of(run, index, 272400, 200, 100);
        string->reading.values[BATTERY_CURRENT_MA] = value_of(run, index, 300, 50, 50);
        string->reading.values[BATTERY_SOC_PERMILLE] = 1000;
        string->reading.values[BATTERY_AMBIENT_DC] = value_of(run, index, 220, 10, 2);
        for (uint64_t i = 0; i < CELLS; i++) {
            const uint64_t place = (uint64_t)index << 20 | i << 4;
            int32_t *values = string->cells[i].values;
            values[CELL_VOLTAGE_MV] = value_of(run, place, 2270, 30, 3);
            values[CELL_RESISTANCE_UOHM] = value_of(run, place + 1, 4300, 400, 20);
            values[CELL_TEMPERATURE_DC] = value_of(run, place + 2, 230, 15, 2);
            values[CELL_SOC_PERMILLE] = 1000;
            values[CELL_SOH_PERMILLE] = 10 * value_of(run, place + 3, 96, 3, 0);
        }
    }
    collector_look(run->collector, run->plant);
}

static void commit(const struct run *run)
{
    struct problem problem;
    if (!database_commit(run->database, &problem)) {
        fprintf(stderr, "%s\n", problem.what);
        exit(EXIT_FAILURE);
    }
}

static void play_day(struct run *run, int64_t look_ms, int64_t batch_ms)
{
    for (int64_t at_ms = look_ms; at_ms <= DAY_MS; at_ms += look_ms) {
        plant_wait(run->plant, look_ms);
        look(run);
        if (at_ms % batch_ms != 0) {
            continue;
        }
        struct parcels parcels = {0};
        collector_take(run->collector, false, &parcels);
        database_begin(run->database);
        parcels_store(&parcels, run->database);
        commit(run);
        parcels_free(&parcels);
        database_begin(run->database);
        while (upkeep_roll_up(run->database, run->plant->wall_ms) ||
               upkeep_age(run->database, run->plant->wall_ms)) {
        }
        commit(run);
    }
}

static int64_t bytes_written(void)
{
    char text[512] = "";
    FILE *file = fopen("/proc/self/io", "re");
    if (file != NULL) {
        text[fread(text, 1, sizeof text - 1, file)] = '\0';
        fclose(file);
    }
    const char *field = strstr(text, "wchar:");
    return field != NULL ? strtoll(field + strlen("wchar:"), NULL, 10) : 0;
}

static bool measure(uint16_t strings)
{
    char folder[] = "/tmp/batterytop-history-XXXXXX";
    struct problem problem;
    void *plant = NULL;
    plant_setup(&plant);
    struct run run = {plant, .strings = strings};
    run.plant->wall_ms -= run.plant->wall_ms % DAY_MS;
    plant_add_gateway(run.plant, "hall", 1, 1);
    run.collector = collector_new(run.plant);
    run.database =
        mkdtemp(folder) != NULL ? database_open(folder, &archive_schema, &problem, &problem) : NULL;
    int64_t written = 0;
    for (int32_t day = 1; run.database != NULL && day <= DAYS; day++) {
        const bool is_detailed = day > DAYS - DETAILED_DAYS;
        written = -bytes_written();
        play_day(&run, is_detailed ? MINUTE_MS / 6 : 20 * MINUTE_MS,
                 is_detailed ? BATCH_MS : DAY_MS);
        written += bytes_written();
    }
    if (run.database != NULL) {
        const int64_t size = database_number(run.database, "PRAGMA page_count", NULL, 0) *
                             database_number(run.database, "PRAGMA page_size", NULL, 0);
        printf("%5d cells: %4" PRId64 " MB after %d days, %3" PRId64 " MB written on the last\n",
               strings * CELLS, size / 1000000, DAYS, written / 1000000);
    }
    database_close(run.database, NULL);
    collector_free(run.collector);
    plant_teardown(&plant);
    return tree_remove(folder) && run.database != NULL;
}

int main(void)
{
    return measure(2) && measure(32) ? EXIT_SUCCESS : EXIT_FAILURE;
}
