/* LiBat pages, and how to tell a module's own page from one that merely stayed in place. A page
 * carries no module number, and some firmware ignores the selection of an absent module. */
#ifndef DRIVERS_LIBAT_PAGE_H
#define DRIVERS_LIBAT_PAGE_H

#include <stdbool.h>
#include <stdint.h>

enum {
    /* Modules are 0-15, but the select register may count them from 1. */
    PAGE_SELECTS = 17,
    PAGE_CELLS = 18,
    PAGE_SENSORS = 5,
    PAGE_NOT_FITTED = 0xFFFF
};

/* Zeroed is empty. */
struct page {
    uint8_t cell_count;
    uint16_t cells_mv[PAGE_CELLS];
    uint16_t sensors[PAGE_SENSORS];
};

/* From the count, the 18 cells and the 5 sensors, in that order. */
struct page page_parse(const uint16_t *words);
int32_t page_sum_mv(const struct page *page);
/* How much two pages differ in all, in mV and 0.1 °C. */
int32_t page_distance(const struct page *a, const struct page *b);
/* Within what one module's readings may move between two reads. */
bool page_is_near(const struct page *a, const struct page *b);

/* What a module's page was like when it was last believed. */
struct page_history {
    struct page own;
    /* The page that was in place before it was selected. */
    struct page neighbour;
    /* Convincing pages still needed after a repeat. */
    uint8_t probation;
    /* A later page was far from its neighbour, and is not yet known to stay so. */
    bool has_strayed;
};

/* Judges a known module's page by the one in place before it, and updates the history. */
bool page_is_genuine(struct page_history *history, const struct page *page,
                     const struct page *neighbour);

/* What was last seen at a selection whose page has never been believed. Zeroed is nothing. */
struct page_candidate {
    struct page page;
    bool has_stood_out;
};

/* The same for such a selection. A step in the load makes a repeat look new, but only once. */
bool page_is_newcomer(struct page_candidate *candidate, const struct page *page,
                      const struct page *neighbour);

#endif
