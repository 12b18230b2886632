/* The UPS and string numbers that SCADA sees. They depend on the file alone, and a device's depend
 * only on the devices above it, so that adding one at the end never moves another. */
#include "config/draft.h"

/* One site's UPS numbers, or its string numbers. */
struct series {
    const char *noun;
    const char *key;
    int32_t limit;
    /* Advice for two devices that want one number; NULL if they may share it. */
    const char *(*judge_overlap)(const struct device_draft *a, const struct device_draft *b);
    /* The highest that is taken. */
    int32_t top;
    const struct device_draft *owners[MAX(SITE_MAX_UPS, SITE_MAX_STRINGS) + 1];
};

static const char *judge_ups_overlap(const struct device_draft *a, const struct device_draft *b)
{
    if (a->device.driver->is_gateway || b->device.driver->is_gateway) {
        return "a gateway takes up a number for every UPS that it could have";
    }
    return a->serve_ups == b->serve_ups ? NULL
                                        : "if they are parallel strings, state serve_ups in both";
}

static const char *judge_string_overlap(const struct device_draft *a, const struct device_draft *b)
{
    return a->device.string_count > 1 || b->device.string_count > 1
               ? "a device takes up every string number that it could have, up to the top of its "
                 "`strings`"
               : "each string needs a number of its own";
}

/* Takes `count` numbers from `wanted` on, or from the next free one if that is 0, and returns the
 * first. */
static uint16_t take(struct draft *draft, struct series *series, const struct device_draft *stated,
                     int32_t wanted, uint16_t count)
{
    const uint32_t line = ini_line(stated->section, series->key);
    const int32_t first = wanted != 0 ? wanted : series->top + 1;
    const int32_t last = first + count - 1;
    if (last > series->limit) {
        ini_error(draft->messages, line,
                  "%s: device %s would take up %s numbers as far as %d, but a site has %d; number "
                  "it lower, or move it to another [site]",
                  series->key, stated->device.id, series->noun, last, series->limit);
        return 0;
    }
    const char *advice = NULL;
    for (int32_t number = first; number <= last; number++) {
        const struct device_draft *owner = series->owners[number];
        if (owner == NULL) {
            series->owners[number] = stated;
        } else if (advice == NULL) {
            advice = series->judge_overlap(stated, owner);
            if (advice != NULL) {
                ini_error(draft->messages, line,
                          "%s: device %s overlaps device %s (line %u) at %s %d; %s", series->key,
                          stated->device.id, owner->device.id,
                          ini_line(owner->section, series->key), series->noun, number, advice);
            }
        }
    }
    series->top = MAX(series->top, last);
    return (uint16_t)first;
}

static void number_site(struct draft *draft, uint16_t site)
{
    struct series ups = {.noun = "UPS",
                         .key = "serve_ups",
                         .limit = SITE_MAX_UPS,
                         .judge_overlap = judge_ups_overlap};
    struct series strings = {.noun = "string",
                             .key = "serve_string",
                             .limit = SITE_MAX_STRINGS,
                             .judge_overlap = judge_string_overlap};
    for (uint16_t i = 0; i < draft->device_count; i++) {
        struct device_draft *stated = &draft->devices[i];
        struct device_config *device = &stated->device;
        if (stated->can_number && device->site == site) {
            device->first_ups = take(draft, &ups, stated, stated->serve_ups, device->ups_count);
            device->first_string =
                take(draft, &strings, stated, stated->serve_string, device->string_count);
        }
    }
}

void draft_assign_numbers(struct draft *draft)
{
    for (uint16_t site = 0; site < draft->config->site_count; site++) {
        number_site(draft, site);
    }
}
