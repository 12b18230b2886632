#include "support/test.h"

#include "drivers/plan.h"

static const struct plan_rules loose = {.max_read = 125, .may_merge = true, .max_gap = 125};

static void assert_read(const struct planned_read *read, uint16_t address, uint16_t count)
{
    assert_int_equal(read->run.address, address);
    assert_int_equal(read->run.count, count);
}

TEST(two_gateway_cells_are_one_read_of_109)
{
    const struct run cells[] = {{100, 9, false}, {200, 9, false}, {300, 9, false}};
    struct planned_read reads[PLAN_MAX_READS];
    assert_int_equal(plan_reads(&loose, cells, 3, reads), 2);
    assert_read(&reads[0], 100, 109);
    assert_true(reads[0].is_merged);
    assert_read(&reads[1], 300, 9);
    assert_false(reads[1].is_merged);
}

TEST(a_gap_dearer_than_a_request_is_skipped)
{
    const struct plan_rules slow = {.max_read = 125, .may_merge = true, .max_gap = 15};
    const struct run runs[] = {{0, 5, false}, {20, 1, false}, {37, 1, false}};
    struct planned_read reads[PLAN_MAX_READS];
    assert_int_equal(plan_reads(&slow, runs, 3, reads), 2);
    assert_read(&reads[0], 0, 21);
    assert_read(&reads[1], 37, 1);
}

TEST(without_merging_even_neighbours_are_read_apart)
{
    const struct run runs[] = {{88, 15, true}, {103, 2, false}};
    struct planned_read reads[PLAN_MAX_READS];
    assert_int_equal(plan_reads(&(struct plan_rules){.max_read = 125}, runs, 2, reads), 2);
    assert_true(reads[0].run.is_optional);
    assert_int_equal(plan_reads(&loose, runs, 2, reads), 1);
    assert_false(reads[0].run.is_optional);
}

TEST(a_forbidden_register_splits_a_run_and_blocks_a_merge)
{
    struct plan_rules rules = loose;
    rules.forbidden = (const uint16_t[]){8};
    rules.forbidden_count = 1;
    struct planned_read reads[PLAN_MAX_READS];
    assert_int_equal(plan_reads(&rules, &(struct run){0, 15, false}, 1, reads), 2);
    assert_read(&reads[0], 0, 8);
    assert_read(&reads[1], 9, 6);

    const struct run around[] = {{6, 2, false}, {9, 7, false}};
    assert_int_equal(plan_reads(&rules, around, 2, reads), 2);
    assert_int_equal(plan_reads(&rules, &(struct run){8, 1, false}, 1, reads), 0);
}

static uint32_t times_covered(const struct planned_read *reads, size_t count, uint32_t address)
{
    uint32_t times = 0;
    for (size_t i = 0; i < count; i++) {
        times +=
            address >= reads[i].run.address && address - reads[i].run.address < reads[i].run.count;
    }
    return times;
}

TEST(any_plan_reads_what_is_wanted_once_and_nothing_forbidden)
{
    uint64_t key = 7;
    for (uint32_t round = 0; round < 2000; round++) {
        const uint16_t forbidden[] = {(uint16_t)draw_below(&key, 200),
                                      (uint16_t)(200 + draw_below(&key, 300))};
        const struct plan_rules rules = {(uint16_t)(40 + draw_below(&key, 86)),
                                         draw_below(&key, 4) > 0, (uint16_t)draw_below(&key, 100),
                                         forbidden, 2};
        struct run runs[5];
        uint32_t end = 0;
        for (size_t i = 0; i < COUNT_OF(runs); i++) {
            runs[i] = (struct run){(uint16_t)(end + draw_below(&key, 40)),
                                   (uint16_t)(1 + draw_below(&key, 100)), false};
            end = (uint32_t)runs[i].address + runs[i].count;
        }
        struct planned_read reads[PLAN_MAX_READS];
        const size_t count = plan_reads(&rules, runs, COUNT_OF(runs), reads);
        for (size_t i = 0; i < count; i++) {
            assert_in_range(reads[i].run.count, 1, rules.max_read);
        }
        assert_int_equal(times_covered(reads, count, forbidden[0]), 0);
        assert_int_equal(times_covered(reads, count, forbidden[1]), 0);
        for (size_t i = 0; i < COUNT_OF(runs); i++) {
            for (uint32_t at = runs[i].address; at - runs[i].address < runs[i].count; at++) {
                assert_int_equal(times_covered(reads, count, at),
                                 at != forbidden[0] && at != forbidden[1]);
            }
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_gateway_cells_are_one_read_of_109),
        cmocka_unit_test(a_gap_dearer_than_a_request_is_skipped),
        cmocka_unit_test(without_merging_even_neighbours_are_read_apart),
        cmocka_unit_test(a_forbidden_register_splits_a_run_and_blocks_a_merge),
        cmocka_unit_test(any_plan_reads_what_is_wanted_once_and_nothing_forbidden),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
