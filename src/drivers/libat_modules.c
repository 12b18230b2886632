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

/* The cell numbers that a module already has, from before this session's scan. */
static uint8_t numbered_cells(const struct string *string, int32_t select)
{
    uint8_t count = 0;
    for (uint16_t i = 0; i < string->cell_count; i++) {
        if (string->cells[i].module == select) {
            count++;
        }
    }
    return count;
}

static bool is_fitted(const struct page *page, uint8_t slot)
{
    return slot < page->cell_count && page->cells_mv[slot] != PAGE_NOT_FITTED;
}

/* Numbers the cells through the modules in order, and publishes that if it is news. */
static void lay_out(struct session *session, bool is_news)
{
    struct libat *self = session->state;
    const struct string *string = &session->device->strings[0];
    struct cell cells[PAGE_SELECTS * PAGE_CELLS];
    struct number_set found = {0};
    uint16_t cell_count = 0;
    uint16_t sensor_count = 0;
    for (int32_t select = 0; select < PAGE_SELECTS; select++) {
        struct libat_module *module = &self->modules[select];
        module->first_cell = (uint16_t)(cell_count + 1);
        module->first_sensor = (uint16_t)(sensor_count + 1);
        is_news |= module->cell_count != numbered_cells(string, select);
        for (uint8_t i = 0; i < module->cell_count; i++) {
            cells[cell_count] = cell_blank();
            cells[cell_count].presence =
                module->is_size_a_guess || is_fitted(&module->history.own, i) ? PRESENCE_PRESENT
                                                                              : PRESENCE_ABSENT;
            cells[cell_count++].module = (int16_t)select;
        }
        if (module->cell_count > 0) {
            number_set_add(&found, (uint32_t)select);
            sensor_count += PAGE_SENSORS;
        }
    }
    if (is_news || cell_count != string->cell_count || sensor_count != string->sensor_count) {
        publish_layout(&session->publisher, 1, cells, cell_count, sensor_count);
    }
    char text[DETAIL_TEXT_SIZE];
    details_set_text(&session->detected, "modules", "%s",
                     cell_count > 0 ? number_set_format(&found, text, sizeof text) : "none");
}

static void publish_page(struct session *session, uint16_t select, const struct page *page)
{
    struct libat *self = session->state;
    struct libat_module *module = &self->modules[select];
    if (page->cell_count > module->cell_count || module->is_size_a_guess) {
        module->cell_count = page->cell_count;
        module->is_size_a_guess = false;
        module->history.own = *page;
        lay_out(session, true);
    }
    module->sum_mv = page_sum_mv(page);

    struct cell cells[PAGE_CELLS];
    for (uint8_t i = 0; i < module->cell_count; i++) {
        cells[i] = cell_blank();
        cells[i].presence = is_fitted(page, i) ? PRESENCE_PRESENT : PRESENCE_ABSENT;
        cells[i].module = (int16_t)select;
        cells[i].values[CELL_VOLTAGE_MV] = page->cells_mv[i];
    }
    publish_cells(&session->publisher, 1, module->first_cell, cells, module->cell_count);

    struct sensor sensors[PAGE_SENSORS];
    for (size_t i = 0; i < PAGE_SENSORS; i++) {
        const int32_t temperature_dc =
            libat_temperature_dc(&module->thermometers[i], page->sensors[i], clock_now_ms());
        sensors[i] = (struct sensor){
            .temperature_dc = temperature_dc,
            .presence = temperature_dc != VALUE_MISSING ? PRESENCE_PRESENT : PRESENCE_ABSENT,
            .module = (int16_t)select,
            .number = (uint16_t)(i + 1),
        };
    }
    publish_sensors(&session->publisher, 1, module->first_sensor, sensors, PAGE_SENSORS);
}

static void end_scan(struct session *session)
{
    struct libat *self = session->state;
    const struct libat_options *options = session->settings->options;
    const struct page *pages = self->scan.pages;
    uint8_t largest = 0;
    for (size_t select = 0; select < PAGE_SELECTS; select++) {
        largest = MAX(largest, pages[select].cell_count);
    }
    for (int32_t select = 0; select < PAGE_SELECTS; select++) {
        struct libat_module *module = &self->modules[select];
        const bool is_wanted = scan_wants(&options->modules, (uint32_t)select);
        const uint8_t numbered =
            is_wanted ? numbered_cells(&session->device->strings[0], select) : 0;
        module->cell_count = MAX(pages[select].cell_count, numbered);
        if (module->cell_count == 0 && number_set_has(&options->modules, (uint32_t)select)) {
            /* It keeps the numbers after it from shifting, if it is the size of the others. */
            module->cell_count = largest;
        }
        module->is_size_a_guess = pages[select].cell_count == 0;
        module->history.own = pages[select];
        module->history.neighbour = *scan_page_before(&self->scan, select);
    }
    self->is_scanned = true;
    self->owner = NO_MODULE;
    lay_out(session, false);
}

static void take_page(struct session *session, uint16_t select, const struct page *page)
{
    struct libat *self = session->state;
    struct libat_module *module = &self->modules[select];
    bool is_genuine = page->cell_count > 0;
    if (is_genuine && !self->scan.shows_absence && self->owner != select) {
        is_genuine = module->history.own.cell_count == 0
                         ? !page_is_near(page, &self->in_place)
                         : page_is_genuine(&module->history, page, &self->in_place);
    }
    if (is_genuine) {
        if (module->history.own.cell_count == 0) {
            module->history = (struct page_history){*page, self->in_place, 0};
        }
        self->owner = select;
        publish_page(session, select, page);
    } else if (module->cell_count > 0) {
        session_complain(session, "check that module's cable; if all fail, raise `page_wait`",
                         "module %u %s", select,
                         page->cell_count > 0 ? "gives another module's page" : "does not answer");
    }
}

/* A module that is given up for absent passes its cells' numbers to the next, so be patient for as
 * long as the pack's voltage shows that one is still to be found. */
static int32_t scan_tries(const struct libat *self)
{
    int32_t found_mv = 0;
    for (size_t select = 0; select < PAGE_SELECTS; select++) {
        found_mv += page_sum_mv(&self->scan.pages[select]);
    }
    return found_mv < self->pack_mv - self->pack_mv / 32 ? PATIENT_TRIES : MAX_TRIES;
}

/* Ends a slot. `page` is NULL if nothing could be learned. */
static void settle(struct session *session, const struct page *page)
{
    struct libat *self = session->state;
    if (!self->is_scanned) {
        if (page != NULL || ++self->scan_failures >= scan_tries(self)) {
            scan_take(&self->scan, page);
            self->scan_failures = 0;
        }
    } else if (page != NULL) {
        take_page(session, self->select, page);
    }
    if (page != NULL && page->cell_count > 0) {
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

static void begin_pass(struct session *session)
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
    const int32_t select = self->is_scanned
                               ? next_in_sweep(session, &slot)
                               : scan_next(&self->scan, &options->modules, self->pack_mv);
    if (select == NO_MODULE && self->is_scanned) {
        return end_sweep(session);
    }
    if (select == NO_MODULE) {
        end_scan(session);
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
    settle(session, outcome == OUTCOME_REFUSED ? &(struct page){0} : NULL);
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
    settle(session, is_contested || outcome > OUTCOME_REFUSED ? NULL : &page);
    (*cursor)++;
    return STEP_MORE;
}

enum step libat_read_cells(struct session *session, uint16_t index, uint32_t *cursor)
{
    (void)index;
    if (*cursor == 0) {
        begin_pass(session);
    }
    return *cursor % 2 == 0 ? select_step(session, cursor) : read_step(session, cursor);
}
