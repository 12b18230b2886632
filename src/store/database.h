/* An SQLite file with a schema version. Errors stick: after one, nothing more happens until the
 * transaction's end reports it, so callers need not check each statement. */
#ifndef STORE_DATABASE_H
#define STORE_DATABASE_H

#include <sqlite3.h>
#include <stddef.h>
#include <stdint.h>

#include "util/problem.h"

#define MEGABYTE INT64_C(1000000)

struct schema {
    /* Within the state folder. */
    const char *file;
    /* migrations[v] leads from version v to v + 1. A released one never changes. */
    const char *const *migrations;
    int32_t version;
    /* Small enough to be checked whole at each opening. */
    bool is_small;
};

struct database;

/* For the folder's owner: creates or migrates it. One from a newer version is left untouched. A
 * damaged one is set aside, as `damage` then says, and a new one begun. NULL on failure. */
struct database *database_open(const char *folder, const struct schema *schema,
                               struct problem *damage, struct problem *problem);
/* For anyone, while it is being written too. NULL with no problem set if there is no such file. */
struct database *database_open_to_read(const char *folder, const struct schema *schema,
                                       struct problem *problem);
/* Takes NULL. A writer that has met damage sets the file aside, as `damage` then says. */
void database_close(struct database *database, struct problem *damage);

/* A value for a statement's next "?". */
struct datum {
    enum {
        DATUM_END,
        DATUM_INTEGER,
        DATUM_TEXT,
        DATUM_BLOB
    } type;
    /* For a blob, its size. */
    int64_t integer;
    const void *bytes;
};
#define AS_INTEGER(value)                     \
    {                                         \
        DATUM_INTEGER, (int64_t)(value), NULL \
    }
#define AS_TEXT(value)       \
    {                        \
        DATUM_TEXT, 0, value \
    }
#define AS_BLOB(bytes, size)               \
    {                                      \
        DATUM_BLOB, (int64_t)(size), bytes \
    }
#define DATA(...) ((const struct datum[]){__VA_ARGS__, {DATUM_END, 0, NULL}})

/* `sql` is a literal: statements are kept by its address. `data` may be NULL, and is copied. */
sqlite3_stmt *database_query(struct database *database, const char *sql, const struct datum *data);
/* Steps to the next row. Go on until it is false. */
bool database_next(struct database *database, sqlite3_stmt *query);
void database_run(struct database *database, const char *sql, const struct datum *data);
/* The first column of the last row; `fallback` if there is none, or it is NULL. */
int64_t database_number(struct database *database, const char *sql, const struct datum *data,
                        int64_t fallback);
/* Copies a text column; NULL is empty. */
void column_text(sqlite3_stmt *query, int column, char *out, size_t size);

/* Whether the file or its log has been removed. SQLite would go on writing where nobody can read.
 * Closing it saves what a removed log holds. */
bool database_is_gone(const struct database *database);
void database_begin(struct database *database);
/* True once it is on the disk. False, with everything since database_begin undone, if anything has
 * failed. */
bool database_commit(struct database *database, struct problem *problem);
/* False if anything has failed. */
bool database_is_well(const struct database *database, struct problem *problem);

#endif
