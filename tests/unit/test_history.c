#include "support/test.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "history/collector.h"
#include "history/inquire.h"
#include "history/upkeep.h"
#include "support/plant.h"
#include "util/mem.h"
#include "util/text.h"
#include "util/tree.h"

/* 2026-12-20T00:00:00Z */
#define MIDNIGHT_MS INT64_C(1797724800000)

/* A string of four cells, its collector and its files, on a clock that the test turns. */
struct rig {
    struct snapshot *plant;
    struct string *string;
    struct collector *collector;
    char folder[PATH_MAX];
    struct database *database;
    struct rows rows;
};

static void read_string(struct rig *rig, int32_t cell_mv, int32_t current_ma)
{
    struct string *string = plant_read_string(rig->plant, rig->plant->model.devices, 1, 4);
    string->reading.values[BATTERY_VOLTAGE_MV] = 4 * cell_mv;
    string->reading.values[BATTERY_CURRENT_MA] = current_ma;
    for (int32_t i = 0; i < 4; i++) {
        /* Cell 3 is the weak one, and the median is `cell_mv`. */
        static const int32_t offsets_mv[] = {10, 5, -200, -5};
        string->cells[i].values[CELL_VOLTAGE_MV] = cell_mv + offsets_mv[i];
    }
    if (current_ma >= 0 || string->discharge.since_wall_ms == 0) {
        string->discharge.since_wall_ms = current_ma < 0 ? rig->plant->wall_ms : 0;
    }
    rig->string = string;
    collector_follow(rig->collector, rig->plant, 0, string);
}

static int setup(void **state)
{
    struct rig *rig = mem_new(1, sizeof *rig);
    struct problem problem;
    plant_setup(state);
    rig->plant = *state;
    rig->plant->wall_ms = MIDNIGHT_MS;
    plant_add_battery(rig->plant, "rack", 1, 1);
    rig->collector = collector_new(rig->plant);
    make_scratch_folder(rig->folder);
    rig->database = database_open(rig->folder, &archive_schema, &problem, &problem);
    *state = rig;
    return rig->database == NULL;
}

static int teardown(void **state)
{
    struct rig *rig = *state;
    database_close(rig->database, NULL);
    collector_free(rig->collector);
    tree_remove(rig->folder);
    free(rig->rows.items);
    *state = rig->plant;
    free(rig);
    return plant_teardown(state);
}

#define RIG_TEST(name) cmocka_unit_test_setup_teardown(name, setup, teardown)

static void commit(struct rig *rig)
{
    struct problem problem = {0};
    database_commit(rig->database, &problem);
    assert_string_equal(problem.what, "");
}

static void store(struct rig *rig)
{
    struct parcels parcels = {0};
    collector_take(rig->collector, true, &parcels);
    database_begin(rig->database);
    parcels_store(&parcels, rig->database);
    while (upkeep_roll_up(rig->database, rig->plant->wall_ms)) {
    }
    commit(rig);
    parcels_free(&parcels);
}

/* Reads and looks every `step_ms`. */
static void live_for(struct rig *rig, int64_t duration_ms, int64_t step_ms, int32_t cell_mv,
                     int32_t current_ma)
{
    for (int64_t at_ms = 0; at_ms < duration_ms; at_ms += step_ms) {
        read_string(rig, cell_mv, current_ma);
        collector_look(rig->collector, rig->plant);
        plant_wait(rig->plant, step_ms);
    }
}

static const void *ask(struct rig *rig, struct inquiry inquiry)
{
    struct model model = {0};
    struct problem problem = {0};
    model_copy(&model, &rig->plant->model);
    struct live *live = live_new(&model);
    text_copy(inquiry.device, sizeof inquiry.device, "rack");
    inquire(rig->folder, live, &inquiry, &rig->rows, &problem);
    assert_string_equal(problem.what, "");
    live_free(live);
    return rig->rows.items;
}

static const struct trend_point *trend(struct rig *rig, uint16_t cell, int64_t from_ms,
                                       int64_t to_ms, uint32_t count)
{
    return ask(rig,
               (struct inquiry){INQUIRY_TREND, .string = 1, .cell = cell, .count = count,
                                .from_ms = MIDNIGHT_MS + from_ms, .to_ms = MIDNIGHT_MS + to_ms});
}

static void assert_range(struct range range, int32_t low, int32_t mean, int32_t high)
{
    assert_int_equal(range.low, low);
    assert_int_equal(range.mean, mean);
    assert_int_equal(range.high, high);
}

static void the_stored_format_is_the_documented_one(void **state)
{
    (void)state;
    const struct column column = {
        {range_of(50), range_missing, range_missing, {45, 49, 200}, range_missing}, 5};
    struct bytes bytes = {0};
    pack_column(&bytes, &column);
    /* Four places; +50; two missing; -1 with a spread of 4 and 151. */
    const uint8_t expected[] = {4, 0xC9, 0x01, 0, 1, 4, 4, 0x97, 0x01};
    assert_int_equal(bytes.count, sizeof expected);
    assert_memory_equal(bytes.items, expected, sizeof expected);
    free(bytes.items);
}

static void any_column_survives_packing_and_any_bytes_unpacking(void **state)
{
    (void)state;
    uint64_t key = 3;
    for (uint32_t round = 0; round < 300; round++) {
        struct column column = {.count = (uint16_t)draw_below(&key, COLUMN_MAX + 1)};
        const int32_t sizes[] = {3, 100000, INT32_MAX - 1000};
        for (size_t i = 0; i < column.count; i++) {
            const int32_t mean =
                (int32_t)draw_below(&key, (uint32_t)sizes[round % 3]) * (i % 2 ? 1 : -1);
            const int32_t spread = (int32_t)draw_below(&key, 2) * 999;
            column.ranges[i] = draw_below(&key, 4) == 0
                                   ? range_missing
                                   : (struct range){mean - spread, mean, mean + spread};
        }
        struct bytes bytes = {0};
        struct column again;
        pack_column(&bytes, &column);
        unpack_column(&(struct unpacker){bytes.items, bytes.count}, &again);
        for (size_t i = 0; i < COLUMN_MAX; i++) {
            const struct range expected = column_get(&column, i);
            assert_range(column_get(&again, i), expected.low, expected.mean, expected.high);
        }
        bytes.items[draw_below(&key, (uint32_t)bytes.count)] = (uint8_t)draw_below(&key, 256);
        unpack_column(&(struct unpacker){bytes.items, bytes.count}, &again);
        assert_in_range(again.count, 0, COLUMN_MAX);
        free(bytes.items);
    }
}

static void a_minute_keeps_its_extremes_and_a_gap_stays_a_gap(void **state)
{
    struct rig *rig = *state;
    live_for(rig, 45000, 1000, 2250, 100);
    live_for(rig, 15000, 1000, 2210, 100);
    /* The engine goes on looking, at readings that have gone stale. */
    plant_wait(rig->plant, MINUTE_MS);
    collector_look(rig->collector, rig->plant);
    plant_wait(rig->plant, MINUTE_MS);
    live_for(rig, 1000, 1000, 2300, 100);
    store(rig);

    const struct trend_point *points = trend(rig, 3, 0, 4 * MINUTE_MS, 4);
    assert_range(points[0].range, 2010, 2040, 2050);
    assert_int_equal(points[0].median, 2240);
    assert_int_equal(points[1].range.mean, VALUE_MISSING);
    assert_int_equal(points[2].range.mean, VALUE_MISSING);
    assert_range(points[3].range, 2100, 2100, 2100);
    assert_int_equal(points[3].wall_ms, MIDNIGHT_MS + 3 * MINUTE_MS);

    points = ask(rig, (struct inquiry){INQUIRY_TREND, .ups = 1, .count = 1, .from_ms = MIDNIGHT_MS,
                                       .to_ms = MIDNIGHT_MS + MINUTE_MS});
    assert_range(points[0].range, 8840, 8960, 9000);
}

static size_t count_samples(struct rig *rig, enum tier tier, int32_t step_s)
{
    const struct sample_row *rows =
        ask(rig, (struct inquiry){INQUIRY_SAMPLES, .string = 1, .cell = 1, .tier = tier,
                                  .to_ms = INT64_MAX});
    size_t count = 0;
    for (size_t i = 0; i < rig->rows.count; i++) {
        count += rows[i].step_s == step_s;
        assert_true(i == 0 ||
                    rows[i].wall_ms >= rows[i - 1].wall_ms + rows[i - 1].step_s * INT64_C(1000));
    }
    return count;
}

static void age_thins_history_without_losing_a_dip(void **state)
{
    struct rig *rig = *state;
    live_for(rig, MINUTE_MS, MINUTE_MS, 1800, 100);
    live_for(rig, 5 * DAY_MS + 90 * MINUTE_MS - MINUTE_MS, MINUTE_MS, 2250, 100);
    store(rig);
    /* The newest part comes from the finer tiers. */
    assert_int_equal(count_samples(rig, TIER_DAY, 86400), 5);
    assert_int_equal(count_samples(rig, TIER_DAY, 3600), 1);
    assert_int_equal(count_samples(rig, TIER_DAY, 60), 30);

    database_begin(rig->database);
    while (upkeep_age(rig->database, rig->plant->wall_ms)) {
    }
    commit(rig);
    assert_int_equal(count_samples(rig, TIER_MINUTE, 3600), 49);
    assert_int_equal(count_samples(rig, TIER_MINUTE, 60), 3 * 1440 + 30);
    assert_int_equal(trend(rig, 1, 0, 5 * DAY_MS, 5)[0].range.low, 1810);
}

static void a_clock_that_leaps_ahead_takes_a_day_of_detail_at_most(void **state)
{
    struct rig *rig = *state;
    live_for(rig, 3 * DAY_MS, MINUTE_MS, 2250, 100);
    rig->plant->wall_ms += 3650 * DAY_MS;
    store(rig);
    database_begin(rig->database);
    upkeep_age(rig->database, rig->plant->wall_ms);
    commit(rig);
    assert_int_equal(count_samples(rig, TIER_MINUTE, 60), 2 * 1440);
    assert_int_equal(count_samples(rig, TIER_DAY, 86400), 3);
}

static void a_clock_that_steps_back_is_rolled_up_again(void **state)
{
    struct rig *rig = *state;
    rig->plant->wall_ms += 2 * DAY_MS;
    live_for(rig, 2 * HOUR_MS, MINUTE_MS, 2250, 100);
    store(rig);
    rig->plant->wall_ms = MIDNIGHT_MS;
    live_for(rig, 2 * HOUR_MS, MINUTE_MS, 2100, 100);
    store(rig);
    assert_int_equal(trend(rig, 1, 0, 2 * HOUR_MS, 2)[1].range.mean, 2110);
    assert_int_equal(trend(rig, 1, 2 * DAY_MS, 2 * DAY_MS + 2 * HOUR_MS, 2)[1].range.mean, 2260);
}

static const struct discharge_row *last_discharge(struct rig *rig)
{
    const struct discharge_row *rows =
        ask(rig, (struct inquiry){INQUIRY_DISCHARGES, .to_ms = INT64_MAX, .count = 10});
    assert_int_equal(rig->rows.count, 1);
    return rows;
}

static void a_discharge_gives_its_charge_and_its_weakest_cell(void **state)
{
    struct rig *rig = *state;
    live_for(rig, 5000, 1000, 2250, 100);
    live_for(rig, 10 * MINUTE_MS, 1000, 2000, -60000);
    store(rig);
    assert_true(last_discharge(rig)->is_running);
    live_for(rig, 5 * MINUTE_MS, 1000, 1900, -30000);
    live_for(rig, 5000, 1000, 2150, 9000);
    store(rig);

    /* 60 A for a sixth of an hour, and 30 A for a twelfth. */
    const struct discharge_row discharge = *last_discharge(rig);
    assert_int_equal(discharge.removed_mah, 12500);
    assert_int_equal(discharge.start_ms, MIDNIGHT_MS + 5000);
    assert_int_equal(discharge.duration_ms, 15 * MINUTE_MS);
    assert_int_equal(discharge.lowest_mv, 7600);
    assert_int_equal(discharge.peak_ma, -60000);
    assert_int_equal(discharge.weakest_cell, 3);
    assert_true(discharge.is_whole && !discharge.is_running);

    const struct sag_row *sags = ask(rig, (struct inquiry){.kind = INQUIRY_SAGS});
    assert_int_equal(rig->rows.count, 4);
    assert_int_equal(sags[0].cell, 3);
    assert_int_equal(sags[0].lowest_mv, 1700);
    assert_int_equal(sags[0].sag_mv, 200);
    assert_int_equal(sags[3].cell, 1);

    const struct trend_point *curve = ask(
        rig, (struct inquiry){INQUIRY_CURVE, .cell = 3, .count = 1800, .discharge = discharge.id});
    assert_range(curve[101].range, 1800, 1800, 1800);
    assert_int_equal(curve[101].median, 2000);
    assert_range(curve[1799].range, 1700, 1700, 1700);
}

static void what_nobody_saw_of_a_discharge_is_not_made_up(void **state)
{
    struct rig *rig = *state;
    live_for(rig, 1000, 1000, 2250, 0);
    live_for(rig, MINUTE_MS, 1000, 2000, -60000);
    store(rig);
    /* The program is down for two minutes, and then finds the discharge still going. */
    plant_wait(rig->plant, 2 * MINUTE_MS);
    collector_free(rig->collector);
    rig->string->reading.read_ms = NEVER;
    rig->collector = collector_new(rig->plant);
    live_for(rig, MINUTE_MS, 1000, 2000, -60000);
    live_for(rig, 1000, 1000, 2250, 0);
    store(rig);

    const struct discharge_row discharge = *last_discharge(rig);
    assert_false(discharge.is_whole);
    assert_int_equal(discharge.duration_ms, 4 * MINUTE_MS);
    assert_int_equal(discharge.gap_ms, 121000);
    assert_int_equal(discharge.removed_mah, 119 * 60000 / 3600);
    const struct trend_point *curve =
        ask(rig, (struct inquiry){INQUIRY_CURVE, .channel = CHANNEL_CURRENT, .count = 4,
                                  .discharge = discharge.id});
    assert_int_equal(curve[0].range.mean, -60000);
    assert_int_equal(curve[2].range.mean, VALUE_MISSING);
}

static void the_cap_takes_detail_first_and_leaves_summaries(void **state)
{
    struct rig *rig = *state;
    for (uint32_t batch = 0; batch < 200; batch++) {
        live_for(rig, 5 * MINUTE_MS, 1000, 2000, -60000);
        store(rig);
    }
    live_for(rig, 3 * DAY_MS, MINUTE_MS, 2250, 100);
    store(rig);
    const int64_t log_bytes = 5000000;
    const int64_t room_bytes = 300000;
    database_begin(rig->database);
    while (upkeep_fit(rig->database, (log_bytes + room_bytes) * 50 / 49, rig->plant->wall_ms)) {
    }
    commit(rig);
    database_run(rig->database, "PRAGMA wal_checkpoint(TRUNCATE)", NULL);
    struct stat file;
    char path[128];
    assert_int_equal(stat(text_format(path, sizeof path, "%s/history.db", rig->folder), &file), 0);
    assert_in_range(file.st_size, 1, room_bytes);

    assert_int_equal(count_samples(rig, TIER_DAY, 86400), 3);
    assert_in_range(count_samples(rig, TIER_MINUTE, 60), 1440, 5320);
    /* 60 A for 1000 minutes. */
    assert_in_range(last_discharge(rig)->removed_mah, 999980, 1000000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(the_stored_format_is_the_documented_one),
        RIG_TEST(any_column_survives_packing_and_any_bytes_unpacking),
        RIG_TEST(a_minute_keeps_its_extremes_and_a_gap_stays_a_gap),
        RIG_TEST(age_thins_history_without_losing_a_dip),
        RIG_TEST(a_clock_that_leaps_ahead_takes_a_day_of_detail_at_most),
        RIG_TEST(a_clock_that_steps_back_is_rolled_up_again),
        RIG_TEST(a_discharge_gives_its_charge_and_its_weakest_cell),
        RIG_TEST(what_nobody_saw_of_a_discharge_is_not_made_up),
        RIG_TEST(the_cap_takes_detail_first_and_leaves_summaries),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
