#include "soak/status.h"

#include <math.h>
#include <string.h>

#include "soak/process.h"
#include "util/text.h"

enum {
    /* For a reply that was on its way, on a slow machine. */
    STALE_MARGIN_MS = 5000
};

/* One device's share of one document. */
struct look {
    struct member *member;
    int64_t asked_ms;
    uint32_t checked;
    /* Something is missing, stale or of the last scene. */
    bool lags;
};

static bool has_text(const json_t *item, const char *key, const char *text)
{
    const char *found = json_string_value(json_object_get(item, key));
    return found != NULL && strcmp(found, text) == 0;
}

static int32_t scaled(const json_t *value, uint8_t scale)
{
    return json_is_number(value) ? (int32_t)lround(json_number_value(value) * pow(10, scale))
                                 : VALUE_MISSING;
}

static int32_t number_of(const json_t *item, const char *key)
{
    return scaled(json_object_get(item, key), 0);
}

static void compare(struct look *look, const char *key, struct origin origin, int32_t got)
{
    const int32_t expected = member_value(look->member, 0, origin);
    look->lags |= got != expected;
    look->checked += got != VALUE_MISSING;
    if (got != VALUE_MISSING && got != expected && got != member_value(look->member, 1, origin)) {
        soak_fail("status has %s = %d, not %d, for %s, index %u, item %u", key, got, expected,
                  look->member->id, origin.index, origin.at + 1);
    }
}

static void check_metrics(struct look *look, const json_t *item, struct origin origin,
                          const struct metric *metrics, uint32_t last)
{
    look->lags |= !json_is_true(json_object_get(item, "fresh"));
    for (origin.metric = 0; origin.metric <= last; origin.metric++) {
        const struct metric *metric = &metrics[origin.metric];
        const json_t *holder = metric->is_detail ? json_object_get(item, "details") : item;
        compare(look, metric->key, origin,
                scaled(json_object_get(holder, metric->key), metric->scale));
    }
}

static int32_t state_of(const json_t *string)
{
    for (enum state state = STATE_FLOAT; state < STATES; state++) {
        if (has_text(string, "state", state_name(state))) {
            return (int32_t)state;
        }
    }
    return VALUE_MISSING;
}

static void check_string(struct look *look, const json_t *string)
{
    const uint16_t index = (uint16_t)(number_of(string, "number") - look->member->first_string + 1);
    check_metrics(look, string, (struct origin){STRING_METRIC, .index = index}, battery_metrics,
                  BATTERY_HUMIDITY_PERMILLE);
    const int64_t unplugged_ms = look->member->unplugged_ms;
    if (unplugged_ms != NEVER && look->asked_ms - unplugged_ms > STALE_AFTER_MS + STALE_MARGIN_MS &&
        json_is_true(json_object_get(string, "fresh"))) {
        soak_fail("%s is still fresh, long after it was unplugged", look->member->id);
    }
    compare(look, "state", (struct origin){STRING_STATE, .index = index}, state_of(string));
    if (!json_is_null(json_object_get(string, "age_s"))) {
        compare(look, "ups", (struct origin){STRING_UPS, .index = index}, number_of(string, "ups"));
    }
    const json_t *cells = json_object_get(string, "cells");
    compare(look, "cells", (struct origin){STRING_CELLS, .index = index},
            json_array_size(cells) > 0 ? (int32_t)json_array_size(cells) : VALUE_MISSING);
    for (size_t i = 0; i < json_array_size(cells); i++) {
        const json_t *cell = json_array_get(cells, i);
        const uint16_t at = (uint16_t)(number_of(cell, "number") - 1);
        check_metrics(look, cell, (struct origin){CELL_METRIC, .index = index, .at = at},
                      cell_metrics, CELL_PARAMETRIC_MV);
    }
    /* The list has no numbers, so it can be matched up only once it is whole. */
    const json_t *sensors = json_object_get(string, "temperatures_c");
    const uint16_t count = (uint16_t)json_array_size(sensors);
    const struct origin next = {SENSOR, .index = index, .at = count};
    const bool is_whole = member_value(look->member, 0, next) == VALUE_MISSING;
    look->lags |= !is_whole;
    for (uint16_t at = 0; is_whole && at < count; at++) {
        compare(look, "temperatures_c", (struct origin){SENSOR, .index = index, .at = at},
                scaled(json_array_get(sensors, at), 1));
    }
}

static void check_ups(struct look *look, const json_t *ups)
{
    const struct member *member = look->member;
    char site[ID_SIZE];
    const int32_t index = number_of(ups, "number") - member->first_ups + 1;
    if (has_text(ups, "site", text_format(site, sizeof site, "site%u", member->site)) &&
        index >= 1 && index <= (member->make == MAKE_BMGW ? 32 : 1)) {
        check_metrics(look, ups, (struct origin){UPS_METRIC, .index = (uint16_t)index},
                      battery_metrics, BATTERY_SOC_PERMILLE);
    }
}

/* The planted alarm follows its bit and keeps its acknowledgement. The device has no other. */
static void check_alarms(struct look *look, const json_t *alarms)
{
    struct member *member = look->member;
    char planted[2 * ID_SIZE];
    text_format(planted, sizeof planted, "%s/s1/c%d/voltage_low", member->id, ALARM_CELL);
    bool is_active = false;
    bool is_acked = false;
    for (size_t i = 0; i < json_array_size(alarms); i++) {
        const json_t *alarm = json_array_get(alarms, i);
        const char *id = json_string_value(json_object_get(alarm, "id"));
        if (strcmp(id, planted) == 0) {
            is_active = json_is_true(json_object_get(alarm, "active"));
            is_acked = is_active && json_is_true(json_object_get(alarm, "acked"));
        } else if (has_text(alarm, "device", member->id) && strstr(id, "/limit_") == NULL &&
                   !has_text(alarm, "code", "no_contact")) {
            soak_fail("a false alarm: %s", id);
        }
    }
    const struct origin origin = {CELL_ALARM, .index = 1, .at = ALARM_CELL - 1};
    compare(look, "the alarm", origin, is_active ? ALARM_BIT : 0);
    if (member->is_acked && !is_acked) {
        soak_fail("%s has lost its acknowledgement", planted);
    }
    member->is_acked = is_acked && member_value(member, 0, origin) != 0;
}

static void check_member(struct look *look, const json_t *status)
{
    const json_t *strings = json_object_get(status, "strings");
    uint16_t found = 0;
    for (size_t i = 0; i < json_array_size(strings); i++) {
        if (has_text(json_array_get(strings, i), "device", look->member->id)) {
            check_string(look, json_array_get(strings, i));
            found++;
        }
    }
    look->lags |= found != look->member->truths[0]->string_count;
    const json_t *ups = json_object_get(status, "ups");
    for (size_t i = 0; i < json_array_size(ups); i++) {
        check_ups(look, json_array_get(ups, i));
    }
    check_alarms(look, json_object_get(status, "alarms"));
}

uint32_t status_check(struct world *world)
{
    const int64_t asked_ms = clock_now_ms();
    json_t *status = process_json("status");
    const json_t *problems = json_object_get(status, "problems");
    if (json_object_size(problems) > 0) {
        soak_fail("the service has problems: %s", json_dumps(problems, 0));
    }
    uint32_t checked = 0;
    for (size_t i = 0; i < MEMBERS; i++) {
        struct look look = {.member = &world->members[i], .asked_ms = asked_ms};
        check_member(&look, status);
        if (!look.lags && !look.member->is_settled) {
            member_settle(look.member, world->scene);
        }
        checked += look.checked;
    }
    json_decref(status);
    return checked;
}
