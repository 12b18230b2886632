#include "store/restore.h"

#include "live/carry.h"
#include "store/journal.h"
#include "store/recent_discharges.h"
#include "store/saved_alarms.h"
#include "store/saved_baselines.h"
#include "store/saved_layout.h"

/* This is the one place that reads a disk under the lock: it is small, and comes at the start. */
bool restore_from(struct database *database, struct live *live, bool with_layouts,
                  struct problem *problem)
{
    struct snapshot *state = live_lock(live);
    /* The clock, which the serials start from, may have been set back. */
    const uint64_t last_serial = saved_alarms_last_serial(database);
    state->alarms.last_serial = MAX(state->alarms.last_serial, last_serial);
    for (uint16_t position = 0; position < state->model.device_count; position++) {
        struct device *device = &state->model.devices[position];
        if (device->is_restored) {
            continue;
        }
        if (with_layouts) {
            saved_layout_load(database, device);
        }
        saved_baselines_load(database, device);
        struct alarms strays = {0};
        saved_alarms_load(database, device, position, &state->alarms, &strays);
        for (size_t i = 0; i < strays.count; i++) {
            carry_tell_of_stray(live, &state->model, &strays.items[i]);
        }
        alarms_free(&strays);
        device->is_restored = database_is_well(database, problem);
    }
    if (with_layouts) {
        recent_discharges_load(database, state);
        carry_clear_unpolled(state);
    }
    live_unlock(live);
    return database_is_well(database, problem);
}

bool restore_to_read(const char *folder, struct live *live, struct problem *problem)
{
    struct database *database = database_open_to_read(folder, &journal_schema, problem);
    if (database == NULL) {
        return !problem_is_set(problem);
    }
    const bool is_restored = restore_from(database, live, true, problem);
    database_close(database, NULL);
    return is_restored;
}
