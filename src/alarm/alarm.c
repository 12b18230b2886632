#include "alarm/alarm.h"

#include <stdlib.h>
#include <string.h>

#include "util/mem.h"

int place_compare(struct place a, struct place b)
{
    const int differences[] = {a.device - b.device, a.string - b.string, a.ups - b.ups,
                               a.cell - b.cell, a.module - b.module};
    for (size_t i = 0; i < COUNT_OF(differences); i++) {
        if (differences[i] != 0) {
            return differences[i];
        }
    }
    return 0;
}

size_t alarms_seek(const struct alarms *alarms, struct place place)
{
    size_t low = 0;
    size_t high = alarms->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (place_compare(alarms->items[middle].place, place) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static bool is_at(const struct alarms *alarms, size_t at, struct place place)
{
    return at < alarms->count && place_compare(alarms->items[at].place, place) == 0;
}

static bool stands_for(const struct alarm *alarm, const struct condition *condition)
{
    return strcmp(alarm->condition.name.code, condition->name.code) == 0;
}

static void tell(const struct alarms *alarms, enum alarm_event event, const struct alarm *alarm)
{
    if (alarms->listener != NULL) {
        alarms->listener(alarms->listener_context, event, alarm);
    }
}

static void drop_finished(struct alarms *alarms, size_t from)
{
    size_t kept = from;
    for (size_t at = from; at < alarms->count; at++) {
        if (alarms->items[at].is_active || !alarms->items[at].is_acked) {
            alarms->items[kept++] = alarms->items[at];
        }
    }
    alarms->count = kept;
}

static void clear(const struct alarms *alarms, struct alarm *alarm)
{
    alarm->is_active = false;
    tell(alarms, ALARM_CLEARED, alarm);
}

static void raise_one(struct alarms *alarms, struct place place, uint8_t source,
                      const struct condition *condition, int64_t wall_ms)
{
    size_t at = alarms_seek(alarms, place);
    while (is_at(alarms, at, place) && !stands_for(&alarms->items[at], condition)) {
        at++;
    }
    if (!is_at(alarms, at, place)) {
        alarms->items =
            mem_reserve(alarms->items, &alarms->capacity, alarms->count + 1, sizeof *alarms->items);
        memmove(&alarms->items[at + 1], &alarms->items[at],
                (alarms->count++ - at) * sizeof *alarms->items);
        alarms->items[at] = (struct alarm){
            .serial = ++alarms->last_serial,
            .place = place,
            .source = source,
            .condition = *condition,
            .since_wall_ms = wall_ms,
        };
    }
    struct alarm *alarm = &alarms->items[at];
    if (!alarm->is_active) {
        alarm->is_active = true;
        alarm->raises++;
        tell(alarms, ALARM_RAISED, alarm);
    }
}

void alarms_report(struct alarms *alarms, struct place place, uint8_t source,
                   const struct condition *conditions, size_t count, int64_t wall_ms)
{
    const size_t first = alarms_seek(alarms, place);
    bool any_finished = false;
    for (size_t at = first; is_at(alarms, at, place); at++) {
        struct alarm *alarm = &alarms->items[at];
        bool holds = alarm->source != source;
        for (size_t i = 0; i < count && !holds; i++) {
            holds = stands_for(alarm, &conditions[i]);
        }
        if (alarm->is_active && !holds) {
            clear(alarms, alarm);
            any_finished |= alarm->is_acked;
        }
    }
    if (any_finished) {
        drop_finished(alarms, first);
    }
    for (size_t i = 0; i < count; i++) {
        raise_one(alarms, place, source, &conditions[i], wall_ms);
    }
}

void alarms_clear_where(struct alarms *alarms, bool (*is_gone)(const void *, struct place),
                        const void *context)
{
    for (size_t at = 0; at < alarms->count; at++) {
        if (alarms->items[at].is_active && is_gone(context, alarms->items[at].place)) {
            clear(alarms, &alarms->items[at]);
        }
    }
    drop_finished(alarms, 0);
}

static int compare_serials(const void *a, const void *b)
{
    const uint64_t left = *(const uint64_t *)a;
    const uint64_t right = *(const uint64_t *)b;
    return (left > right) - (left < right);
}

size_t alarms_ack(struct alarms *alarms, const uint64_t *serials, size_t count)
{
    /* Sorted, so that acknowledging a flood does not hold up the pollers. */
    uint64_t *sorted = mem_assign(NULL, serials, count, sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, compare_serials);
    size_t acked = 0;
    for (size_t at = 0; at < alarms->count; at++) {
        struct alarm *alarm = &alarms->items[at];
        if (!alarm->is_acked &&
            bsearch(&alarm->serial, sorted, count, sizeof *sorted, compare_serials) != NULL) {
            alarm->is_acked = true;
            tell(alarms, ALARM_ACKED, alarm);
            acked++;
        }
    }
    free(sorted);
    drop_finished(alarms, 0);
    return acked;
}

void alarms_copy(struct alarms *copy, const struct alarms *source)
{
    copy->items = mem_assign(copy->items, source->items, source->count, sizeof *copy->items);
    copy->count = source->count;
    copy->capacity = source->count;
    copy->last_serial = source->last_serial;
}

void alarms_free(struct alarms *alarms)
{
    free(alarms->items);
    *alarms = (struct alarms){0};
}
