#include "limit/limiter.h"

#include <stdlib.h>

#include "limit/report.h"
#include "limit/visit.h"
#include "model/fresh.h"
#include "util/mem.h"

struct limiter {
    struct judge judge;
    /* Index k is at [k - 1]. */
    struct memory *strings;
    uint16_t string_count;
};

static void renew(struct gauges *gauges, uint16_t count)
{
    for (uint16_t i = 0; i < gauges->count; i++) {
        gauge_restart(&gauges->items[i]);
    }
    free(gauges->items);
    *gauges = (struct gauges){count > 0 ? mem_new(count, sizeof *gauges->items) : NULL, count};
}

static void start_afresh(struct memory *memory, uint16_t cell_count, uint16_t sensor_count)
{
    renew(&memory->cells, cell_count);
    renew(&memory->sensors, sensor_count);
    gauge_restart(&memory->own);
    memory->round = (struct round){0};
}

struct limiter *limiter_new(const struct limits *limits, bool skips_delays)
{
    if (limits == NULL) {
        return NULL;
    }
    struct limiter *limiter = mem_new(1, sizeof *limiter);
    limiter->judge = (struct judge){.limits = limits, .skips_delays = skips_delays};
    return limiter;
}

void limiter_free(struct limiter *limiter)
{
    if (limiter == NULL) {
        return;
    }
    for (uint16_t i = 0; i < limiter->string_count; i++) {
        start_afresh(&limiter->strings[i], 0, 0);
    }
    free(limiter->strings);
    free(limiter);
}

/* False if there is nothing to judge: no limits, or a stale string. */
static bool begin_visit(struct limiter *limiter, const struct watch *watch,
                        const struct string *string, struct visit *visit)
{
    if (limiter == NULL || !reading_is_fresh(watch->device, &string->reading, watch->now_ms)) {
        return false;
    }
    if (string->index > limiter->string_count) {
        limiter->strings = mem_resize(limiter->strings, limiter->string_count, string->index,
                                      sizeof *limiter->strings);
        limiter->string_count = string->index;
    }
    struct memory *memory = &limiter->strings[string->index - 1];
    if (memory->fresh_since_ms != string->fresh_since_ms ||
        memory->cells.count != string->cell_count ||
        memory->sensors.count != string->sensor_count) {
        memory->fresh_since_ms = string->fresh_since_ms;
        memory->began_ms = watch->now_ms;
        start_afresh(memory, string->cell_count, string->sensor_count);
    }
    limiter->judge.now_ms = watch->now_ms;
    *visit = (struct visit){watch, string, &limiter->judge, memory};
    return true;
}

void limiter_take_cell(struct limiter *limiter, const struct watch *watch,
                       const struct string *string, uint16_t number)
{
    struct visit visit;
    if (begin_visit(limiter, watch, string, &visit)) {
        visit_cell(&visit, number);
    }
}

void limiter_take_sensors(struct limiter *limiter, const struct watch *watch,
                          const struct string *string, uint16_t first, size_t count)
{
    struct visit visit;
    if (!begin_visit(limiter, watch, string, &visit)) {
        return;
    }
    for (size_t at = first - 1U; at < MIN(first - 1U + count, string->sensor_count); at++) {
        visit_sensor(&visit, at);
    }
}

void limiter_take_string(struct limiter *limiter, const struct watch *watch,
                         const struct string *string)
{
    struct visit visit;
    if (begin_visit(limiter, watch, string, &visit)) {
        visit_string(&visit);
    }
}

void limiter_retire(const struct limiter *limiter, const struct watch *watch)
{
    report_retired(watch, limiter != NULL ? limiter->judge.limits : NULL);
}

bool limiter_conclude(struct limiter *limiter, const struct watch *watch)
{
    for (uint16_t i = 0; i < watch->device->string_count; i++) {
        struct visit visit;
        if (begin_visit(limiter, watch, &watch->device->strings[i], &visit) &&
            visit.memory->round.has_cells) {
            visit_round(&visit);
        }
    }
    return limiter != NULL && limiter->judge.has_doubted;
}
