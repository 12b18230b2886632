#include "store/trim.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#include "util/mem.h"
#include "util/text.h"

enum {
    /* With no cap, a journal of this size is worth a notice. */
    LARGE_MB = 100,
    /* A pass makes room for one part in this many of the cap. */
    SLACK_SHARE = 10,
    /* The newest events always stay, one for each this many bytes of the cap. They fill about a
     * third of it. */
    BYTES_A_KEPT_EVENT = 400,
    EVENTS_A_STEP = 2000
};

struct listed {
    char id[ALARM_ID_SIZE];
    /* Events from before this are of occurrences that have been dealt with. */
    int64_t since_wall_ms;
};

static int compare_ids(const void *a, const void *b)
{
    return strcasecmp(((const struct listed *)a)->id, ((const struct listed *)b)->id);
}

static struct listed *list_alarms(struct live *live, size_t *count)
{
    const struct snapshot *state = live_lock(live);
    *count = state->alarms.count;
    struct listed *list = mem_new(*count, sizeof *list);
    for (size_t i = 0; i < *count; i++) {
        const struct alarm *alarm = &state->alarms.items[i];
        alarm_id(&state->model, alarm, list[i].id);
        /* A shelf may be older than the occurrence. */
        list[i].since_wall_ms = alarm_is_shelved(alarm) ? INT64_MIN : alarm->since_wall_ms;
    }
    live_unlock(live);
    qsort(list, *count, sizeof *list, compare_ids);
    return list;
}

static int64_t used_bytes(struct database *database)
{
    return database_number(database, "PRAGMA page_size", NULL, 0) *
           (database_number(database, "PRAGMA page_count", NULL, 0) -
            database_number(database, "PRAGMA freelist_count", NULL, 0));
}

/* False if there was none left to look at. */
static bool remove_some(struct trim *trim, struct database *database, struct live *live)
{
    const int64_t before_id = trim->passed_id;
    size_t count = 0;
    struct listed *list = list_alarms(live, &count);
    sqlite3_stmt *row =
        database_query(database,
                       "SELECT id, time_ms, alarm FROM journal WHERE id > ?"
                       " AND id <= (SELECT max(id) FROM journal) - ? ORDER BY id LIMIT ?",
                       DATA(AS_INTEGER(before_id), AS_INTEGER(trim->cap_bytes / BYTES_A_KEPT_EVENT),
                            AS_INTEGER(EVENTS_A_STEP)));
    while (database_next(database, row)) {
        struct listed key;
        trim->passed_id = sqlite3_column_int64(row, 0);
        trim->latest_wall_ms = MAX(trim->latest_wall_ms, sqlite3_column_int64(row, 1));
        column_text(row, 2, key.id, sizeof key.id);
        const struct listed *listed = bsearch(&key, list, count, sizeof *list, compare_ids);
        if (listed == NULL || trim->latest_wall_ms < listed->since_wall_ms) {
            database_run(database, "DELETE FROM journal WHERE id = ?",
                         DATA(AS_INTEGER(trim->passed_id)));
            trim->removed++;
        }
    }
    free(list);
    return trim->passed_id != before_id;
}

static void tell_of_size(struct live *live, int64_t bytes, const char *advice)
{
    char text[FLAG_TEXT_SIZE];
    text_format(text, sizeof text, "journal.db has grown to %" PRId64 " MB", bytes / MEGABYTE);
    live_notice(live, text, advice);
}

static void end_pass(struct trim *trim, struct live *live, int64_t bytes)
{
    char text[FLAG_TEXT_SIZE];
    if (trim->removed > 0) {
        text_format(text, sizeof text, "%zu old event%s removed", trim->removed,
                    text_plural(trim->removed));
        live_notice(live, text, "to keep within journal_mb");
    }
    if (bytes > trim->cap_bytes) {
        tell_of_size(live, bytes, "what is left is mostly of listed alarms; acknowledge them");
    }
    *trim = (struct trim){trim->cap_bytes, .patience_bytes = bytes + trim->cap_bytes / SLACK_SHARE};
}

bool trim_step(struct trim *trim, struct database *database, struct live *live,
               struct problem *problem)
{
    int64_t bytes = used_bytes(database);
    const int64_t limit_bytes = trim->cap_bytes > 0 ? trim->cap_bytes : LARGE_MB * MEGABYTE;
    if (!trim->is_under_way && bytes <= MAX(limit_bytes, trim->patience_bytes)) {
        return database_is_well(database, problem);
    }
    if (trim->cap_bytes == 0) {
        tell_of_size(live, bytes, "set journal_mb in sites.ini, or it may fill the disk");
        trim->patience_bytes = 2 * bytes;
        return true;
    }
    struct trim after = *trim;
    database_begin(database);
    const bool has_more = remove_some(&after, database, live);
    database_run(database, "PRAGMA incremental_vacuum", NULL);
    bytes = used_bytes(database);
    if (!database_commit(database, problem)) {
        return false;
    }
    *trim = after;
    trim->is_under_way = has_more && bytes > limit_bytes - limit_bytes / SLACK_SHARE;
    if (!trim->is_under_way) {
        end_pass(trim, live, bytes);
    }
    return true;
}
