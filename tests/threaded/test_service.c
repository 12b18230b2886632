/* A running engine with consoles attached: orders, reloads and focus. */
#include "support/test.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "attach/attach.h"
#include "model/fresh.h"
#include "store/journal.h"
#include "support/bench.h"
#include "util/thread.h"

enum {
    CLIENTS = 6,
    ROUNDS = 12,
    VOLTAGE_LOW = 1 << 1,
    SLOW_STRINGS = 32,
    SLOW_CELLS = 40,
    SLOW_ANSWER_MS = 4,
    ON_SCREEN = 7,
    OFF_SCREEN = 8
};

static void reload(struct bench *bench)
{
    struct config *config = config_load(bench->config_path, stderr);
    assert_non_null(config);
    engine_reload(bench->engine, config);
    config_free(bench->config);
    bench->config = config;
}

static struct attach_server *start_listening(struct bench *bench)
{
    struct problem problem;
    bench_start(bench, bench->config_path);
    struct attach_server *server =
        attach_listen(bench->folder, engine_source(bench->engine), &problem);
    assert_non_null(server);
    return server;
}

static struct feed attach(const struct bench *bench)
{
    struct feed feed;
    struct problem problem;
    assert_int_equal(attach_connect(bench->folder, &feed, &problem), ATTACH_DONE);
    return feed;
}

static void add_gateway(struct bench *bench)
{
    bench_add(bench, bench_add_line(bench, TRANSPORT_TCP, false), MAKE_BMGW,
              pattern_device(MAKE_BMGW, 1), "interval = 20ms\ntimeout = 10s");
}

static void set_first_cell(struct bench *bench, uint16_t alarm_bits)
{
    const struct bench_device *device = &bench->devices[0];
    sim_bus_lock(device->line->bus);
    device->sim->strings[0].cells[0].alarm_bits = alarm_bits;
    sim_bus_unlock(device->line->bus);
}

static struct tally tally_now(struct bench *bench)
{
    bench_look(bench, 0);
    return tally_all(&bench->snapshot.alarms);
}

static size_t count_in_journal(const struct bench *bench, struct journal_query query)
{
    struct journal_page page = {0};
    struct problem problem;
    query.limit = JOURNAL_PAGE_MAX;
    assert_true(journal_read(bench->folder, &query, &page, &problem));
    free(page.events);
    return page.count;
}

struct client {
    struct feed feed;
    pthread_t thread;
    int stop;
    size_t acked;
    size_t failures;
};

static void *work(void *argument)
{
    struct client *client = argument;
    const struct feed *feed = &client->feed;
    struct snapshot snapshot = {0};
    struct journal_page page = {0};
    struct problem problem;
    for (uint16_t turn = 0; !latch_wait(client->stop, 10); turn++) {
        feed->focus(feed->context, 0, turn % 3);
        feed->refresh(feed->context, &snapshot);
        for (size_t i = 0; i < snapshot.alarms.count; i++) {
            const struct order order = {ORDER_ACK, &snapshot.alarms.items[i].serial, .count = 1};
            size_t changed = 0;
            client->failures += feed->order(feed->context, &order, &changed, &problem) ? 0 : 1;
            client->acked += changed;
        }
        client->failures +=
            feed->journal(feed->context, &(struct journal_query){.limit = 5}, &page, &problem) ? 0
                                                                                               : 1;
    }
    snapshot_free(&snapshot);
    free(page.events);
    return NULL;
}

static void many_clients_give_orders_through_reloads(void **state)
{
    struct bench *bench = *state;
    add_gateway(bench);
    struct attach_server *server = start_listening(bench);
    struct client clients[CLIENTS];
    const int stop = latch_new();
    for (size_t i = 0; i < CLIENTS; i++) {
        clients[i] = (struct client){attach(bench), .stop = stop};
        clients[i].thread = thread_start("client", work, &clients[i]);
    }
    for (size_t round = 0; round < ROUNDS; round++) {
        set_first_cell(bench, VOLTAGE_LOW);
        WAIT_UNTIL(tally_now(bench).active == 1);
        reload(bench);
        set_first_cell(bench, 0);
        WAIT_UNTIL(tally_now(bench).active == 0 && bench->snapshot.alarms.count == 0);
    }
    latch_set(stop);
    size_t acked = 0;
    for (size_t i = 0; i < CLIENTS; i++) {
        pthread_join(clients[i].thread, NULL);
        clients[i].feed.close(clients[i].feed.context);
        assert_int_equal(clients[i].failures, 0);
        acked += clients[i].acked;
    }
    latch_free(stop);
    attach_stop(server);
    bench_stop(bench);
    assert_int_equal(acked, ROUNDS);
    assert_int_equal(count_in_journal(bench, (struct journal_query){.filter = "raised d0"}),
                     ROUNDS);
    assert_int_equal(count_in_journal(bench, (struct journal_query){.filter = "acked d0"}), ROUNDS);
    assert_int_equal(count_in_journal(bench, (struct journal_query){.filter = "cleared d0"}),
                     ROUNDS);
}

static bool is_lost(const struct feed *feed, struct snapshot *snapshot)
{
    feed->refresh(feed->context, snapshot);
    return problem_is_set(&snapshot->health.lost);
}

static void a_feed_that_loses_its_engine_goes_stale_and_comes_back(void **state)
{
    struct bench *bench = *state;
    struct snapshot seen = {0};
    struct problem problem;
    size_t changed = 0;
    add_gateway(bench);
    set_first_cell(bench, VOLTAGE_LOW);
    struct attach_server *server = start_listening(bench);
    const struct feed feed = attach(bench);
    WAIT_UNTIL(!is_lost(&feed, &seen) && seen.alarms.count == 1);
    const uint64_t serial = seen.alarms.items[0].serial;
    const struct order order = {ORDER_ACK, &serial, .count = 1};

    attach_stop(server);
    bench_stop(bench);
    WAIT_UNTIL(is_lost(&feed, &seen));
    assert_false(device_is_online(&seen.model.devices[0], seen.now_ms));
    assert_int_equal(seen.alarms.count, 1);
    assert_false(feed.order(feed.context, &order, &changed, &problem));

    server = start_listening(bench);
    WAIT_UNTIL(!is_lost(&feed, &seen));
    assert_true(feed.order(feed.context, &order, &changed, &problem));
    assert_int_equal(changed, 1);
    feed.close(feed.context);
    snapshot_free(&seen);
    attach_stop(server);
}

/* SQLite hands an extension no context. */
static _Thread_local struct live *raises_in_commit;

static void report(struct live *live, bool holds)
{
    static const struct condition hot = {{"hot", "hot", SEVERITY_WARNING, KIND_OTHER}, ""};
    alarms_report(&live_lock(live)->alarms, (struct place){0}, SOURCE_WORD, &hot, holds ? 1 : 0, 1);
    live_unlock(live);
}

static void *raise_again(void *live)
{
    report(live, true);
    return NULL;
}

static void on_row(void *context, int change, const char *database, const char *table,
                   sqlite3_int64 row)
{
    (void)context, (void)change, (void)database, (void)table, (void)row;
    if (raises_in_commit != NULL) {
        /* This thread holds SQLite's lock, which comes after the live one. */
        pthread_join(thread_start("raiser", raise_again, raises_in_commit), NULL);
    }
}

static int watch_rows(sqlite3 *handle, char **message, const sqlite3_api_routines *routines)
{
    (void)message, (void)routines;
    sqlite3_update_hook(handle, on_row, NULL);
    return SQLITE_OK;
}

static void a_raise_that_overtakes_its_acknowledgement_still_waits(void **state)
{
    struct bench *bench = *state;
    struct problem problem;
    size_t changed = 0;
    add_gateway(bench);
    sqlite3_auto_extension((void (*)(void))watch_rows);
    bench_start(bench, bench->config_path);
    sqlite3_reset_auto_extension();
    struct live *live = engine_live(bench->engine);
    report(live, true);
    report(live, false);
    assert_int_equal(tally_now(bench).unacked, 1);

    const struct feed_source source = engine_source(bench->engine);
    const struct feed feed = source.open(source.context, "root");
    const struct order order = {ORDER_ACK, &bench->snapshot.alarms.items[0].serial, .count = 1};
    raises_in_commit = live;
    assert_true(feed.order(feed.context, &order, &changed, &problem));
    raises_in_commit = NULL;
    feed.close(feed.context);
    assert_true(tally_now(bench).active == 1 && tally_now(bench).unacked == 1);
    bench_stop(bench);
    bench_start(bench, bench->config_path);
    assert_true(tally_now(bench).active == 1 && tally_now(bench).unacked == 1);
}

/* How often each string's summary and first cell have been asked for. */
struct reads {
    atomic_uint summaries[SLOW_STRINGS + 1];
    atomic_uint cells[SLOW_STRINGS + 1];
};

static void answer_slowly(struct bench_line *line, const struct sim_request *request)
{
    struct reads *reads = line->context;
    if (request->unit > STRING_UNIT_BASE && request->address <= 100) {
        atomic_fetch_add(&(request->address < 100 ? reads->summaries
                                                  : reads->cells)[request->unit - STRING_UNIT_BASE],
                         1);
    }
    clock_sleep_ms(SLOW_ANSWER_MS);
}

static size_t fresh_cells(struct bench *bench)
{
    const struct device *device = bench_look(bench, 0);
    size_t count = 0;
    for (const struct string *string = device->strings; string < device->strings + SLOW_STRINGS;
         string++) {
        for (uint16_t i = 0; i < string->cell_count; i++) {
            count += cell_is_fresh(device, string, string->cells[i].read_ms, bench->snapshot.now_ms)
                         ? 1
                         : 0;
        }
    }
    return count;
}

/* Until the sweep comes to that string again. */
static void sweep_with_no_flicker(struct bench *bench, const struct feed *feed,
                                  const struct reads *reads, size_t string)
{
    struct snapshot seen = {0};
    const uint32_t before = atomic_load(&reads->cells[string]);
    while (atomic_load(&reads->cells[string]) == before) {
        assert_false(is_lost(feed, &seen));
        assert_int_equal(fresh_cells(bench), SLOW_STRINGS * SLOW_CELLS);
        clock_sleep_ms(100);
    }
    snapshot_free(&seen);
}

static void the_string_on_screen_is_read_every_interval_on_a_slow_gateway(void **state)
{
    static struct reads reads;
    struct bench *bench = *state;
    struct bench_line *line = bench_add_line(bench, TRANSPORT_TCP, false);
    sim_bus_lock(line->bus);
    line->on_request = answer_slowly;
    line->context = &reads;
    sim_bus_unlock(line->bus);
    struct sim_device *sim = sim_device_new(&sim_bmgw, 0, SLOW_STRINGS, SLOW_CELLS);
    for (size_t i = 0; i < (size_t)SLOW_STRINGS * SLOW_CELLS; i++) {
        sim->strings[i / SLOW_CELLS].cells[i % SLOW_CELLS].voltage_mv = 13500;
    }
    /* A sweep takes 640 requests, and so longer than `stale_after`. */
    bench_add(bench, line, MAKE_BMGW, sim, "interval = 500ms\nstale_after = 3s\ntimeout = 2s");
    struct attach_server *server = start_listening(bench);
    const struct feed feed = attach(bench);
    WAIT_UNTIL(fresh_cells(bench) == (size_t)SLOW_STRINGS * SLOW_CELLS);

    feed.focus(feed.context, 0, ON_SCREEN);
    const uint32_t intervals = atomic_load(&reads.summaries[ON_SCREEN]);
    const uint32_t on_screen = atomic_load(&reads.cells[ON_SCREEN]);
    const uint32_t off_screen = atomic_load(&reads.cells[OFF_SCREEN]);
    sweep_with_no_flicker(bench, &feed, &reads, SLOW_STRINGS - 2);
    const uint32_t passes = atomic_load(&reads.cells[ON_SCREEN]) - on_screen;
    /* A saturated link gives these cells three passes to every four of the summaries. */
    assert_true(passes >= 3 && 2 * passes >= atomic_load(&reads.summaries[ON_SCREEN]) - intervals);
    assert_int_equal(atomic_load(&reads.cells[OFF_SCREEN]) - off_screen, 1);

    reload(bench);
    sweep_with_no_flicker(bench, &feed, &reads, 4);
    feed.close(feed.context);
    attach_stop(server);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(many_clients_give_orders_through_reloads),
        BENCH_TEST(a_feed_that_loses_its_engine_goes_stale_and_comes_back),
        BENCH_TEST(a_raise_that_overtakes_its_acknowledgement_still_waits),
        BENCH_TEST(the_string_on_screen_is_read_every_interval_on_a_slow_gateway),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
