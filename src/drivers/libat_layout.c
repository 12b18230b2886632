/* Numbers a LiBat's cells and sensors through its modules, and publishes pages under them. */
#include "drivers/libat.h"
#include "drivers/vet.h"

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

void libat_publish_page(struct session *session, uint16_t select, const struct page *page)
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
    vet_cells(session, 1, module->first_cell, cells, module->cell_count);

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
    vet_sensors(session, 1, module->first_sensor, sensors, PAGE_SENSORS);
}

/* The gaps between the modules found, if the pack's voltage needs a module in each of them. */
static struct number_set gaps_with_modules(const struct libat *self)
{
    const struct page *pages = self->scan.pages;
    struct number_set gaps = {0};
    int64_t gap_count = 0;
    int64_t found = 0;
    uint32_t last_found = 0;
    for (uint32_t select = 0; select < PAGE_SELECTS; select++) {
        if (pages[select].cell_count == 0) {
            continue;
        }
        for (uint32_t gap = last_found + 1; found > 0 && gap < select; gap++, gap_count++) {
            number_set_add(&gaps, gap);
        }
        last_found = select;
        found++;
    }
    const int64_t found_mv = scan_sum_mv(&self->scan);
    const int64_t missing_modules =
        found > 0 ? number_divide((self->pack_mv - found_mv) * found, found_mv) : 0;
    return missing_modules >= gap_count ? gaps : (struct number_set){0};
}

void libat_number_modules(struct session *session)
{
    struct libat *self = session->state;
    const struct libat_options *options = session->settings->options;
    const struct string *string = &session->device->strings[0];
    const struct page *pages = self->scan.pages;
    /* A layout that is stated, remembered or accepted beats a guess. */
    const struct number_set expected =
        number_set_is_empty(&options->modules) && string->cell_count == 0 ? gaps_with_modules(self)
                                                                          : options->modules;
    uint8_t largest = 0;
    for (size_t select = 0; select < PAGE_SELECTS; select++) {
        largest = MAX(largest, pages[select].cell_count);
    }
    for (int32_t select = 0; select < PAGE_SELECTS; select++) {
        struct libat_module *module = &self->modules[select];
        const bool is_wanted = scan_wants(&options->modules, (uint32_t)select);
        const uint8_t numbered = is_wanted ? numbered_cells(string, select) : 0;
        module->cell_count = MAX(pages[select].cell_count, numbered);
        if (module->cell_count == 0 && number_set_has(&expected, (uint32_t)select)) {
            /* It keeps the numbers after it from shifting, if it is the size of the others. */
            module->cell_count = largest;
        }
        module->is_size_a_guess = pages[select].cell_count == 0;
        module->history.own = pages[select];
        module->history.neighbour = *scan_page_before(&self->scan, select);
    }
    lay_out(session, false);
}
