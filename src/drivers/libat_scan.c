#include "drivers/libat_scan.h"

#include "util/macros.h"

enum {
    /* Firmware that repeats pages may still refuse 0 or 16 as out of range. */
    ABSENCES_TO_TRUST = 3,
    NONE = -1
};

bool scan_wants(const struct number_set *stated, uint32_t select)
{
    return number_set_is_empty(stated) || number_set_has(stated, select);
}

int32_t scan_sum_mv(const struct scan *scan)
{
    int32_t sum_mv = 0;
    for (size_t at = 0; at < PAGE_SELECTS; at++) {
        sum_mv += page_sum_mv(&scan->pages[at]);
    }
    return sum_mv;
}

const struct page *scan_page_before(const struct scan *scan, int32_t select)
{
    int32_t at = select;
    do {
        at = (at + PAGE_SELECTS - 1) % PAGE_SELECTS;
    } while (at != select && scan->pages[at].cell_count == 0);
    return &scan->pages[at];
}

/* Empties pages that repeat the one before, while the cells add up to more than the pack. */
static uint32_t drop_repeats(struct scan *scan, int32_t pack_mv)
{
    const struct scan before = *scan;
    int32_t excess_mv = scan_sum_mv(scan) - MAX(pack_mv, 0);
    uint32_t left = 0;
    for (size_t at = 0; at < PAGE_SELECTS; at++) {
        left += scan->pages[at].cell_count > 0 ? 1 : 0;
    }
    /* Exact copies go first, then near ones; and high numbers first, as packs fill from the low. */
    const uint32_t rounds = pack_mv > 0 && scan->absences < ABSENCES_TO_TRUST ? 2 : 1;
    uint32_t dropped = 0;
    for (uint32_t round = 0; round < rounds; round++) {
        for (int32_t at = PAGE_SELECTS - 1; at >= 0 && left - dropped > 1; at--) {
            struct page *page = &scan->pages[at];
            const struct page *previous = scan_page_before(&before, at);
            const int32_t sum_mv = page_sum_mv(page);
            if (sum_mv > 0 && excess_mv > sum_mv / 2 &&
                (round == 0 ? page_distance(page, previous) == 0 : page_is_near(page, previous))) {
                excess_mv -= sum_mv;
                *page = (struct page){0};
                dropped++;
            }
        }
    }
    return dropped;
}

/* A page that differs enough from this suspect to show whether it follows; or NONE. */
static int32_t anchor_for(const struct scan *scan, int32_t suspect)
{
    const struct page *page = &scan->pages[suspect];
    const struct page *previous = scan_page_before(scan, suspect);
    const bool is_exact = page_distance(page, previous) == 0;
    if (page->cell_count == 0 || !page_is_near(page, previous) ||
        (!is_exact && scan->repeats == 0)) {
        return NONE;
    }
    for (int32_t at = 0; at < PAGE_SELECTS; at++) {
        const struct page *other = &scan->pages[at];
        if (other->cell_count > 0 && page_distance(other, scan_page_before(scan, at)) > 0 &&
            (is_exact ? page_distance(other, page) > 0 : !page_is_near(other, page))) {
            return at;
        }
    }
    return NONE;
}

static void end_phase(struct scan *scan, int32_t pack_mv)
{
    struct scan trial = *scan;
    scan->at = 0;
    if (scan->phase == SCAN_FIRST_LAP && drop_repeats(&trial, pack_mv) > 0) {
        scan->phase = SCAN_SECOND_LAP;
        scan->absences = 0;
    } else if (scan->phase != SCAN_CROSS_CHECK) {
        scan->repeats = drop_repeats(scan, pack_mv);
        scan->phase = SCAN_CROSS_CHECK;
    } else {
        scan->shows_absence = scan->absences >= ABSENCES_TO_TRUST && scan->repeats == 0;
        scan->phase = SCAN_DONE;
    }
}

int32_t scan_next(struct scan *scan, const struct number_set *stated, int32_t pack_mv)
{
    while (scan->phase != SCAN_DONE) {
        if (scan->at == PAGE_SELECTS) {
            end_phase(scan, pack_mv);
        } else if (scan->phase != SCAN_CROSS_CHECK && scan_wants(stated, (uint32_t)scan->at)) {
            return scan->at;
        } else if (scan->phase == SCAN_CROSS_CHECK && anchor_for(scan, scan->at) != NONE) {
            return scan->has_anchor ? scan->at : anchor_for(scan, scan->at);
        } else {
            scan->at++;
        }
    }
    return NONE;
}

void scan_take(struct scan *scan, const struct page *page)
{
    struct page *stored = &scan->pages[scan->at];
    if (scan->phase != SCAN_CROSS_CHECK) {
        *stored = page != NULL ? *page : (struct page){0};
        scan->absences += page != NULL && page->cell_count == 0 ? 1 : 0;
    } else if (!scan->has_anchor && page != NULL) {
        scan->anchor = *page;
        scan->has_anchor = true;
        return;
    } else if (page != NULL && page_distance(page, &scan->anchor) < page_distance(page, stored)) {
        *stored = (struct page){0};
        scan->repeats++;
    }
    scan->has_anchor = false;
    scan->at++;
}
