/* The UPS and string numbers that SCADA sees. They depend on the file alone, and a device's depend
 * only on the devices above it, so that adding one at the end never moves another. */
#include "config/draft.h"

/* One site's UPS numbers, or its string numbers. */
struct series {
    const char *noun;
    const char *key;
    int32_t limit;
    /* The highest that is taken. */
    int32_t top;
    const struct device_draft *owners[MAX(SITE_MAX_UPS, SITE_MAX_STRINGS) + 1];
};

static bool are_parallel(const struct device_draft *a, const struct device_draft *b)
{
    return !a->device.driver->is_gateway && !b->device.driver->is_gateway &&
           a->serve_ups == b->serve_ups;
}

static void report_overlap(struct draft *draft, const struct series *series,
                           const struct device_draft *stated, int32_t number, const char *advice)
{
    const struct device_draft *owner = series->owners[number];
    ini_error(draft->messages, ini_line(stated->section, series->key),
              "%s: device %s overlaps device %s (line %u) at %s %d; %s", series->key,
              stated->device.id, owner->device.id, ini_line(owner->section, series->key),
              series->noun, number, advice);
}

/* Takes `count` numbers from `*first` on, or from the next free one if that is 0. Returns the first
 * that another device has, or 0. */
static int32_t take(struct draft *draft, struct series *series, const struct device_draft *stated,
                    uint16_t *first, uint16_t count)
{
    *first = *first != 0 ? *first : (uint16_t)(series->top + 1);
    const int32_t last = *first + count - 1;
    if (last > series->limit) {
        ini_error(draft->messages, ini_line(stated->section, series->key),
                  "%s: device %s would take up %s numbers as far as %d, but a site has %d; number "
                  "it lower, or move it to another [site]",
                  series->key, stated->device.id, series->noun, last, series->limit);
        return 0;
    }
    int32_t overlap = 0;
    for (int32_t number = last; number >= *first; number--) {
        if (series->owners[number] != NULL) {
            overlap = number;
        } else {
            series->owners[number] = stated;
        }
    }
    series->top = MAX(series->top, last);
    return overlap;
}

static void number_device(struct draft *draft, struct device_draft *stated, struct series *ups,
                          struct series *strings)
{
    struct device_config *device = &stated->device;
    device->first_ups = (uint16_t)stated->serve_ups;
    int32_t overlap = take(draft, ups, stated, &device->first_ups, device->ups_count);
    if (overlap != 0 && !are_parallel(stated, ups->owners[overlap])) {
        report_overlap(draft, ups, stated, overlap,
                       device->driver->is_gateway || ups->owners[overlap]->device.driver->is_gateway
                           ? "a gateway takes up a number for every UPS that it could have"
                           : "if they are parallel strings, state serve_ups in both");
    }
    device->first_string = (uint16_t)stated->serve_string;
    overlap = take(draft, strings, stated, &device->first_string, device->string_count);
    if (overlap != 0) {
        report_overlap(draft, strings, stated, overlap,
                       "a device takes up a number for every string that it could have, up to the "
                       "top of its `strings`");
    }
}

void draft_assign_numbers(struct draft *draft)
{
    for (uint16_t site = 0; site < draft->config->site_count; site++) {
        struct series ups = {.noun = "UPS", .key = "serve_ups", .limit = SITE_MAX_UPS};
        struct series strings = {
            .noun = "string", .key = "serve_string", .limit = SITE_MAX_STRINGS};
        for (uint16_t i = 0; i < draft->device_count; i++) {
            if (draft->devices[i].can_number && draft->devices[i].device.site == site) {
                number_device(draft, &draft->devices[i], &ups, &strings);
            }
        }
    }
}
