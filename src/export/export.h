/* What `status`, `alarms` and `points` print. The caller checks the stream for write errors. */
#ifndef EXPORT_EXPORT_H
#define EXPORT_EXPORT_H

#include <stdio.h>

#include "alarm/event.h"
#include "config/config.h"
#include "live/snapshot.h"

void export_json(const struct snapshot *snapshot, FILE *out);
void export_csv(const struct snapshot *snapshot, FILE *out);
/* For a person. Names line up by the caller's LC_CTYPE. */
void export_table(const struct snapshot *snapshot, FILE *out);
/* 0 all well, 1 a warning, 2 a critical alarm or something out of reach. */
int export_exit_code(const struct snapshot *snapshot);

void export_alarms_json(const struct snapshot *snapshot, FILE *out);
void export_alarms_table(const struct snapshot *snapshot, FILE *out);
/* The journal, an event at a time from `position` 0, and then once more with NULL. */
void export_event_json(const struct event *event, size_t position, FILE *out);
void export_event_line(const struct event *event, size_t position, FILE *out);

/* The served map as a CSV point list, with every string and cell that the devices could have. */
void export_points(const struct config *config, FILE *out);

#endif
