#include "model/ups.h"

#include "model/fresh.h"
#include "util/number.h"

const struct ups *device_ups_by_number(const struct device *device, uint16_t number)
{
    const uint16_t first = device->ups[0].number;
    return number >= first && number - first < device->ups_count ? &device->ups[number - first]
                                                                 : NULL;
}

static void add_members(struct ups_view *view, const struct device *device, uint16_t ups_index)
{
    for (uint16_t i = 0; i < device->string_count; i++) {
        const struct string *string = &device->strings[i];
        if (string->presence != PRESENCE_PRESENT || string->ups_index != ups_index) {
            continue;
        }
        uint16_t at = view->member_count++;
        for (; at > 0 && view->members[at - 1].string->number > string->number; at--) {
            view->members[at] = view->members[at - 1];
        }
        view->members[at] = (struct ups_member){device, string};
    }
}

/* The readings that count: the fresh ones, or with none of those, all that were ever read. */
static size_t pick_readings(const struct ups_view *view, int64_t now_ms, bool only_fresh,
                            const struct reading **readings)
{
    size_t count = 0;
    for (uint16_t i = 0; i < view->member_count; i++) {
        const struct reading *reading = &view->members[i].string->reading;
        if (only_fresh ? reading_is_fresh(view->members[i].device, reading, now_ms)
                       : reading->read_ms != NEVER) {
            readings[count++] = reading;
        }
    }
    return count;
}

static int32_t combine(const struct reading **readings, size_t count, enum battery_metric metric)
{
    int64_t sum = 0;
    size_t known = 0;
    for (size_t i = 0; i < count; i++) {
        if (readings[i]->values[metric] != VALUE_MISSING) {
            sum += readings[i]->values[metric];
            known++;
        }
    }
    if (known == 0) {
        return VALUE_MISSING;
    }
    if (metric == BATTERY_CURRENT_MA) {
        /* A sum with a term missing would be a wrong number. */
        return known == count ? value_narrow(sum) : VALUE_MISSING;
    }
    return value_narrow(number_divide(sum, (int64_t)known));
}

static void take_state(struct ups_view *view, const struct reading *reading)
{
    static const uint8_t rank[STATES] = {
        [STATE_IDLE] = 1, [STATE_FLOAT] = 2,    [STATE_EQUALIZING] = 3,  [STATE_CHARGING] = 4,
        [STATE_OPEN] = 5, [STATE_ABNORMAL] = 6, [STATE_DISCHARGING] = 7,
    };
    if (rank[reading->state] > rank[view->state] ||
        (reading->state == view->state && reading->state_since_ms < view->state_since_ms)) {
        view->state = reading->state;
        view->state_since_ms = reading->state_since_ms;
    }
}

static void sum_strings(struct ups_view *view, int64_t now_ms)
{
    const struct reading *readings[SITE_MAX_STRINGS];
    size_t count = pick_readings(view, now_ms, true, readings);
    view->is_fresh = count > 0;
    if (count == 0) {
        count = pick_readings(view, now_ms, false, readings);
    }
    values_clear(view->values, BATTERY_METRICS);
    view->values[BATTERY_VOLTAGE_MV] = combine(readings, count, BATTERY_VOLTAGE_MV);
    view->values[BATTERY_CURRENT_MA] = combine(readings, count, BATTERY_CURRENT_MA);
    view->values[BATTERY_SOC_PERMILLE] = combine(readings, count, BATTERY_SOC_PERMILLE);
    for (size_t i = 0; i < count; i++) {
        view->read_ms = i == 0 ? readings[i]->read_ms : MIN(view->read_ms, readings[i]->read_ms);
        take_state(view, readings[i]);
    }
}

static void take_report(struct ups_view *view, const struct reading *report, int64_t now_ms)
{
    const bool strings_are_fresh = view->is_fresh;
    view->reported = report;
    view->is_fresh = reading_is_fresh(view->device, report, now_ms);
    view->read_ms = report->read_ms;
    for (size_t i = 0; i < BATTERY_METRICS; i++) {
        view->values[i] = report->values[i];
    }
    if (report->state != STATE_UNKNOWN || (view->is_fresh && !strings_are_fresh)) {
        view->state = report->state;
        view->state_since_ms = report->state_since_ms;
    }
}

bool ups_view_make(const struct model *model, uint16_t site, uint16_t number, int64_t now_ms,
                   struct ups_view *view)
{
    *view = (struct ups_view){.site = site, .number = number};
    const struct ups *first = NULL;
    size_t owners = 0;
    for (uint16_t i = 0; i < model->device_count; i++) {
        const struct device *device = &model->devices[i];
        const struct ups *ups = device->site == site ? device_ups_by_number(device, number) : NULL;
        if (ups == NULL) {
            continue;
        }
        if (owners++ == 0) {
            first = ups;
            view->device = device;
        }
        add_members(view, device, ups->index);
    }
    if (first == NULL) {
        return false;
    }
    view->name = first->name;
    view->presence =
        view->member_count > 0 || !view->device->is_gateway ? PRESENCE_PRESENT : first->presence;
    sum_strings(view, now_ms);
    /* One device's report does not speak for others in parallel with it. */
    if (owners == 1 && first->presence == PRESENCE_PRESENT) {
        take_report(view, &first->reading, now_ms);
    }
    return true;
}
