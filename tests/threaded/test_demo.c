/* The demo's story as the real drivers read it, at the seconds that docs/demo.md gives. */
#include "support/test.h"

#include <libgen.h>
#include <stdlib.h>
#include <unistd.h>

#include "sim/demo.h"
#include "support/bench.h"
#include "util/text.h"

enum {
    HALL,
    DEVICES = 5,
    /* 6 x 40, 16, 3 x 240, 4 and 24. */
    CELLS = 1004
};

static const char weak_cell[] = "hall/s2/c17/voltage_low";
static const char dropout[] = "telecom/no_contact";

struct fixture {
    struct demo *demo;
    struct bench *bench;
};

static int set_up(void **state)
{
    static struct fixture fixture;
    struct problem problem;
    fixture = (struct fixture){demo_start("off", &problem), bench_new()};
    *state = &fixture;
    return fixture.demo != NULL ? 0 : -1;
}

static int tear_down(void **state)
{
    const struct fixture *fixture = *state;
    bench_free(fixture->bench);
    demo_stop(fixture->demo);
    return 0;
}

/* Counts the cells that have been read since then, in strings that have too and are in `state`. */
static uint32_t cells_read(struct bench *bench, int64_t since_ms, enum state state)
{
    const struct device *devices = bench_look(bench, 0);
    uint32_t count = 0;
    for (uint16_t d = 0; d < bench->snapshot.model.device_count; d++) {
        for (uint16_t s = 0; s < devices[d].string_count; s++) {
            const struct string *string = &devices[d].strings[s];
            const bool is_due =
                string->reading.read_ms > since_ms && (d != HALL || string->reading.state == state);
            for (uint16_t c = 0; is_due && c < string->cell_count; c++) {
                count += string->cells[c].read_ms > since_ms;
            }
        }
    }
    return count;
}

static void check_string(const struct string *string, enum state hall_state)
{
    const int32_t *values = string->reading.values;
    int32_t sum_mv = 0;
    for (uint16_t c = 0; c < string->cell_count; c++) {
        sum_mv += string->cells[c].values[CELL_VOLTAGE_MV];
    }
    /* The coarsest string voltage counts in 0.1 V. */
    assert_in_range(values[BATTERY_VOLTAGE_MV], sum_mv - 50, sum_mv + 50);
    assert_int_equal(values[BATTERY_CURRENT_MA] < 0, hall_state == STATE_DISCHARGING);
    assert_int_equal(string->reading.state == STATE_DISCHARGING, hall_state == STATE_DISCHARGING);
}

/* A stalled machine loses contact too, so those alarms are no part of the count. */
static uint32_t count_alarms(const struct alarms *alarms, bool only_active)
{
    uint32_t count = 0;
    for (size_t i = 0; i < alarms->count; i++) {
        const struct alarm *alarm = &alarms->items[i];
        count += alarm->source != SOURCE_CONTACT && (alarm->is_active || !only_active);
    }
    return count;
}

/* Waits until the whole site has been read at that second, and counts its active alarms. */
static uint32_t play(const struct fixture *fixture, int64_t second, enum state hall_state)
{
    struct bench *bench = fixture->bench;
    demo_set_clock(fixture->demo, 1000 * second);
    /* A reading that ends after the change may have begun before it, so wait for a second one. */
    for (uint8_t round = 0; round < 2; round++) {
        const int64_t since_ms = clock_now_ms();
        WAIT_UNTIL(cells_read(bench, since_ms, hall_state) == CELLS);
    }
    const struct model *model = &bench->snapshot.model;
    assert_int_equal(model->device_count, DEVICES);
    for (size_t d = 0; d < DEVICES; d++) {
        for (uint16_t s = 0; s < model->devices[d].string_count; s++) {
            if (model->devices[d].strings[s].presence == PRESENCE_PRESENT) {
                check_string(&model->devices[d].strings[s], hall_state);
            }
        }
    }
    return count_alarms(&bench->snapshot.alarms, true);
}

static bool is_active(struct bench *bench, const char *id)
{
    bench_look(bench, 0);
    const struct alarm *alarm = bench_alarm(bench, id);
    return alarm != NULL && alarm->is_active;
}

static void the_story_is_told(void **state)
{
    const struct fixture *fixture = *state;
    struct bench *bench = fixture->bench;
    demo_set_clock(fixture->demo, 0);
    bench_start(bench, demo_config_path(fixture->demo));

    assert_int_equal(play(fixture, 7, STATE_FLOAT), 0);
    assert_int_equal(play(fixture, 8, STATE_DISCHARGING), 0);
    assert_int_equal(count_alarms(&bench->snapshot.alarms, false), 0);

    assert_int_equal(play(fixture, 22, STATE_DISCHARGING), 1);
    assert_true(is_active(bench, weak_cell));
    const struct cell *cell = &bench_look(bench, HALL)->strings[1].cells[16];
    assert_in_range(cell->values[CELL_VOLTAGE_MV], 10000, 10999);

    demo_set_clock(fixture->demo, 38000);
    WAIT_UNTIL(is_active(bench, dropout));
    /* Robotina's only word for charging. */
    assert_int_equal(play(fixture, 49, STATE_EQUALIZING), 0);
    assert_int_equal(count_alarms(&bench->snapshot.alarms, false), 1);
    WAIT_UNTIL(!is_active(bench, dropout));
    assert_non_null(bench_alarm(bench, weak_cell));
    assert_non_null(bench_alarm(bench, dropout));

    demo_set_clock(fixture->demo, 179000);
    WAIT_UNTIL(bench_look(bench, HALL)->strings[1].reading.state == STATE_FLOAT);
    demo_set_clock(fixture->demo, 180000 + 22000);
    WAIT_UNTIL(is_active(bench, weak_cell));
}

TEST(stopping_removes_the_folder_and_all_in_it)
{
    struct problem problem;
    struct demo *demo = demo_start(NULL, &problem);
    assert_non_null(demo);
    struct config *config = config_load(demo_config_path(demo), stderr);
    assert_non_null(config);
    assert_string_equal(config->sites[0].listen.text, "127.0.0.1:1502");
    char path[PATH_MAX];
    const char *folder = dirname(text_copy(path, sizeof path, demo_config_path(demo)));
    assert_contains(config->state_dir, folder);
    assert_int_equal(access(config->state_dir, F_OK), 0);
    config_free(config);

    demo_stop(demo);
    assert_int_not_equal(access(folder, F_OK), 0);
}

TEST(an_unusable_temporary_folder_is_explained)
{
    struct problem problem;
    setenv("TMPDIR", "/dev/null", 1);
    assert_null(demo_start(NULL, &problem));
    unsetenv("TMPDIR");
    assert_contains(problem.what, "/dev/null");
    assert_contains(problem.advice, "TMPDIR");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(the_story_is_told, set_up, tear_down),
        cmocka_unit_test(stopping_removes_the_folder_and_all_in_it),
        cmocka_unit_test(an_unusable_temporary_folder_is_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
