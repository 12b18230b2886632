#include "alarm/alarm.h"

#include <stdlib.h>
#include <string.h>

#include "util/mem.h"
#include "util/text.h"

enum {
    /* Three raises within this are chatter, and it is over after as long with no change. */
    CHATTER_MS = 60000
};

bool alarm_is_shelved(const struct alarm *alarm)
{
    return alarm->shelf.until_ms != NEVER;
}

bool alarm_is_waiting(const struct alarm *alarm)
{
    return !alarm->is_acked && !alarm_is_shelved(alarm);
}

bool alarm_is_finished(const struct alarm *alarm)
{
    return !alarm->is_active && alarm->is_acked && !alarm_is_shelved(alarm);
}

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

bool device_has_place(const struct device *device, struct place place)
{
    return place.ups <= device->ups_count && place.string <= device->string_count &&
           place.cell <= STRING_MAX_CELLS;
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

static void tell(const struct alarms *alarms, enum event_type type, const struct alarm *alarm,
                 const struct order *order)
{
    if (alarms->listener != NULL) {
        alarms->listener(alarms->listener_context, type, alarm, order);
    }
}

static void drop_finished(struct alarms *alarms, size_t from)
{
    size_t kept = from;
    for (size_t at = from; at < alarms->count; at++) {
        if (!alarm_is_finished(&alarms->items[at]) && kept++ != at) {
            alarms->items[kept - 1] = alarms->items[at];
        }
    }
    alarms->count = kept;
}

static void clear(const struct alarms *alarms, struct alarm *alarm)
{
    alarm->is_active = false;
    alarm->changed_ms = alarms->now_ms;
    if (!alarm->is_chattering) {
        tell(alarms, EVENT_CLEARED, alarm, NULL);
    }
}

/* A new entry is finished, until the caller makes something of it. */
static struct alarm *find_or_add(struct alarms *alarms, struct place place,
                                 const struct condition *condition)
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
        alarms->items[at] = (struct alarm){.place = place, .is_acked = true};
    }
    return &alarms->items[at];
}

static void ask_anew(struct alarms *alarms, struct alarm *alarm)
{
    alarm->serial = ++alarms->last_serial;
    alarm->is_acked = false;
    alarm->acked_by[0] = '\0';
}

static void raise_one(struct alarms *alarms, struct place place, uint8_t source,
                      const struct condition *condition, int64_t wall_ms)
{
    struct alarm *alarm = find_or_add(alarms, place, condition);
    if (alarm->is_active) {
        return;
    }
    if (alarm->is_acked) {
        *alarm = (struct alarm){.place = place,
                                .condition = *condition,
                                .since_wall_ms = wall_ms,
                                .shelf = alarm->shelf};
        ask_anew(alarms, alarm);
    }
    const bool is_third =
        alarm->raised_ms[0] != NEVER && alarms->now_ms - alarm->raised_ms[0] <= CHATTER_MS;
    alarm->source = source;
    alarm->is_active = true;
    alarm->raises++;
    alarm->raised_ms[0] = alarm->raised_ms[1];
    alarm->raised_ms[1] = alarm->changed_ms = alarms->now_ms;
    if (!alarm->is_chattering) {
        tell(alarms, EVENT_RAISED, alarm, NULL);
        alarm->is_chattering = is_third;
        if (is_third) {
            tell(alarms, EVENT_CHATTERING, alarm, NULL);
        }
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

static void settle(const struct alarms *alarms, struct alarm *alarm)
{
    if (alarm->is_chattering) {
        alarm->is_chattering = false;
        tell(alarms, EVENT_SETTLED, alarm, NULL);
    }
}

static void unshelve(struct alarms *alarms, struct alarm *alarm, const struct order *order)
{
    alarm->shelf = (struct shelf){0};
    /* What outlasts its shelf needs a person again. */
    if (alarm->is_active && alarm->is_acked) {
        ask_anew(alarms, alarm);
    }
    tell(alarms, EVENT_UNSHELVED, alarm, order);
}

static bool obey(struct alarms *alarms, struct alarm *alarm, const struct order *order)
{
    if (order->type == ORDER_ACK && !alarm->is_acked) {
        settle(alarms, alarm);
        alarm->is_acked = true;
        text_copy(alarm->acked_by, sizeof alarm->acked_by, order->user);
        tell(alarms, EVENT_ACKED, alarm, order);
    } else if (order->type == ORDER_SHELVE) {
        alarm->shelf.until_ms = alarms->now_ms + order->duration_ms;
        text_copy(alarm->shelf.user, sizeof alarm->shelf.user, order->user);
        text_copy(alarm->shelf.reason, sizeof alarm->shelf.reason, order->note);
        tell(alarms, EVENT_SHELVED, alarm, order);
    } else if (order->type == ORDER_UNSHELVE && alarm_is_shelved(alarm)) {
        unshelve(alarms, alarm, order);
    } else {
        return false;
    }
    return true;
}

size_t alarms_obey(struct alarms *alarms, const struct order *order)
{
    /* Sorted, so that acknowledging a flood does not hold up the pollers. */
    uint64_t *sorted = mem_assign(NULL, order->serials, order->count, sizeof *sorted);
    qsort(sorted, order->count, sizeof *sorted, compare_serials);
    size_t changed = 0;
    for (size_t at = 0; at < alarms->count; at++) {
        struct alarm *alarm = &alarms->items[at];
        if (bsearch(&alarm->serial, sorted, order->count, sizeof *sorted, compare_serials) !=
                NULL &&
            obey(alarms, alarm, order)) {
            changed++;
        }
    }
    free(sorted);
    drop_finished(alarms, 0);
    return changed;
}

void alarms_tick(struct alarms *alarms)
{
    for (size_t at = 0; at < alarms->count; at++) {
        struct alarm *alarm = &alarms->items[at];
        if (alarms->now_ms - alarm->changed_ms > CHATTER_MS) {
            settle(alarms, alarm);
        }
        if (alarm_is_shelved(alarm) && alarms->now_ms >= alarm->shelf.until_ms) {
            unshelve(alarms, alarm, NULL);
        }
    }
    drop_finished(alarms, 0);
}

void alarms_restore(struct alarms *alarms, const struct alarm *saved)
{
    struct alarm *alarm = find_or_add(alarms, saved->place, &saved->condition);
    if (alarm_is_finished(alarm)) {
        *alarm = *saved;
    } else if (saved->is_active || !saved->is_acked) {
        /* The store opened late, and polling has raised the same alarm meanwhile. An old
         * acknowledgement covers it only if it has neither cleared nor got worse. */
        const bool is_same = saved->is_active && alarm->is_active && alarm->raises == 1 &&
                             alarm->condition.name.severity <= saved->condition.name.severity;
        if (is_same) {
            *alarm = *saved;
        } else if (!saved->is_acked) {
            alarm->raises += saved->raises;
            alarm->since_wall_ms = saved->since_wall_ms;
        }
        alarm->shelf = saved->shelf;
    } else {
        alarm->shelf = saved->shelf;
    }
    alarms->last_serial = MAX(alarms->last_serial, saved->serial);
}

void alarms_copy(struct alarms *copy, const struct alarms *source)
{
    copy->items = mem_assign(copy->items, source->items, source->count, sizeof *copy->items);
    copy->count = source->count;
    copy->capacity = source->count;
    copy->last_serial = source->last_serial;
    copy->now_ms = source->now_ms;
}

void alarms_free(struct alarms *alarms)
{
    free(alarms->items);
    *alarms = (struct alarms){0};
}
