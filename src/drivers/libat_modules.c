/* Reads a LiBat's modules: select a page, wait, read it. Selecting is the program's only write. */
#include <stdlib.h>

#include "drivers/libat.h"

enum {
    SELECT_REGISTER = 129,
    /* The selection, the count, the cells and the sensors. The address register follows. */
    PAGE_SIZE = 2 + PAGE_CELLS + PAGE_SENSORS,
    MAX_TRIES = 3,
    PATIENT_TRIES = 12,
    MIN_TOLERANCE_MV = 200
};

/* On firmware that leaves the last page in place when an absent module is selected. */
static bool is_own_page(struct libat *self, struct libat_module *module, const struct page *page)
{
    return module->history.own.cell_count > 0
               ? page_is_genuine(&module->history, page, &self->in_place)
               : page_is_newcomer(&module->candidate, page, &self->in_place);
}

static void take_page(struct session *session, uint16_t select, const struct page *page)
{
    struct libat *self = session->state;
    struct libat_module *module = &self->modules[select];
    const bool may_be_repeat = !self->scan.shows_absence && self->owner != select;
    if (page->cell_count > 0 && (!may_be_repeat || is_own_page(self, module, page))) {
        if (module->history.own.cell_count == 0) {
            module->history = (struct page_history){.own = *page, .neighbour = self->in_place};
        }
        self->owner = select;
        libat_publish_page(session, select, page);
    } else if (module->cell_count > 0) {
        session_complain(session, "check that module's cable; if all fail, raise `page_wait`",
                         "module %u %s", select,
                         page->cell_count > 0 ? "gives another module's page" : "does not answer");
    }
}

/* Ends the turn of the selected module. `page` is NULL if nothing could be learned. */
static void end_turn(struct session *session, const struct page *page)
{
    struct libat *self = session->state;
    if (page == NULL) {
        self->scan_failures += self->is_scanned ? 0 : 1;
        return;
    }
    if (self->is_scanned) {
        take_page(session, self->select, page);
    } else {
        scan_take(&self->scan, page);
        self->scan_failures = 0;
    }
    if (page->cell_count > 0) {
        self->in_place = *page;
    }
}

/* Gives the selection that the page came with, or NO_WORD. The same read renews the guard. */
static enum outcome read_page(struct session *session, int32_t *select, struct page *page)
{
    const struct libat_options *options = session->settings->options;
    const struct run run = {SELECT_REGISTER, options->write_guard ? PAGE_SIZE + 1 : PAGE_SIZE,
                            false};
    struct block block;
    *select = NO_WORD;
    *page = (struct page){0};
    const enum outcome outcome = session_read(session, &run, 1, &block);
    if (outcome == OUTCOME_OK && libat_vouch_by(session, &block)) {
        uint16_t words[PAGE_SIZE - 1];
        for (uint32_t i = 0; i < COUNT_OF(words); i++) {
            words[i] = (uint16_t)block_word(&block, SELECT_REGISTER + 1 + i);
        }
        *select = block_word(&block, SELECT_REGISTER);
        *page = page_parse(words);
    }
    return outcome;
}

static void begin_sweep(struct session *session)
{
    struct libat *self = session->state;
    self->is_vouched_for = false;
    for (size_t select = 0; select < PAGE_SELECTS; select++) {
        self->modules[select].sum_mv = 0;
    }
    if (self->is_scanned && !self->scan.shows_absence) {
        /* A repeat is known by the page before it, which has moved on since the last sweep. */
        int32_t select = NO_WORD;
        session->is_searching = true;
        read_page(session, &select, &self->in_place);
        session->is_searching = false;
        self->owner = select == self->select ? self->owner : NO_MODULE;
    }
}

static enum step end_sweep(struct session *session)
{
    struct libat *self = session->state;
    int32_t sum_mv = 0;
    int32_t tolerance_mv = MAX(self->pack_mv, 0) / 10;
    for (size_t select = 0; select < PAGE_SELECTS; select++) {
        const struct libat_module *module = &self->modules[select];
        if (module->cell_count > 0 && module->sum_mv == 0) {
            return STEP_DONE;
        }
        sum_mv += module->sum_mv;
        tolerance_mv = module->sum_mv > 0 ? MIN(tolerance_mv, module->sum_mv / 2) : tolerance_mv;
    }
    const int32_t missing_mv = self->pack_mv == VALUE_MISSING ? 0 : self->pack_mv - sum_mv;
    tolerance_mv = MAX(tolerance_mv, MIN_TOLERANCE_MV);
    self->is_short = missing_mv > tolerance_mv || sum_mv == 0;
    const bool was_wrong = self->is_sum_wrong;
    self->is_sum_wrong = doubt_holds(&self->sum_doubt, abs(missing_mv) > tolerance_mv);
    self->is_sum_checked = true;
    return self->is_sum_wrong != was_wrong ? STEP_REREAD : STEP_DONE;
}

/* A selection is given up only here, when no repeat of its read can follow. */
static int32_t next_in_scan(struct session *session)
{
    struct libat *self = session->state;
    const struct libat_options *options = session->settings->options;
    /* Giving up on a module passes its cells' numbers to the next, so be patient for as long as
     * the pack's voltage shows that one is still to be found. */
    const bool is_short = scan_sum_mv(&self->scan) < self->pack_mv - self->pack_mv / 32;
    if (self->scan_failures >= (is_short ? PATIENT_TRIES : MAX_TRIES)) {
        scan_take(&self->scan, NULL);
        self->scan_failures = 0;
    }
    return scan_next(&self->scan, &options->modules, self->pack_mv);
}

/* A sweep has a slot for each known module, then one for a module that seems to be missing. */
static int32_t next_in_sweep(struct session *session, uint32_t *slot)
{
    struct libat *self = session->state;
    const struct libat_options *options = session->settings->options;
    while (*slot < PAGE_SELECTS && self->modules[*slot].cell_count == 0) {
        (*slot)++;
    }
    if (*slot < PAGE_SELECTS) {
        return (int32_t)*slot;
    }
    for (size_t i = 0; *slot == PAGE_SELECTS && self->is_short && i < PAGE_SELECTS; i++) {
        const uint32_t select = self->extra_looks++ % PAGE_SELECTS;
        if (self->modules[select].cell_count == 0 && scan_wants(&options->modules, select)) {
            return (int32_t)select;
        }
    }
    return NO_MODULE;
}

/* An even cursor selects the page of slot cursor / 2, and the odd one after it reads that page. */
static enum step select_step(struct session *session, uint32_t *cursor)
{
    struct libat *self = session->state;
    const struct libat_options *options = session->settings->options;
    uint32_t slot = *cursor / 2;
    const int32_t select = self->is_scanned ? next_in_sweep(session, &slot) : next_in_scan(session);
    if (select == NO_MODULE && self->is_scanned) {
        return end_sweep(session);
    }
    if (select == NO_MODULE) {
        libat_number_modules(session);
        self->is_scanned = true;
        self->owner = NO_MODULE;
        *cursor = 0;
        return STEP_MORE;
    }
    if (!self->is_vouched_for && !libat_vouch(session)) {
        return STEP_DONE;
    }
    self->select = (uint16_t)select;
    session->is_searching = self->modules[select].cell_count == 0;
    const enum outcome outcome = session_select_page(session, SELECT_REGISTER, self->select);
    if (outcome == OUTCOME_OK) {
        /* One more, since the clock is read in whole milliseconds. */
        session->log.resume_ms = clock_now_ms() + options->page_wait_ms + 1;
        *cursor = 2 * slot + 1;
        return STEP_MORE;
    }
    self->is_vouched_for = outcome == OUTCOME_REFUSED;
    end_turn(session, outcome == OUTCOME_REFUSED ? &(struct page){0} : NULL);
    *cursor = 2 * slot + 2;
    return STEP_MORE;
}

static enum step read_step(struct session *session, uint32_t *cursor)
{
    struct libat *self = session->state;
    int32_t select = NO_WORD;
    struct page page;
    session->is_searching = self->modules[self->select].cell_count == 0;
    const enum outcome outcome = read_page(session, &select, &page);
    self->is_vouched_for &= outcome == OUTCOME_OK || outcome == OUTCOME_REFUSED;
    if (outcome == OUTCOME_OK && !self->is_vouched_for) {
        return STEP_DONE;
    }
    const bool is_contested = outcome == OUTCOME_OK && select != self->select;
    if (is_contested) {
        self->in_place = page;
        self->owner = NO_MODULE;
    }
    /* Only a known module is worth fighting for: selecting an absent one may not stick. */
    if (is_contested && !session->is_searching) {
        if (++self->contested < MAX_TRIES) {
            (*cursor)--;
            return STEP_MORE;
        }
        session_complain(session, "stop the other master, or let it read from batterytop",
                         "another master keeps changing the selected module");
    }
    self->contested = 0;
    end_turn(session, is_contested || outcome > OUTCOME_REFUSED ? NULL : &page);
    (*cursor)++;
    return STEP_MORE;
}

enum step libat_read_cells(struct session *session, uint16_t index, uint32_t *cursor)
{
    (void)index;
    if (*cursor == 0) {
        begin_sweep(session);
    }
    return *cursor % 2 == 0 ? select_step(session, cursor) : read_step(session, cursor);
}
