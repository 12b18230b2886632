/* journal.db: every event, with the alarms, layouts and baselines that a restart takes up again. */
#ifndef STORE_JOURNAL_H
#define STORE_JOURNAL_H

#include "live/feed.h"
#include "store/database.h"

extern const struct schema journal_schema;

void journal_append(struct database *database, const struct event *event);
/* Opens the file by itself, so that it never waits for the writer. No file is no events. */
bool journal_read(const char *folder, const struct journal_query *query, struct journal_page *page,
                  struct problem *problem);

#endif
