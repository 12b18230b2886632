/* Finds a LiBat's modules, which no register lists. The caller selects and reads what is asked. */
#ifndef DRIVERS_LIBAT_SCAN_H
#define DRIVERS_LIBAT_SCAN_H

#include "drivers/libat_page.h"
#include "util/number.h"

enum scan_phase {
    SCAN_FIRST_LAP,
    /* The first lap began on an unknown page; this one begins on a known one. */
    SCAN_SECOND_LAP,
    /* A page like the one before it is selected after an unlike one. A module's own page stays. */
    SCAN_CROSS_CHECK,
    SCAN_DONE
};

/* Zeroed is a scan about to begin. */
struct scan {
    /* When done: the modules' pages, and empty ones elsewhere. */
    struct page pages[PAGE_SELECTS];
    /* When done: an absent module is refused or reads as empty, so no page is a repeat. */
    bool shows_absence;

    enum scan_phase phase;
    int32_t at;
    uint32_t absences;
    uint32_t repeats;
    /* In the cross-check: the unlike page that is now in place, if one is. */
    struct page anchor;
    bool has_anchor;
};

/* Whether `stated` lists this selection, or lists none. */
bool scan_wants(const struct number_set *stated, uint32_t select);
/* The next selection to read, or -1 when done. `pack_mv` is 0 or less if unknown. */
int32_t scan_next(struct scan *scan, const struct number_set *stated, int32_t pack_mv);
/* Takes that page: empty if the device says that there is none, NULL if it could not be read. */
void scan_take(struct scan *scan, const struct page *page);
/* Of the pages that it holds. */
int32_t scan_sum_mv(const struct scan *scan);
/* The nearest page that is not empty, going down and round. */
const struct page *scan_page_before(const struct scan *scan, int32_t select);

#endif
