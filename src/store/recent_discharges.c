#include "store/recent_discharges.h"

#include <string.h>

#include "alarm/event.h"

enum {
    /* The journal has no index, and may be huge. This outlasts a flood on a full gateway. */
    MOST_EVENTS = 100000,
    /* No outage is taken to have lasted longer. */
    LONGEST_OUTAGE_MS = 7 * 24 * 3600 * 1000
};

static void note_seen(const struct snapshot *state, struct discharge *discharge, int64_t wall_ms)
{
    /* A box with no clock of its own may come up in the past. */
    const int64_t seen_ms = state->now_ms - (state->wall_ms - CLAMP(wall_ms, 0, state->wall_ms));
    discharge->seen_ms = seen_ms != NEVER ? seen_ms : seen_ms + 1;
}

/* The journal names a string only in words, so one that has been renamed is not found. */
static void note_end(struct snapshot *state, uint16_t position, const char *where, int64_t wall_ms)
{
    struct device *device = &state->model.devices[position];
    for (struct string *string = device->strings; string < device->strings + device->string_count;
         string++) {
        char words[ALARM_WHERE_SIZE];
        alarm_where(&state->model, &(struct alarm){.place = {position, .string = string->index}},
                    words);
        if (string->discharge.seen_ms == NEVER && strcmp(words, where) == 0) {
            note_seen(state, &string->discharge, wall_ms);
        }
    }
}

void recent_discharges_load(struct database *database, struct snapshot *state)
{
    for (uint16_t position = 0; position < state->model.device_count; position++) {
        const struct device *device = &state->model.devices[position];
        for (uint16_t i = 0; i < device->string_count; i++) {
            /* Nobody saw this one end, so it may have lasted until now; but not for ever, as
             * `status` alone never stores the end. */
            struct discharge *discharge = &device->strings[i].discharge;
            if (discharge->since_wall_ms != 0 && discharge->seen_ms == NEVER) {
                note_seen(state, discharge,
                          MIN(discharge->since_wall_ms, state->wall_ms) + LONGEST_OUTAGE_MS);
            }
        }
    }
    /* With max(), SQLite takes the other columns from that same row. */
    sqlite3_stmt *row =
        database_query(database,
                       "SELECT device, place, time_ms, max(id) FROM journal WHERE event = ?"
                       " AND id > (SELECT max(id) FROM journal) - ? GROUP BY device, place",
                       DATA(AS_TEXT(event_name(EVENT_DISCHARGE_END)), AS_INTEGER(MOST_EVENTS)));
    while (database_next(database, row)) {
        char id[ID_SIZE];
        char where[ALARM_WHERE_SIZE];
        column_text(row, 0, id, sizeof id);
        column_text(row, 1, where, sizeof where);
        const struct device *device = model_find_device(&state->model, id);
        if (device != NULL) {
            note_end(state, (uint16_t)(device - state->model.devices), where,
                     sqlite3_column_int64(row, 2));
        }
    }
}
