#include "history/archive.h"

#include <stdlib.h>

#include "util/mem.h"

/* A sample's id is its step's number since 1970 times this, plus its series. New rows thus go on
 * the end of a table, with no index to rewrite, which spares an SD card. */
#define SERIES_LIMIT (INT64_C(1) << 20)

static const char *const migrations[] = {
    "CREATE TABLE series (id INTEGER PRIMARY KEY, device TEXT NOT NULL COLLATE NOCASE,"
    "  ups INTEGER NOT NULL, string INTEGER NOT NULL, UNIQUE (device, ups, string));"
    "CREATE TABLE minute (id INTEGER PRIMARY KEY, data BLOB NOT NULL);"
    "CREATE TABLE hour (id INTEGER PRIMARY KEY, data BLOB NOT NULL);"
    "CREATE TABLE day (id INTEGER PRIMARY KEY, data BLOB NOT NULL);"
    /* Up to when the hours and the days have been made. */
    "CREATE TABLE rolled (tier INTEGER PRIMARY KEY, until_ms INTEGER NOT NULL);"
    "INSERT INTO rolled VALUES (1, 0), (2, 0);"

    "CREATE TABLE discharge (id INTEGER PRIMARY KEY, series INTEGER NOT NULL,"
    "  start_ms INTEGER NOT NULL, duration_ms INTEGER NOT NULL, gap_ms INTEGER NOT NULL,"
    "  removed_uas INTEGER NOT NULL, peak_ma INTEGER NOT NULL, last_ms INTEGER NOT NULL,"
    "  last_ma INTEGER NOT NULL, has_start INTEGER NOT NULL, has_end INTEGER NOT NULL,"
    "  frame_bytes INTEGER NOT NULL, lowest BLOB NOT NULL, UNIQUE (series, start_ms));"
    "CREATE TABLE frames (id INTEGER PRIMARY KEY, discharge INTEGER NOT NULL, data BLOB NOT NULL);"
    "CREATE INDEX frames_by_discharge ON frames (discharge);",
};

const struct schema archive_schema = {"history.db", migrations, COUNT_OF(migrations), false};

#define EACH_TIER(before, after)                                       \
    {                                                                  \
        before "minute" after, before "hour" after, before "day" after \
    }

static const char *const put_sql[TIERS] = EACH_TIER("REPLACE INTO ", " VALUES (?, ?)");
static const char *const next_sql[TIERS] =
    EACH_TIER("SELECT id, data FROM ", " WHERE id >= ? ORDER BY id LIMIT 1");
static const char *const between_sql[TIERS] =
    EACH_TIER("SELECT id, data FROM ", " WHERE id >= ? AND id < ?");
static const char *const drop_sql[TIERS] = EACH_TIER("DELETE FROM ", " WHERE id < ?");

static int64_t floor_to(int64_t wall_ms, enum tier tier)
{
    return MAX(wall_ms, 0) / tier_step_ms[tier] * tier_step_ms[tier];
}

static int64_t id_of(enum tier tier, int64_t wall_ms, int64_t series)
{
    return MAX(wall_ms, 0) / tier_step_ms[tier] * SERIES_LIMIT + series;
}

static int64_t time_of(enum tier tier, int64_t id)
{
    return id / SERIES_LIMIT * tier_step_ms[tier];
}

int64_t archive_find_series(struct database *database, const struct series_key *key)
{
    return database_number(
        database, "SELECT id FROM series WHERE (device, ups, string) = (?, ?, ?)",
        DATA(AS_TEXT(key->device), AS_INTEGER(key->ups), AS_INTEGER(key->string)), 0);
}

int64_t archive_add_series(struct database *database, const struct series_key *key)
{
    const int64_t series = archive_find_series(database, key);
    return series != 0
               ? series
               : database_number(
                     database, "INSERT INTO series VALUES (NULL, ?, ?, ?) RETURNING id",
                     DATA(AS_TEXT(key->device), AS_INTEGER(key->ups), AS_INTEGER(key->string)), 0);
}

static int64_t rolled_until_ms(struct database *database, enum tier tier)
{
    return database_number(database, "SELECT until_ms FROM rolled WHERE tier = ?",
                           DATA(AS_INTEGER(tier)), INT64_MAX);
}

void archive_put(struct database *database, enum tier tier, int64_t series, int64_t wall_ms,
                 const struct bytes *packed)
{
    database_run(
        database, put_sql[tier],
        DATA(AS_INTEGER(id_of(tier, wall_ms, series)), AS_BLOB(packed->items, packed->count)));
    if (tier < TIER_DAY) {
        /* After the clock has stepped back, what was made from that time must be made again. */
        database_run(database, "UPDATE rolled SET until_ms = ?1 WHERE tier = ?2 AND until_ms > ?1",
                     DATA(AS_INTEGER(floor_to(wall_ms, tier + 1)), AS_INTEGER(tier + 1)));
    }
}

/* The time of a tier's first sample from `from_ms` on, or INT64_MAX. */
static int64_t first_ms(struct database *database, enum tier tier, int64_t from_ms)
{
    const int64_t id =
        database_number(database, next_sql[tier], DATA(AS_INTEGER(id_of(tier, from_ms, 0))), -1);
    return id < 0 ? INT64_MAX : time_of(tier, id);
}

static bool walk_tier(struct database *database, int64_t series, enum tier tier, int64_t from_ms,
                      int64_t to_ms, struct archive_visitor visitor)
{
    bool goes_on = true;
    for (int64_t at_ms = floor_to(from_ms, tier); from_ms < to_ms && at_ms < to_ms && goes_on;) {
        const int64_t wanted = id_of(tier, at_ms, series);
        int64_t next_ms = INT64_MAX;
        sqlite3_stmt *row = database_query(database, next_sql[tier], DATA(AS_INTEGER(wanted)));
        while (database_next(database, row)) {
            const int64_t id = sqlite3_column_int64(row, 0);
            /* Past a gap in one leap. */
            next_ms = MAX(at_ms + tier_step_ms[tier], time_of(tier, id));
            if (id == wanted) {
                goes_on = visitor.visit(visitor.context, tier, at_ms, column_packed(row, 1));
            }
        }
        at_ms = next_ms;
    }
    return goes_on;
}

void archive_walk(struct database *database, int64_t series, enum tier tier, int64_t from_ms,
                  int64_t to_ms, struct archive_visitor visitor)
{
    /* Each tier takes over from the coarser at starts_ms. */
    int64_t starts_ms[TIERS] = {0};
    for (enum tier finer = TIER_MINUTE; finer < TIER_DAY; finer++) {
        const int64_t kept_ms =
            finer >= tier ? floor_to(first_ms(database, finer, 0), finer + 1) : INT64_MAX;
        starts_ms[finer] = MIN(rolled_until_ms(database, finer + 1), kept_ms);
    }
    starts_ms[TIER_HOUR] = MIN(starts_ms[TIER_HOUR], floor_to(starts_ms[TIER_MINUTE], TIER_DAY));
    for (enum tier at = TIERS; at-- > TIER_MINUTE;) {
        const int64_t end_ms = at == TIER_MINUTE ? to_ms : MIN(to_ms, starts_ms[at - 1]);
        if (!walk_tier(database, series, at, MAX(from_ms, starts_ms[at]), end_ms, visitor)) {
            return;
        }
    }
}

bool archive_roll_up(struct database *database, enum tier tier, int64_t until_ms)
{
    const enum tier finer = tier - 1;
    const int64_t next_ms =
        first_ms(database, finer, MIN(rolled_until_ms(database, tier), until_ms));
    const int64_t start_ms = floor_to(next_ms, tier);
    if (next_ms == INT64_MAX || start_ms + tier_step_ms[tier] > until_ms) {
        return false;
    }
    const int64_t end_ms = start_ms + tier_step_ms[tier];
    const size_t count =
        (size_t)database_number(database, "SELECT max(id) FROM series", NULL, 0) + 1;
    struct sample *samples = mem_new(count, sizeof *samples);
    sqlite3_stmt *row = database_query(
        database, between_sql[finer],
        DATA(AS_INTEGER(id_of(finer, start_ms, 0)), AS_INTEGER(id_of(finer, end_ms, 0))));
    while (database_next(database, row)) {
        const size_t series = (size_t)(sqlite3_column_int64(row, 0) % SERIES_LIMIT);
        if (series < count) {
            sample_add_packed(&samples[series], column_packed(row, 1));
        }
    }
    struct bytes packed = {0};
    for (size_t series = 0; series < count; series++) {
        if (samples[series].has_any) {
            packed.count = 0;
            sample_pack(&samples[series], false, &packed);
            archive_put(database, tier, (int64_t)series, start_ms, &packed);
        }
        sample_free(&samples[series]);
    }
    free(packed.items);
    free(samples);
    database_run(database, "UPDATE rolled SET until_ms = ? WHERE tier = ?",
                 DATA(AS_INTEGER(end_ms), AS_INTEGER(tier)));
    return true;
}

bool archive_drop_oldest(struct database *database, enum tier tier, int64_t until_ms)
{
    const int64_t oldest_ms = first_ms(database, tier, 0);
    if (oldest_ms == INT64_MAX) {
        return false;
    }
    const enum tier coarser = MIN(tier + 1, TIER_DAY);
    const int64_t end_ms = floor_to(oldest_ms, coarser) + tier_step_ms[coarser];
    const int64_t unrolled_ms = tier == TIER_DAY
                                    ? INT64_MAX
                                    : first_ms(database, tier, rolled_until_ms(database, tier + 1));
    if (end_ms > MIN(until_ms, unrolled_ms)) {
        return false;
    }
    database_run(database, drop_sql[tier], DATA(AS_INTEGER(id_of(tier, end_ms, 0))));
    return true;
}

struct unpacker column_packed(sqlite3_stmt *row, int column)
{
    const uint8_t *bytes = sqlite3_column_blob(row, column);
    return (struct unpacker){bytes, (size_t)sqlite3_column_bytes(row, column)};
}
