#include "alarm/query.h"

#include <string.h>

#include "util/text.h"

char *alarm_id(const struct model *model, const struct alarm *alarm, char out[ALARM_ID_SIZE])
{
    const struct place place = alarm->place;
    text_copy(out, ALARM_ID_SIZE, model->devices[place.device].id);
    if (place.ups != 0) {
        text_append(out, ALARM_ID_SIZE, "/u%u", place.ups);
    }
    if (place.string != 0) {
        text_append(out, ALARM_ID_SIZE, "/s%u", place.string);
    }
    if (place.module != 0) {
        text_append(out, ALARM_ID_SIZE, "/m%d", place.module - 1);
    }
    if (place.cell != 0) {
        text_append(out, ALARM_ID_SIZE, "/c%u", place.cell);
    }
    return text_append(out, ALARM_ID_SIZE, "/%s", alarm->condition.name.code);
}

char *alarm_where(const struct model *model, const struct alarm *alarm, char out[ALARM_WHERE_SIZE])
{
    const struct place place = alarm->place;
    const struct device *device = &model->devices[place.device];
    const struct string *string = place.string != 0 ? &device->strings[place.string - 1] : NULL;
    const uint16_t ups = string != NULL ? string->ups_index : place.ups;
    text_copy(out, ALARM_WHERE_SIZE, ups != 0 ? device->ups[ups - 1].name : device->name);
    if (string != NULL && strcmp(string->name, out) != 0) {
        text_append(out, ALARM_WHERE_SIZE, " / %s", string->name);
    }
    if (place.module != 0) {
        text_append(out, ALARM_WHERE_SIZE, " / module %d", place.module - 1);
    }
    if (place.cell != 0) {
        text_append(out, ALARM_WHERE_SIZE, " / cell %u", place.cell);
    }
    return out;
}

int alarm_compare_urgency(const struct alarm *a, const struct alarm *b)
{
    if (alarm_is_shelved(a) != alarm_is_shelved(b)) {
        return alarm_is_shelved(a) ? 1 : -1;
    }
    if (a->is_acked != b->is_acked) {
        return a->is_acked ? 1 : -1;
    }
    if (a->is_active != b->is_active) {
        return a->is_active ? -1 : 1;
    }
    if (a->condition.name.severity != b->condition.name.severity) {
        return a->condition.name.severity > b->condition.name.severity ? -1 : 1;
    }
    return (a->serial > b->serial) - (a->serial < b->serial);
}

static uint16_t position_of(const struct model *model, const struct device *device)
{
    return (uint16_t)(device - model->devices);
}

bool alarm_concerns_cell(const struct model *model, const struct alarm *alarm,
                         const struct device *device, const struct string *string, uint16_t cell)
{
    const struct place place = alarm->place;
    return place.device == position_of(model, device) && place.string == string->index &&
           (place.cell == cell ||
            (place.module != 0 && place.module - 1 == string->cells[cell - 1].module));
}

bool alarm_concerns_string(const struct model *model, const struct alarm *alarm,
                           const struct device *device, const struct string *string)
{
    const struct place place = alarm->place;
    if (place.device != position_of(model, device)) {
        return false;
    }
    return place.string != 0 ? place.string == string->index
                             : place.ups == 0 || !device->is_gateway;
}

bool alarm_concerns_ups(const struct model *model, const struct alarm *alarm,
                        const struct ups_view *ups)
{
    const struct place place = alarm->place;
    const struct device *device = &model->devices[place.device];
    const struct ups *own =
        device->site == ups->site ? device_ups_by_number(device, ups->number) : NULL;
    if (own == NULL) {
        return false;
    }
    if (place.string != 0) {
        return device->strings[place.string - 1].ups_index == own->index;
    }
    return place.ups == 0 || place.ups == own->index;
}

void tally_add(struct tally *tally, const struct alarm *alarm)
{
    const enum severity severity = alarm->condition.name.severity;
    if (alarm_is_waiting(alarm)) {
        tally->unacked++;
        tally->worst_unacked = MAX(tally->worst_unacked, severity);
    }
    if (alarm->is_active && !alarm_is_shelved(alarm)) {
        tally->acked += alarm->is_acked ? 1 : 0;
        tally->worst_unshelved = MAX(tally->worst_unshelved, severity);
    }
    tally->shelved += alarm_is_shelved(alarm) ? 1 : 0;
    if (alarm->is_active) {
        tally->active++;
        tally->worst_active = MAX(tally->worst_active, severity);
        tally->active_kinds |= 1U << alarm->condition.name.kind;
    }
    if (alarm->is_active && alarm->source == SOURCE_LIMIT) {
        tally->worst_limit = MAX(tally->worst_limit, alarm->condition.name.severity);
        tally->limit_kinds |= 1U << alarm->condition.name.kind;
    }
}

/* A stretch of the sorted list. */
struct span {
    size_t at;
    size_t end;
};

static struct span between(const struct alarms *alarms, struct place from, struct place to)
{
    return (struct span){alarms_seek(alarms, from), alarms_seek(alarms, to)};
}

/* String 0 stands for the device and its UPS. */
static struct span of_string(const struct alarms *alarms, uint16_t device, uint16_t string)
{
    return between(alarms, (struct place){.device = device, .string = string},
                   (struct place){.device = device, .string = (uint16_t)(string + 1)});
}

static struct tally tally_span(const struct alarms *alarms, struct span span)
{
    struct tally tally = {0};
    for (; span.at < span.end; span.at++) {
        tally_add(&tally, &alarms->items[span.at]);
    }
    return tally;
}

struct tally tally_all(const struct alarms *alarms)
{
    return tally_span(alarms, (struct span){0, alarms->count});
}

struct tally tally_device(const struct model *model, const struct alarms *alarms,
                          const struct device *device)
{
    const uint16_t position = position_of(model, device);
    return tally_span(alarms, between(alarms, (struct place){.device = position},
                                      (struct place){.device = (uint16_t)(position + 1)}));
}

struct tally tally_ups(const struct model *model, const struct alarms *alarms,
                       const struct ups_view *ups)
{
    struct tally tally = {0};
    for (size_t at = 0; at < alarms->count; at++) {
        if (alarm_concerns_ups(model, &alarms->items[at], ups)) {
            tally_add(&tally, &alarms->items[at]);
        }
    }
    return tally;
}

struct tally tally_string(const struct model *model, const struct alarms *alarms,
                          const struct device *device, const struct string *string)
{
    const uint16_t position = position_of(model, device);
    struct tally tally = tally_span(alarms, of_string(alarms, position, string->index));
    for (struct span above = of_string(alarms, position, 0); above.at < above.end; above.at++) {
        if (alarm_concerns_string(model, &alarms->items[above.at], device, string)) {
            tally_add(&tally, &alarms->items[above.at]);
        }
    }
    return tally;
}

struct tally tally_cell(const struct model *model, const struct alarms *alarms,
                        const struct device *device, const struct string *string, uint16_t cell)
{
    struct place from = {.device = position_of(model, device), .string = string->index};
    struct place to = from;
    from.cell = cell;
    to.cell = (uint16_t)(cell + 1);
    struct tally tally = tally_span(alarms, between(alarms, from, to));

    from.cell = 0;
    to.cell = 1;
    for (struct span above = between(alarms, from, to); above.at < above.end; above.at++) {
        if (alarm_concerns_cell(model, &alarms->items[above.at], device, string, cell)) {
            tally_add(&tally, &alarms->items[above.at]);
        }
    }
    return tally;
}
