/* Stores the cells' resistances as their baselines, or lists those. */
#include <stdlib.h>

#include "cli/instance.h"
#include "cli/scope.h"
#include "export/past.h"
#include "export/survey.h"
#include "model/fresh.h"
#include "util/text.h"

enum obstacle {
    OBSTACLE_NONE,
    OBSTACLE_UNREAD,
    OBSTACLE_STALE,
    OBSTACLE_MISSING,
    OBSTACLE_ZERO,
    /* Not worth a word. */
    OBSTACLE_UNFITTED
};

static enum obstacle obstacle_of(const struct snapshot *snapshot, struct ups_member at,
                                 uint16_t number)
{
    const struct cell *cell = &at.string->cells[number - 1];
    const int32_t resistance_uohm = cell->values[CELL_RESISTANCE_UOHM];
    if (!cell_is_fresh(at.device, at.string, cell->read_ms, snapshot->now_ms)) {
        return cell->presence == PRESENCE_ABSENT ? OBSTACLE_UNFITTED
               : cell->read_ms == NEVER          ? OBSTACLE_UNREAD
                                                 : OBSTACLE_STALE;
    }
    return resistance_uohm == VALUE_MISSING ? OBSTACLE_MISSING
           : resistance_uohm <= 0           ? OBSTACLE_ZERO
                                            : OBSTACLE_NONE;
}

/* A line for each run of cells with one obstacle. */
static void list_skipped_cells(const struct snapshot *snapshot, struct ups_member at, uint16_t only)
{
    static const char *const causes[OBSTACLE_UNFITTED + 1] = {
        [OBSTACLE_UNREAD] = "not read",
        [OBSTACLE_STALE] = "the reading is stale",
        [OBSTACLE_MISSING] = "the device gives no resistance",
        [OBSTACLE_ZERO] = "the resistance has not been measured yet",
    };
    const uint16_t end = only != 0 ? MIN(only, at.string->cell_count) : at.string->cell_count;
    if (at.string->cell_count == 0) {
        printf("Skipped %s/s%u: none of its cells is known.\n", at.device->id, at.string->index);
    }
    for (uint16_t last = MAX(only, 1); last <= end; last++) {
        const uint16_t first = last;
        const enum obstacle obstacle = obstacle_of(snapshot, at, first);
        while (last < end && obstacle_of(snapshot, at, last + 1) == obstacle) {
            last++;
        }
        if (causes[obstacle] != NULL) {
            char cells[32];
            text_format(cells, sizeof cells, first == last ? "cell %u" : "cells %u-%u", first,
                        last);
            printf("Skipped %s/s%u, %s: %s.\n", at.device->id, at.string->index, cells,
                   causes[obstacle]);
        }
    }
}

static void list_skipped(const struct snapshot *snapshot, const struct order *order)
{
    const struct device *only = model_find_device(&snapshot->model, order->device);
    for (uint16_t i = 0; i < snapshot->model.device_count; i++) {
        const struct device *device = &snapshot->model.devices[i];
        char trouble[SURVEY_TROUBLE_SIZE];
        if (only != NULL && device != only) {
            continue;
        }
        if (!device_is_online(device, snapshot->now_ms)) {
            printf("Skipped %s: %s.\n", device->id,
                   survey_trouble(device, snapshot->now_ms, trouble));
            continue;
        }
        for (uint16_t index = 1; index <= device->string_count; index++) {
            const struct string *string = &device->strings[index - 1];
            if (order->string == 0 ? string->presence == PRESENCE_PRESENT
                                   : order->string == index) {
                list_skipped_cells(snapshot, (struct ups_member){device, string}, order->cell);
            }
        }
    }
}

static bool store(const struct instance *instance, const struct snapshot *snapshot,
                  const struct order *order)
{
    struct problem problem;
    size_t count = 0;
    if (!instance_can_store(instance, snapshot)) {
        return false;
    }
    const bool is_stored = instance->feed.order(instance->feed.context, order, &count, &problem);
    if (is_stored) {
        printf("Stored the baseline of %zu cell%s.\n", count, text_plural(count));
    }
    list_skipped(snapshot, order);
    fflush(stdout);
    return is_stored || complain_of(&problem);
}

static bool list(const struct instance *instance, const struct snapshot *snapshot,
                 const struct inquiry *inquiry)
{
    struct rows rows = {0};
    struct problem problem;
    const bool is_read = instance->feed.inquire(instance->feed.context, inquiry, &rows, &problem);
    if (is_read) {
        export_baselines(&snapshot->model, &rows, stdout);
    }
    free(rows.items);
    return is_read || complain_of(&problem);
}

int command_baseline(struct invocation *invocation)
{
    const struct arguments *arguments = invocation->arguments;
    const bool is_listing = arguments_has(arguments, OPTION_LIST);
    struct inquiry scope = {.kind = INQUIRY_BASELINES};
    struct order order = {.type = ORDER_BASELINE};
    struct instance instance;
    if (!scope_read_place(invocation, &scope) ||
        (scope.ups != 0 && !complain("baseline takes a device, a string or a cell, not a UPS")) ||
        (!is_listing && !command_prepare_order(arguments, &order)) ||
        !instance_open(&instance, invocation,
                       is_listing ? ENGINE_READ_STORED : ENGINE_ORDERS_ONCE)) {
        return EXIT_CANNOT_RUN;
    }
    text_copy(order.device, sizeof order.device, scope.device);
    order.string = scope.string;
    order.cell = scope.cell;
    scope_mark_demo(arguments);
    struct snapshot snapshot = {0};
    const bool is_done =
        is_listing ? instance_refresh(&instance, &snapshot) && list(&instance, &snapshot, &scope)
                   : instance_settle(&instance, &snapshot) && store(&instance, &snapshot, &order);
    instance_close(&instance, invocation);
    snapshot_free(&snapshot);
    return is_done ? EXIT_WELL : EXIT_CANNOT_RUN;
}
