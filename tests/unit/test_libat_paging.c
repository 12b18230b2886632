#include "support/test.h"

#include "drivers/driver.h"
#include "drivers/libat_scan.h"

/* A BMS in miniature. */
struct bms {
    struct page modules[PAGE_SELECTS];
    bool repeats;
    struct page in_place;
    uint32_t selections;
};

static const uint16_t lfp_mv[3][5] = {
    {3306, 3307, 3305, 3305, 3306}, {3305, 3304, 3305, 3306, 3306}, {3307, 3307, 3308, 3307, 3306}};
enum {
    LFP_PACK_MV = 49600
};

static struct page lfp_page(size_t module)
{
    struct page page = {.cell_count = 5};
    memcpy(page.cells_mv, lfp_mv[module], sizeof lfp_mv[module]);
    return page;
}

static const struct page *select_page(struct bms *bms, int32_t select)
{
    bms->selections++;
    if (bms->modules[select].cell_count > 0 || !bms->repeats) {
        bms->in_place = bms->modules[select];
    }
    return &bms->in_place;
}

static struct scan run_scan(struct bms *bms, const struct number_set *stated, int32_t pack_mv)
{
    struct scan scan = {0};
    for (int32_t select; (select = scan_next(&scan, stated, pack_mv)) >= 0;) {
        assert_in_range(bms->selections, 0, 4 * PAGE_SELECTS);
        scan_take(&scan, select_page(bms, select));
    }
    return scan;
}

static struct scan assert_finds_all(struct bms *bms, int32_t pack_mv)
{
    const struct scan scan = run_scan(bms, &(struct number_set){0}, pack_mv);
    for (size_t select = 0; select < PAGE_SELECTS; select++) {
        assert_int_equal(page_distance(&scan.pages[select], &bms->modules[select]), 0);
    }
    return scan;
}

TEST(a_page_ignores_slots_past_its_count)
{
    uint16_t words[24] = {3, 3300, 0xFFFF, 3302, 9999};
    struct page page = page_parse(words);
    assert_int_equal(page.cell_count, 3);
    assert_int_equal(page_sum_mv(&page), 6602);

    words[0] = 0xFFFF;
    assert_int_equal(page_parse(words).cell_count, 0);
    assert_int_equal(page_parse((uint16_t[24]){18}).cell_count, 0);
}

TEST(a_bms_that_shows_absence_takes_one_lap)
{
    struct bms bms = {.modules = {lfp_page(0), lfp_page(1), lfp_page(2)}};
    assert_true(assert_finds_all(&bms, LFP_PACK_MV).shows_absence);
    assert_int_equal(bms.selections, 17);
}

TEST(repeats_are_rejected_whichever_page_was_in_place)
{
    for (size_t first = 0; first <= 2; first++) {
        for (size_t in_place = 0; in_place < 3; in_place++) {
            struct bms bms = {.repeats = true, .in_place = lfp_page(in_place)};
            for (size_t module = 0; module < 3; module++) {
                bms.modules[first + module] = lfp_page(module);
            }
            assert_false(assert_finds_all(&bms, LFP_PACK_MV).shows_absence);
        }
    }
}

TEST(modules_that_read_the_same_are_kept_if_the_pack_needs_them)
{
    struct bms twins = {{lfp_page(0), lfp_page(0), lfp_page(2)}, .repeats = true};
    assert_finds_all(&twins, LFP_PACK_MV);
    struct bms triplets = {{lfp_page(0), lfp_page(0), lfp_page(0)}, .repeats = true};
    assert_finds_all(&triplets, LFP_PACK_MV);
}

TEST(a_repeat_does_not_stand_in_for_a_dead_module)
{
    struct bms bms = {{lfp_page(0), lfp_page(1)}, .repeats = true};
    assert_finds_all(&bms, LFP_PACK_MV);
}

TEST(with_no_pack_voltage_every_exact_repeat_goes)
{
    struct bms bms = {{lfp_page(0), lfp_page(1), lfp_page(2)}, .repeats = true};
    assert_finds_all(&bms, 0);
}

TEST(the_driver_has_room_for_a_module_at_every_selection)
{
    struct bms bms = {0};
    for (uint16_t select = 0; select <= 16; select++) {
        bms.modules[select] =
            (struct page){.cell_count = 1, .cells_mv = {(uint16_t)(3000 + 40 * select)}};
    }
    assert_finds_all(&bms, 17 * 3320);
    assert_int_equal(driver_find("libat")->max_cells, 17 * 18);
    assert_int_equal(driver_find("libat")->max_sensors, 17 * 5);
}

TEST(only_stated_modules_are_selected)
{
    struct bms bms = {.modules = {lfp_page(0), lfp_page(1), lfp_page(2)}};
    const struct scan scan = run_scan(&bms, &(struct number_set){{0x6}}, LFP_PACK_MV);
    assert_int_equal(bms.selections, 2);
    assert_int_equal(scan.pages[0].cell_count, 0);
    assert_int_equal(scan.pages[2].cells_mv[2], 3308);
}

TEST(any_set_of_two_or_more_modules_is_found)
{
    uint64_t key = 11;
    for (uint32_t round = 0; round < 1000; round++) {
        struct bms bms = {.repeats = round % 2 == 0};
        const uint32_t base = draw_below(&key, 2);
        const uint32_t wanted =
            draw_below(&key, 0x10000) | 1U << (round % 7) | 1U << (8 + round % 8);
        int32_t pack_mv = 0;
        for (uint32_t module = 0; module < 16; module++) {
            struct page *page = &bms.modules[base + module];
            page->cell_count = (uint8_t)((wanted >> module & 1) * (4 + draw_below(&key, 15)));
            for (uint8_t i = 0; i < page->cell_count; i++) {
                page->cells_mv[i] = (uint16_t)(3280 + draw_below(&key, 40));
                pack_mv += page->cells_mv[i];
            }
        }
        bms.in_place = bms.modules[base + round % 7];
        assert_finds_all(&bms, pack_mv / 100 * 100);
    }
}

static struct page shifted(struct page page, int32_t by_mv)
{
    for (uint8_t i = 0; i < page.cell_count; i++) {
        page.cells_mv[i] = (uint16_t)(page.cells_mv[i] + by_mv);
    }
    return page;
}

TEST(a_module_that_drops_out_is_not_given_its_neighbours_page)
{
    const struct page own = shifted(lfp_page(1), 30);
    const struct page neighbour = lfp_page(0);
    const struct page noisy = shifted(neighbour, 1);
    struct page_history history = {.own = own, .neighbour = neighbour};
    assert_true(page_is_genuine(&history, &own, &neighbour));
    assert_false(page_is_genuine(&history, &noisy, &neighbour));
    assert_false(page_is_genuine(&history, &neighbour, &neighbour));

    /* Not even when a load moves the neighbour. */
    const struct page loaded = shifted(neighbour, -100);
    const struct page noisy_loaded = shifted(loaded, 1);
    for (size_t i = 0; i < 5; i++) {
        assert_false(page_is_genuine(&history, &noisy_loaded, &loaded));
    }
    assert_false(page_is_genuine(&history, &own, &neighbour));
    assert_false(page_is_genuine(&history, &own, &neighbour));
    assert_true(page_is_genuine(&history, &own, &neighbour));
}

TEST(modules_that_draw_together_when_the_load_goes_are_believed)
{
    struct page_history history = {.own = shifted(lfp_page(1), -160),
                                   .neighbour = shifted(lfp_page(0), -100)};
    const struct page own = lfp_page(1);
    const struct page neighbour = lfp_page(0);
    assert_true(page_is_genuine(&history, &own, &neighbour));
}

TEST(a_pulse_of_load_on_one_page_does_not_lose_that_module)
{
    const struct page own = lfp_page(1);
    const struct page neighbour = lfp_page(0);
    const struct page loaded = shifted(own, -60);
    struct page_history history = {.own = own, .neighbour = neighbour};
    for (size_t pulse = 0; pulse < 3; pulse++) {
        assert_true(page_is_genuine(&history, &loaded, &neighbour));
        assert_true(page_is_genuine(&history, &own, &neighbour));
    }

    /* A difference that lasts is learned, and then tells a repeat. */
    const struct page noisy = shifted(neighbour, 1);
    assert_true(page_is_genuine(&history, &loaded, &neighbour));
    assert_true(page_is_genuine(&history, &loaded, &neighbour));
    assert_false(page_is_genuine(&history, &noisy, &neighbour));
}

TEST(noise_on_a_repeated_page_does_not_make_a_module_of_it)
{
    uint64_t key = 5;
    struct page_candidate candidate = {0};
    for (size_t sweep = 0; sweep < 10000; sweep++) {
        struct page reads[2] = {lfp_page(0), lfp_page(0)};
        for (size_t i = 0; i < 10; i++) {
            reads[i / 5].cells_mv[i % 5] += (uint16_t)draw_below(&key, 5);
        }
        assert_false(page_is_newcomer(&candidate, &reads[1], &reads[0]));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_page_ignores_slots_past_its_count),
        cmocka_unit_test(a_bms_that_shows_absence_takes_one_lap),
        cmocka_unit_test(repeats_are_rejected_whichever_page_was_in_place),
        cmocka_unit_test(modules_that_read_the_same_are_kept_if_the_pack_needs_them),
        cmocka_unit_test(a_repeat_does_not_stand_in_for_a_dead_module),
        cmocka_unit_test(with_no_pack_voltage_every_exact_repeat_goes),
        cmocka_unit_test(the_driver_has_room_for_a_module_at_every_selection),
        cmocka_unit_test(only_stated_modules_are_selected),
        cmocka_unit_test(any_set_of_two_or_more_modules_is_found),
        cmocka_unit_test(a_module_that_drops_out_is_not_given_its_neighbours_page),
        cmocka_unit_test(modules_that_draw_together_when_the_load_goes_are_believed),
        cmocka_unit_test(a_pulse_of_load_on_one_page_does_not_lose_that_module),
        cmocka_unit_test(noise_on_a_repeated_page_does_not_make_a_module_of_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
