#include "drivers/libat_page.h"

#include <stdlib.h>
#include <string.h>

enum {
    UNLIKE = 1000000,
    NOISE_PER_CELL = 6,
    PROBATION_PAGES = 2
};

struct page page_parse(const uint16_t *words)
{
    struct page page = {.cell_count = (uint8_t)(words[0] <= PAGE_CELLS ? words[0] : 0)};
    memcpy(page.cells_mv, words + 1, page.cell_count * sizeof *words);
    memcpy(page.sensors, words + 1 + PAGE_CELLS, sizeof page.sensors);
    return page_sum_mv(&page) > 0 ? page : (struct page){0};
}

int32_t page_sum_mv(const struct page *page)
{
    int32_t sum_mv = 0;
    for (uint8_t i = 0; i < page->cell_count; i++) {
        sum_mv += page->cells_mv[i] != PAGE_NOT_FITTED ? page->cells_mv[i] : 0;
    }
    return sum_mv;
}

int32_t page_distance(const struct page *a, const struct page *b)
{
    if (a->cell_count != b->cell_count) {
        return UNLIKE;
    }
    int32_t distance = 0;
    for (uint8_t i = 0; i < a->cell_count; i++) {
        distance += abs(a->cells_mv[i] - b->cells_mv[i]);
    }
    for (size_t i = 0; i < PAGE_SENSORS; i++) {
        distance += abs((int16_t)a->sensors[i] - (int16_t)b->sensors[i]);
    }
    return distance;
}

bool page_is_near(const struct page *a, const struct page *b)
{
    return page_distance(a, b) <= NOISE_PER_CELL * a->cell_count;
}

static bool is_repeat(const struct page_history *history, const struct page *page,
                      const struct page *neighbour)
{
    const int32_t distance = page_distance(page, neighbour);
    const int32_t usual = page_distance(&history->own, &history->neighbour);
    if (distance == 0) {
        /* Twins from the start were vouched for by the pack voltage. */
        return usual != 0;
    }
    /* A change of load moves both pages; a module that drops out jumps to its neighbour's. */
    const bool has_jumped_alone = 2 * page_distance(neighbour, &history->neighbour) < usual;
    return page_is_near(page, neighbour) && 4 * distance < usual &&
           (history->probation > 0 || has_jumped_alone);
}

bool page_is_genuine(struct page_history *history, const struct page *page,
                     const struct page *neighbour)
{
    if (is_repeat(history, page, neighbour)) {
        history->probation = PROBATION_PAGES;
        return false;
    }
    if (history->probation > 0) {
        history->probation--;
        return false;
    }
    /* A pulse of load sets one page apart once. Were that taken as usual, its end would pass for
     * the module dropping out, for good. */
    const bool strays =
        !page_is_near(page, neighbour) && page_is_near(&history->own, &history->neighbour);
    if (strays && !history->has_strayed) {
        history->has_strayed = true;
    } else {
        *history = (struct page_history){.own = *page, .neighbour = *neighbour};
    }
    return true;
}

bool page_is_newcomer(struct page_candidate *candidate, const struct page *page,
                      const struct page *neighbour)
{
    /* Healthy modules differ by little, but unlike noise the difference stays the same. */
    const int32_t distance = page_distance(page, neighbour);
    const bool is_steady = 2 * distance > NOISE_PER_CELL * page->cell_count &&
                           4 * page_distance(page, &candidate->page) < distance;
    const bool stood_out = candidate->has_stood_out;
    *candidate = (struct page_candidate){*page, is_steady || !page_is_near(page, neighbour)};
    return stood_out && candidate->has_stood_out;
}
