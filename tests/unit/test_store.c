/* Migrations, and what comes back from the store. */
#include "support/test.h"

#include <stdlib.h>

#include "store/journal.h"
#include "store/saved_alarms.h"
#include "support/bench.h"

static const char *const migrations[] = {
    "CREATE TABLE cell (mv INTEGER); INSERT INTO cell VALUES (2250)",
    "UPDATE cell SET mv = mv + 1",
    "UPDATE cell SET mv = mv + 10",
    "UPDATE cell SET mv = 0; UPDATE missing SET mv = 0",
};
static const struct schema versions[] = {{"test.db", migrations, 1, true},
                                         {"test.db", migrations, 3, true},
                                         {"test.db", migrations, 4, true}};

static struct database *open_well(const struct bench *bench, const struct schema *schema)
{
    struct problem damage = {0};
    struct problem problem = {0};
    struct database *database = database_open(bench->folder, schema, &damage, &problem);
    assert_string_equal(problem.what, "");
    assert_string_equal(damage.what, "");
    return database;
}

/* Closes the database. */
static int64_t cell_mv(struct database *database)
{
    assert_non_null(database);
    sqlite3_stmt *row = database_query(database, "SELECT mv FROM cell", NULL);
    assert_true(database_next(database, row));
    const int64_t mv = sqlite3_column_int64(row, 0);
    database_close(database, NULL);
    return mv;
}

static void each_migration_runs_once(void **state)
{
    const struct bench *bench = *state;
    struct problem problem;
    assert_int_equal(cell_mv(open_well(bench, &versions[0])), 2250);
    assert_null(database_open_to_read(bench->folder, &versions[1], &problem));
    assert_contains(problem.what, "older version");
    assert_int_equal(cell_mv(open_well(bench, &versions[1])), 2261);
    assert_int_equal(cell_mv(open_well(bench, &versions[1])), 2261);
    assert_null(database_open(bench->folder, &versions[0], &(struct problem){0}, &problem));
    assert_contains(problem.what, "newer version");
}

static void a_failed_migration_leaves_the_version_before(void **state)
{
    const struct bench *bench = *state;
    struct problem damage = {0};
    struct problem problem;
    assert_null(database_open(bench->folder, &versions[2], &damage, &problem));
    assert_contains(problem.what, "no such table");
    assert_false(problem_is_set(&damage));
    assert_int_equal(cell_mv(database_open_to_read(bench->folder, &versions[1], &problem)), 2261);
}

static void a_shelf_never_grows_across_a_restart(void **state)
{
    static const struct {
        const char *change;
        int64_t left_min;
    } cases[] = {
        {"UPDATE alarm SET saved_ms = saved_ms - 86400000", 60},
        {"UPDATE alarm SET saved_monotonic_ms = saved_monotonic_ms - 600000", 50},
        {"UPDATE alarm SET saved_boot = 'another', saved_ms = saved_ms - 1200000", 40},
        {"UPDATE alarm SET saved_boot = 'another', saved_ms = saved_ms + 86400000", 60},
        {"UPDATE alarm SET saved_boot = 'another', saved_ms = saved_ms - 86400000", 0},
    };
    struct database *database = open_well(*state, &journal_schema);
    const struct device device = {.id = "hall-a", .driver = "bmgw"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct alarms alarms = {0};
        saved_alarms_put(database, device.id, device.driver,
                         &(struct alarm){7, .shelf.until_ms = clock_now_ms() + HOUR_MS});
        database_run(database, cases[i].change, NULL);
        saved_alarms_load(database, &device, 0, &alarms, &(struct alarms){0});
        assert_int_equal(alarms.count, 1);
        const int64_t left_ms = alarms.items[0].shelf.until_ms - clock_now_ms();
        assert_int_equal((left_ms + MINUTE_MS / 2) / MINUTE_MS, cases[i].left_min);
        alarms_free(&alarms);
    }
    database_close(database, NULL);
}

static void the_journal_is_read_in_pages_and_filtered_as_text(void **state)
{
    const struct bench *bench = *state;
    struct database *database = open_well(bench, &journal_schema);
    struct journal_page page = {0};
    struct problem problem;
    database_begin(database);
    for (int64_t i = 1; i <= 600; i++) {
        journal_append(database, i % 200 == 0
                                     ? &(struct event){.wall_ms = i, .note = "It's 5% Low"}
                                     : &(struct event){.wall_ms = i, .note = "it's 50 low"});
    }
    assert_true(database_commit(database, &problem));

    struct journal_query query = {.limit = 1000};
    assert_true(journal_read(bench->folder, &query, &page, &problem));
    assert_int_equal(page.count, 500);
    query.from_id = page.events[499].id;
    assert_true(journal_read(bench->folder, &query, &page, &problem));
    assert_int_equal(page.count, 100);
    assert_int_equal(page.events[0].wall_ms, 100);

    query = (struct journal_query){"IT'S 5% l", .is_forward = true, .limit = 10};
    assert_true(journal_read(bench->folder, &query, &page, &problem));
    assert_int_equal(page.count, 3);
    assert_int_equal(page.events[0].wall_ms, 200);
    free(page.events);
    database_close(database, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(each_migration_runs_once),
        BENCH_TEST(a_failed_migration_leaves_the_version_before),
        BENCH_TEST(a_shelf_never_grows_across_a_restart),
        BENCH_TEST(the_journal_is_read_in_pages_and_filtered_as_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
