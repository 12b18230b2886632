#include "store/journal.h"

#include <string.h>

#include "util/mem.h"

/* Times are milliseconds since 1970, UTC, unless they say otherwise. */
static const char *const migrations[] = {
    "CREATE TABLE journal ("
    "  id INTEGER PRIMARY KEY, time_ms INTEGER NOT NULL, event TEXT NOT NULL,"
    "  alarm TEXT NOT NULL, device TEXT NOT NULL, place TEXT NOT NULL, text TEXT NOT NULL,"
    "  severity TEXT NOT NULL, value TEXT NOT NULL, user TEXT NOT NULL, note TEXT NOT NULL);"

    "CREATE TABLE alarm ("
    "  device TEXT NOT NULL COLLATE NOCASE, driver TEXT NOT NULL, ups INTEGER NOT NULL,"
    "  string INTEGER NOT NULL, module INTEGER NOT NULL, cell INTEGER NOT NULL,"
    "  code TEXT NOT NULL, text TEXT NOT NULL, severity INTEGER NOT NULL, kind INTEGER NOT NULL,"
    "  source INTEGER NOT NULL, value TEXT NOT NULL, serial INTEGER NOT NULL,"
    "  active INTEGER NOT NULL, acked INTEGER NOT NULL, acked_by TEXT NOT NULL,"
    "  raises INTEGER NOT NULL, since_ms INTEGER NOT NULL,"
    "  shelved_by TEXT NOT NULL, shelf_reason TEXT NOT NULL, shelf_left_ms INTEGER NOT NULL,"
    "  saved_ms INTEGER NOT NULL, saved_monotonic_ms INTEGER NOT NULL, saved_boot TEXT NOT NULL,"
    "  PRIMARY KEY (device, driver, ups, string, module, cell, code)) WITHOUT ROWID;"

    "CREATE TABLE part ("
    "  device TEXT NOT NULL COLLATE NOCASE, driver TEXT NOT NULL, string INTEGER NOT NULL,"
    "  ups INTEGER NOT NULL, first_cell INTEGER NOT NULL, cells INTEGER NOT NULL,"
    "  sensors INTEGER NOT NULL, module INTEGER NOT NULL, presence INTEGER NOT NULL,"
    "  discharge_since_ms INTEGER NOT NULL,"
    "  PRIMARY KEY (device, driver, string, ups, first_cell)) WITHOUT ROWID;"

    "CREATE TABLE baseline ("
    "  id INTEGER PRIMARY KEY, device TEXT NOT NULL COLLATE NOCASE, string INTEGER NOT NULL,"
    "  cell INTEGER NOT NULL, time_ms INTEGER NOT NULL, resistance_uohm INTEGER NOT NULL);",
};

const struct schema journal_schema = {"journal.db", migrations, COUNT_OF(migrations), true};

void journal_append(struct database *database, const struct event *event)
{
    database_run(database, "INSERT INTO journal VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                 DATA(AS_INTEGER(event->wall_ms), AS_TEXT(event_name(event->type)),
                      AS_TEXT(event->alarm_id), AS_TEXT(event->device), AS_TEXT(event->where),
                      AS_TEXT(event->text), AS_TEXT(severity_name(event->severity)),
                      AS_TEXT(event->value), AS_TEXT(event->user), AS_TEXT(event->note)));
}

static void read_event(sqlite3_stmt *row, struct event *event)
{
    char word[32];
    *event = (struct event){sqlite3_column_int64(row, 0), .wall_ms = sqlite3_column_int64(row, 1)};
    column_text(row, 2, word, sizeof word);
    event->type = event_type_of(word);
    column_text(row, 3, event->alarm_id, sizeof event->alarm_id);
    column_text(row, 4, event->device, sizeof event->device);
    column_text(row, 5, event->where, sizeof event->where);
    column_text(row, 6, event->text, sizeof event->text);
    column_text(row, 7, word, sizeof word);
    event->severity = SEVERITY_CRITICAL;
    while (event->severity > SEVERITY_NONE && strcmp(word, severity_name(event->severity)) != 0) {
        event->severity--;
    }
    column_text(row, 8, event->value, sizeof event->value);
    column_text(row, 9, event->user, sizeof event->user);
    column_text(row, 10, event->note, sizeof event->note);
}

#define SELECT_MATCHING                                                                            \
    "SELECT * FROM journal WHERE instr(lower(event || ' ' || alarm || ' ' || place || ' ' || text" \
    " || ' ' || severity || ' ' || user || ' ' || note), lower(?)) > 0 AND "

bool journal_read(const char *folder, const struct journal_query *query, struct journal_page *page,
                  struct problem *problem)
{
    page->count = 0;
    struct database *database = database_open_to_read(folder, &journal_schema, problem);
    if (database == NULL) {
        return !problem_is_set(problem);
    }
    const uint32_t limit = MIN(query->limit, JOURNAL_PAGE_MAX);
    const int64_t from_id = query->from_id == 0 && !query->is_forward ? INT64_MAX : query->from_id;
    page->events = mem_resize(page->events, 0, limit, sizeof *page->events);
    sqlite3_stmt *rows =
        database_query(database,
                       query->is_forward ? SELECT_MATCHING "id > ? ORDER BY id LIMIT ?"
                                         : SELECT_MATCHING "id < ? ORDER BY id DESC LIMIT ?",
                       DATA(AS_TEXT(query->filter), AS_INTEGER(from_id), AS_INTEGER(limit)));
    while (database_next(database, rows)) {
        read_event(rows, &page->events[page->count++]);
    }
    const bool is_well = database_is_well(database, problem);
    database_close(database, NULL);
    return is_well;
}
