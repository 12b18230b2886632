#include "store/database.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/folder.h"
#include "util/clock.h"
#include "util/mem.h"
#include "util/text.h"

enum {
    /* Short enough for a stop not to wait on someone else's open transaction. */
    BUSY_LIMIT_MS = 400,
    LOG_HEADER_BYTES = 32
};

struct kept {
    const char *sql;
    sqlite3_stmt *statement;
};

struct database {
    sqlite3 *handle;
    char path[PATH_MAX];
    const struct schema *schema;
    /* The inode of the write-ahead log that a writer has open; otherwise 0. */
    ino_t log;
    struct kept *kept;
    size_t kept_count;
    /* The first failure. */
    struct problem problem;
    bool is_damaged;
};

static bool has_failed(const struct database *database)
{
    return problem_is_set(&database->problem);
}

static const char *advice_for(int code, int system_error)
{
    if (code == SQLITE_FULL || system_error == ENOSPC || system_error == EDQUOT) {
        return "free some space on the disk";
    }
    if (code == SQLITE_BUSY) {
        return "close the other program that has it open";
    }
    return code == SQLITE_READONLY || code == SQLITE_CANTOPEN
               ? "check the permissions of `state_dir` and its files"
               : "check the disk, and that it is not full";
}

static bool check(struct database *database, int result)
{
    const int code = result & 0xFF;
    if (code != SQLITE_OK && code != SQLITE_ROW && code != SQLITE_DONE && !has_failed(database)) {
        database->is_damaged = code == SQLITE_CORRUPT || code == SQLITE_NOTADB;
        problem_set(&database->problem, advice_for(code, sqlite3_system_errno(database->handle)),
                    "%s: %s", database->path, sqlite3_errmsg(database->handle));
    }
    return !has_failed(database);
}

static void execute(struct database *database, const char *sql)
{
    if (!has_failed(database)) {
        check(database, sqlite3_exec(database->handle, sql, NULL, NULL, NULL));
    }
}

static sqlite3_stmt *prepared(struct database *database, const char *sql)
{
    for (size_t i = 0; i < database->kept_count; i++) {
        if (database->kept[i].sql == sql) {
            return database->kept[i].statement;
        }
    }
    sqlite3_stmt *statement = NULL;
    if (check(database, sqlite3_prepare_v2(database->handle, sql, -1, &statement, NULL))) {
        database->kept = mem_resize(database->kept, database->kept_count, database->kept_count + 1,
                                    sizeof *database->kept);
        database->kept[database->kept_count++] = (struct kept){sql, statement};
    }
    return statement;
}

static int bind(sqlite3_stmt *query, int place, const struct datum *datum)
{
    if (datum->type == DATUM_INTEGER) {
        return sqlite3_bind_int64(query, place, datum->integer);
    }
    return datum->type == DATUM_TEXT
               ? sqlite3_bind_text(query, place, datum->bytes, -1, SQLITE_TRANSIENT)
               : sqlite3_bind_blob(query, place, datum->bytes, (int)datum->integer,
                                   SQLITE_TRANSIENT);
}

sqlite3_stmt *database_query(struct database *database, const char *sql, const struct datum *data)
{
    sqlite3_stmt *query = has_failed(database) ? NULL : prepared(database, sql);
    for (int at = 0; query != NULL && data != NULL && data[at].type != DATUM_END; at++) {
        check(database, bind(query, at + 1, &data[at]));
    }
    return query;
}

bool database_next(struct database *database, sqlite3_stmt *query)
{
    const int result = has_failed(database) ? SQLITE_DONE : sqlite3_step(query);
    check(database, result);
    if (result != SQLITE_ROW) {
        sqlite3_reset(query);
    }
    return result == SQLITE_ROW;
}

int64_t database_number(struct database *database, const char *sql, const struct datum *data,
                        int64_t fallback)
{
    int64_t number = fallback;
    sqlite3_stmt *query = database_query(database, sql, data);
    while (database_next(database, query)) {
        number = sqlite3_column_type(query, 0) != SQLITE_NULL ? sqlite3_column_int64(query, 0)
                                                              : fallback;
    }
    return number;
}

void database_run(struct database *database, const char *sql, const struct datum *data)
{
    database_number(database, sql, data, 0);
}

void column_text(sqlite3_stmt *query, int column, char *out, size_t size)
{
    const char *text = (const char *)sqlite3_column_text(query, column);
    text_copy(out, size, text != NULL ? text : "");
}

bool database_is_well(const struct database *database, struct problem *problem)
{
    if (has_failed(database)) {
        *problem = database->problem;
    }
    return !has_failed(database);
}

static ino_t log_by_name(const struct database *database)
{
    char path[PATH_MAX];
    struct stat log;
    if (stat(text_format(path, sizeof path, "%s-wal", database->path), &log) != 0) {
        return errno == ENOENT ? 0 : database->log;
    }
    return log.st_ino;
}

bool database_is_gone(const struct database *database)
{
    int has_moved = 0;
    sqlite3_file_control(database->handle, "main", SQLITE_FCNTL_HAS_MOVED, &has_moved);
    return has_moved || (database->log != 0 && log_by_name(database) != database->log);
}

void database_begin(struct database *database)
{
    if (!has_failed(database) && database_is_gone(database)) {
        problem_set(&database->problem, "", "%s or its log has been removed", database->path);
    }
    execute(database, "BEGIN IMMEDIATE");
}

bool database_commit(struct database *database, struct problem *problem)
{
    execute(database, "COMMIT");
    if (!sqlite3_get_autocommit(database->handle)) {
        sqlite3_exec(database->handle, "ROLLBACK", NULL, NULL, NULL);
    }
    /* The kernel has those pages too, and our memory then does not grow with the file. */
    sqlite3_db_release_memory(database->handle);
    return database_is_well(database, problem);
}

#define TO_WRITE "mode=rw"
#define TO_READ "mode=ro"
/* Keeps the log's index in memory. That is slower, but needs no room on the disk. */
#define TO_READ_IN_PLACE "mode=ro&readonly_shm=1"

static struct database *connect_to(const char *folder, const struct schema *schema,
                                   const char *parameters)
{
    struct database *database = mem_new(1, sizeof *database);
    database->schema = schema;
    text_format(database->path, sizeof database->path, "%s/%s", folder, schema->file);
    char uri[3 * PATH_MAX + 64] = "file:";
    for (const char *at = database->path; *at != '\0'; at++) {
        text_append(uri, sizeof uri, "%%%02X", (uint8_t)*at);
    }
    const int result =
        sqlite3_open_v2(text_append(uri, sizeof uri, "?%s", parameters), &database->handle,
                        SQLITE_OPEN_READWRITE | SQLITE_OPEN_URI, NULL);
    if (check(database, result)) {
        /* With the log's files kept, someone who may only read the folder can still read it. */
        int keeps_log = 1;
        sqlite3_file_control(database->handle, "main", SQLITE_FCNTL_PERSIST_WAL, &keeps_log);
        sqlite3_busy_timeout(database->handle, BUSY_LIMIT_MS);
    }
    return database;
}

static void set_aside(const struct database *database, struct problem *damage)
{
    static const char *const suffixes[] = {"-wal", "-shm", ""};
    char time[CLOCK_ISO_SIZE];
    char aside[PATH_MAX];
    clock_iso(clock_wall_ms(), time);
    text_format(aside, sizeof aside, "%s.damaged-%.10s", database->path, time);
    for (uint32_t count = 2; access(aside, F_OK) == 0; count++) {
        text_format(aside, sizeof aside, "%s.damaged-%.10s-%u", database->path, time, count);
    }
    bool is_moved = false;
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        char from[PATH_MAX];
        char to[PATH_MAX];
        is_moved = rename(text_format(from, sizeof from, "%s%s", database->path, suffixes[i]),
                          text_format(to, sizeof to, "%s%s", aside, suffixes[i])) == 0;
    }
    if (is_moved) {
        problem_set(damage, "check the disk; sqlite3's .recover may save what is in that file",
                    "%s was damaged and is set aside as %s; what it held is not shown",
                    database->schema->file, strrchr(aside, '/') + 1);
    }
}

void database_close(struct database *database, struct problem *damage)
{
    if (database == NULL) {
        return;
    }
    for (size_t i = 0; i < database->kept_count; i++) {
        sqlite3_finalize(database->kept[i].statement);
    }
    if (database->is_damaged && database->handle != NULL) {
        sqlite3_db_config(database->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    }
    sqlite3_close(database->handle);
    if (database->is_damaged && damage != NULL) {
        set_aside(database, damage);
    }
    free(database->kept);
    free(database);
}

static int32_t read_version(struct database *database)
{
    const int32_t version = (int32_t)database_number(database, "PRAGMA user_version", NULL, 0);
    if (version > database->schema->version || version < 0) {
        problem_set(&database->problem, "upgrade batterytop, or move that file away",
                    "%s is from a newer version of batterytop", database->path);
    }
    return version;
}

static void check_whole(struct database *database)
{
    sqlite3_stmt *query = database_query(database, "PRAGMA quick_check(1)", NULL);
    while (database_next(database, query)) {
        char verdict[8];
        column_text(query, 0, verdict, sizeof verdict);
        if (strcmp(verdict, "ok") != 0) {
            database->is_damaged = true;
            problem_set(&database->problem, "check the disk", "%s is damaged", database->path);
        }
    }
}

static bool exists(const char *folder, const struct schema *schema)
{
    char path[PATH_MAX];
    return access(text_format(path, sizeof path, "%s/%s", folder, schema->file), F_OK) == 0 ||
           (errno != ENOENT && errno != ENOTDIR);
}

/* A crash can leave a log with a header and nothing more. Reading in place, SQLite takes that for
 * a race with a writer, and tries again for ten seconds. */
static bool has_bare_log(const char *folder, const struct schema *schema)
{
    char path[PATH_MAX];
    struct stat log;
    return stat(text_format(path, sizeof path, "%s/%s-wal", folder, schema->file), &log) == 0 &&
           log.st_size == LOG_HEADER_BYTES;
}

struct database *database_open_to_read(const char *folder, const struct schema *schema,
                                       struct problem *problem)
{
    *problem = (struct problem){0};
    if (!exists(folder, schema)) {
        return NULL;
    }
    struct database *database =
        connect_to(folder, schema, has_bare_log(folder, schema) ? TO_READ : TO_READ_IN_PLACE);
    int32_t version = read_version(database);
    if (has_failed(database)) {
        /* A copied file comes without the index, which must then be made. */
        database_close(database, NULL);
        database = connect_to(folder, schema, TO_READ);
        version = read_version(database);
    }
    if (database_is_well(database, problem) && version == schema->version) {
        return database;
    }
    if (!has_failed(database) && version > 0) {
        problem_set(problem, "run `batterytop serve` once, which upgrades it",
                    "%s is from an older version of batterytop", database->path);
    }
    database_close(database, NULL);
    return NULL;
}

/* Looks at the file without writing to it. False if it must stay as it is. */
static bool inspect(const char *folder, const struct schema *schema, struct problem *damage,
                    struct problem *problem)
{
    struct database *database = connect_to(folder, schema, TO_READ);
    read_version(database);
    if (schema->is_small) {
        check_whole(database);
    }
    const bool is_well = database_is_well(database, problem);
    database_close(database, damage);
    return is_well || !exists(folder, schema);
}

static void migrate(struct database *database)
{
    for (int32_t version = read_version(database); version < database->schema->version; version++) {
        char stamp[48];
        struct problem unused;
        database_begin(database);
        execute(database, database->schema->migrations[version]);
        execute(database,
                text_format(stamp, sizeof stamp, "PRAGMA user_version = %d", version + 1));
        database_commit(database, &unused);
    }
}

static void create(const char *folder, const struct schema *schema)
{
    char path[PATH_MAX];
    text_format(path, sizeof path, "%s/%s", folder, schema->file);
    const int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0640);
    if (fd >= 0) {
        close(fd);
        folder_adopt(folder, path);
    }
}

struct database *database_open(const char *folder, const struct schema *schema,
                               struct problem *damage, struct problem *problem)
{
    if (exists(folder, schema) && !inspect(folder, schema, damage, problem)) {
        return NULL;
    }
    create(folder, schema);
    struct database *database = connect_to(folder, schema, TO_WRITE);
    /* The switch to a write-ahead log must leave no other journal behind: after a crash, that
     * could not be inspected without writing. */
    if (read_version(database) == 0) {
        execute(database, "PRAGMA journal_mode = MEMORY; PRAGMA auto_vacuum = INCREMENTAL");
    }
    execute(database, "PRAGMA journal_mode = WAL; PRAGMA cache_size = -512;"
                      "PRAGMA journal_size_limit = 4194304; PRAGMA synchronous = FULL");
    /* Debian's default overwrites what is deleted, which would double the wear of thinning. */
    execute(database, "PRAGMA secure_delete = OFF");
    migrate(database);
    database->log = log_by_name(database);
    if (!database_is_well(database, problem)) {
        database_close(database, damage);
        return NULL;
    }
    return database;
}
