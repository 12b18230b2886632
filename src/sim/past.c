#include "sim/past.h"

#include <stdlib.h>
#include <unistd.h>

#include "history/discharges.h"
#include "history/upkeep.h"
#include "store/folder.h"
#include "store/journal.h"
#include "store/saved_baselines.h"
#include "util/clock.h"
#include "util/text.h"

#define BASELINE_AGO_MS (293 * DAY_MS)

enum {
    OUTAGE_FRAMES = 40,
    OUTAGE_MS = 600000,
    MAX_UPS = 2
};

static const int64_t outages_ago_ms[] = {171 * DAY_MS + 5 * HOUR_MS, 9 * DAY_MS + 4 * HOUR_MS};

/* What each device's registers have, and so what polling it would have stored. */
static const struct {
    bool has_soc;
    bool has_ambient;
    bool has_temperature;
    /* Cells have more than a voltage. */
    bool has_cell_health;
} habits[STORY_ROLES] = {
    [STORY_HALL] = {true, true, true, true},      [STORY_TELECOM] = {true, false, true, false},
    [STORY_BESS] = {true, false, true, false},    [STORY_SWITCHGEAR] = {false, true, false, false},
    [STORY_LIGHTING] = {true, false, true, true},
};

struct teller {
    struct database *database;
    enum story_role role;
    const char *id;
    struct sim_device *device;
    int64_t now_ms;
    struct sample sample;
    struct bytes bytes;
};

static int64_t series_of(const struct teller *teller, uint16_t ups, uint16_t string)
{
    struct series_key key = {.ups = ups, .string = string};
    text_copy(key.device, sizeof key.device, teller->id);
    return archive_add_series(teller->database, &key);
}

static void add(struct sample *sample, enum channel channel, uint16_t position, int32_t value)
{
    sample_add(sample, channel, position, range_of(value));
}

static void add_battery(struct teller *teller, const struct sim_string *string, int32_t strings)
{
    add(&teller->sample, CHANNEL_VOLTAGE, 0, sim_string_voltage_mv(string));
    add(&teller->sample, CHANNEL_CURRENT, 0, string->current_ma * strings);
    add(&teller->sample, CHANNEL_SOC, 0,
        habits[teller->role].has_soc ? string->soc_permille : VALUE_MISSING);
}

static void add_string(struct teller *teller, const struct sim_string *string)
{
    struct sample *sample = &teller->sample;
    int32_t hottest_dc = VALUE_MISSING;
    add_battery(teller, string, 1);
    for (uint16_t number = string->cell_count; number > 0; number--) {
        const struct sim_cell *cell = &string->cells[number - 1];
        hottest_dc = MAX(hottest_dc, cell->temperature_dc);
        add(sample, CHANNEL_VOLTAGE, number, cell->voltage_mv);
        if (habits[teller->role].has_cell_health) {
            add(sample, CHANNEL_RESISTANCE, number, cell->resistance_uohm);
            add(sample, CHANNEL_TEMPERATURE, number, cell->temperature_dc);
            add(sample, CHANNEL_SOC, number, 10 * cell->soc_pct);
            add(sample, CHANNEL_SOH, number, 10 * cell->soh_pct);
        }
    }
    add(sample, CHANNEL_TEMPERATURE, 0,
        habits[teller->role].has_temperature ? hottest_dc : VALUE_MISSING);
    add(sample, CHANNEL_AMBIENT, 0,
        habits[teller->role].has_ambient ? string->ambient_dc : VALUE_MISSING);
}

static void put_sample(struct teller *teller, enum tier tier, int64_t wall_ms, int64_t series)
{
    teller->bytes.count = 0;
    sample_pack(&teller->sample, false, &teller->bytes);
    archive_put(teller->database, tier, series, wall_ms, &teller->bytes);
    sample_clear(&teller->sample);
}

/* The strings of the UPS so far, or with none the string itself. */
static void add_part(struct teller *teller, const struct sim_string *string, int32_t ups_strings)
{
    if (ups_strings > 0) {
        add_battery(teller, string, ups_strings);
    } else {
        add_string(teller, string);
    }
}

/* On the day of an outage, its ten minutes are among the calm ones. */
static void add_step(struct teller *teller, enum tier tier, int64_t wall_ms,
                     const struct sim_string *string, int32_t ups_strings)
{
    const int64_t ago_ms = teller->now_ms - wall_ms;
    int64_t calm_parts = 1;
    for (size_t i = 0; i < COUNT_OF(outages_ago_ms); i++) {
        if (outages_ago_ms[i] <= ago_ms && outages_ago_ms[i] > ago_ms - tier_step_ms[tier]) {
            story_recall_outage(teller->role, teller->device, outages_ago_ms[i] - OUTAGE_MS,
                                1000 - 1000 / OUTAGE_FRAMES);
            add_part(teller, string, ups_strings);
            story_recall(teller->role, teller->device, ago_ms);
            calm_parts = tier_step_ms[tier] / OUTAGE_MS - 1;
        }
    }
    while (calm_parts-- > 0) {
        add_part(teller, string, ups_strings);
    }
}

static void tell_step(struct teller *teller, enum tier tier, int64_t wall_ms)
{
    const struct sim_device *device = teller->device;
    int32_t strings_on[MAX_UPS + 1] = {0};
    story_recall(teller->role, teller->device, teller->now_ms - wall_ms);
    for (uint16_t i = 0; i < device->string_count; i++) {
        const struct sim_string *string = &device->strings[i];
        add_step(teller, tier, wall_ms, string, 0);
        put_sample(teller, tier, wall_ms, series_of(teller, 0, (uint16_t)(i + 1)));
        strings_on[string->ups]++;
        if (i + 1 == device->string_count || string[1].ups != string->ups) {
            add_step(teller, tier, wall_ms, string, strings_on[string->ups]);
            put_sample(teller, tier, wall_ms, series_of(teller, string->ups, 0));
        }
    }
}

/* Each tier up to where the finer one takes over. For six days, nothing was monitoring. */
static void tell_trends(struct teller *teller)
{
    const int64_t now_ms = teller->now_ms;
    const int64_t starts_ms[TIERS] = {(now_ms / HOUR_MS - 1) * HOUR_MS,
                                      (now_ms / DAY_MS - 7) * DAY_MS,
                                      (now_ms / DAY_MS - 365) * DAY_MS};
    for (enum tier tier = TIERS; tier-- > TIER_MINUTE;) {
        const int64_t end_ms = tier == TIER_MINUTE ? now_ms : starts_ms[tier - 1];
        for (int64_t at_ms = starts_ms[tier]; at_ms < end_ms; at_ms += tier_step_ms[tier]) {
            if ((now_ms - at_ms) / (6 * DAY_MS) != 20) {
                tell_step(teller, tier, at_ms);
            }
        }
    }
}

static void tell_outage(struct teller *teller, uint16_t index, int64_t ago_ms)
{
    const struct sim_string *string = &teller->device->strings[index - 1];
    teller->bytes.count = 0;
    for (int32_t at = -1; at <= OUTAGE_FRAMES; at++) {
        struct discharge_frame frame = {(int64_t)OUTAGE_MS * at / OUTAGE_FRAMES,
                                        at < 0                ? FRAME_BEFORE
                                        : at == OUTAGE_FRAMES ? FRAME_AFTER
                                                              : 0,
                                        .voltages.count = (uint16_t)(1 + string->cell_count)};
        if (frame_is_inside(&frame)) {
            story_recall_outage(teller->role, teller->device, ago_ms - frame.offset_ms,
                                1000 * at / OUTAGE_FRAMES);
        } else {
            story_recall(teller->role, teller->device, ago_ms);
        }
        frame.current_ma = string->current_ma;
        frame.voltages.ranges[0] = range_of(sim_string_voltage_mv(string));
        for (uint16_t i = 0; i < string->cell_count; i++) {
            frame.voltages.ranges[i + 1] = range_of(string->cells[i].voltage_mv);
        }
        frame_pack(&teller->bytes, &frame);
    }
    discharges_add(teller->database, series_of(teller, 0, index), teller->now_ms - ago_ms,
                   &teller->bytes);
}

static void tell_history(struct teller *teller)
{
    tell_trends(teller);
    for (size_t outage = 0; outage < COUNT_OF(outages_ago_ms); outage++) {
        for (uint16_t index = 1; index <= teller->device->string_count; index++) {
            tell_outage(teller, index, outages_ago_ms[outage]);
        }
    }
}

static void tell_baselines(struct teller *teller)
{
    story_recall(teller->role, teller->device, BASELINE_AGO_MS);
    for (int32_t s = 0; habits[teller->role].has_cell_health && s < teller->device->string_count;
         s++) {
        const struct sim_string *string = &teller->device->strings[s];
        for (int32_t c = 0; c < string->cell_count; c++) {
            saved_baselines_put(teller->database, teller->id,
                                &(struct baseline_row){teller->now_ms - BASELINE_AGO_MS, 0, s + 1,
                                                       c + 1, string->cells[c].resistance_uohm});
        }
    }
}

static bool fill(const char *folder, const struct schema *schema,
                 const char *const ids[STORY_ROLES], struct problem *problem)
{
    struct problem damage;
    struct teller teller = {database_open(folder, schema, &damage, problem),
                            .now_ms = clock_wall_ms()};
    if (teller.database == NULL) {
        return false;
    }
    database_begin(teller.database);
    for (teller.role = 0; teller.role < STORY_ROLES; teller.role++) {
        teller.id = ids[teller.role];
        teller.device = story_cast(teller.role);
        (schema == &archive_schema ? tell_history : tell_baselines)(&teller);
        sim_device_free(teller.device);
        sample_free(&teller.sample);
    }
    while (schema == &archive_schema && upkeep_roll_up(teller.database, teller.now_ms)) {
    }
    if (schema == &journal_schema) {
        journal_append(
            teller.database,
            &(struct event){.type = EVENT_NOTICE,
                            .wall_ms = teller.now_ms,
                            .text =
                                "DEMO: history, discharges and baselines until now are simulated"});
    }
    const bool is_stored = database_commit(teller.database, problem);
    database_close(teller.database, NULL);
    free(teller.bytes.items);
    return is_stored;
}

bool past_invent(const char *folder, const char *const ids[STORY_ROLES], struct problem *problem)
{
    int claim = -1;
    const bool is_stored = folder_claim(folder, &claim, problem) == CLAIM_TAKEN &&
                           fill(folder, &archive_schema, ids, problem) &&
                           fill(folder, &journal_schema, ids, problem);
    if (claim >= 0) {
        close(claim);
    }
    return is_stored;
}
