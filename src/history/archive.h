/* history.db: samples by the minute, hour and day. It is apart from the journal, so that neither
 * its size nor its damage can touch an alarm. */
#ifndef HISTORY_ARCHIVE_H
#define HISTORY_ARCHIVE_H

#include "history/sample.h"
#include "store/database.h"

extern const struct schema archive_schema;

/* A UPS or a string, by its device's id and own numbers. */
struct series_key {
    char device[ID_SIZE];
    uint16_t ups;
    uint16_t string;
};

/* Its id. Finding gives 0 if it has none, and adding makes one. */
int64_t archive_find_series(struct database *database, const struct series_key *key);
int64_t archive_add_series(struct database *database, const struct series_key *key);

/* Stores a packed sample as that of the step which holds `wall_ms`. */
void archive_put(struct database *database, enum tier tier, int64_t series, int64_t wall_ms,
                 const struct bytes *packed);

struct archive_visitor {
    /* Returns false to stop. */
    bool (*visit)(void *context, enum tier tier, int64_t wall_ms, struct unpacker packed);
    void *context;
};

/* Visits a series' samples in order. Where `tier` has been thinned out it takes a coarser one, and
 * where it is not yet made, a finer. */
void archive_walk(struct database *database, int64_t series, enum tier tier, int64_t from_ms,
                  int64_t to_ms, struct archive_visitor visitor);

/* Makes one hour's or day's samples out of the finer ones, if any that ended by `until_ms` is still
 * to do. Returns whether there was one. */
bool archive_roll_up(struct database *database, enum tier tier, int64_t until_ms);
/* Removes a tier's oldest hour of minutes, day of hours or day, if that ended by `until_ms` and a
 * coarser tier has it. Likewise. */
bool archive_drop_oldest(struct database *database, enum tier tier, int64_t until_ms);

struct unpacker column_packed(sqlite3_stmt *row, int column);

#endif
