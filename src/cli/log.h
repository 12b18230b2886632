/* What `serve` says on stderr: a line for each change, never for each poll. */
#ifndef CLI_LOG_H
#define CLI_LOG_H

#include "live/inbox.h"

struct log {
    struct inbox inbox;
    /* What was last said of the engine, each site and each device. */
    struct said *said;
    size_t said_count;
    /* Lines in a row that stderr did not take. */
    size_t skipped;
};

void log_init(struct log *log);
void log_free(struct log *log);
/* Leaves the line out if nobody reads the log, so that a stop or a reload is never held up. */
void log_line(struct log *log, const char *format, ...) PRINTF_LIKE(2, 3);
/* Prints the news. */
void log_news(struct log *log);
/* Prints events with their times, for want of a better place. */
void log_unstored(const struct batch *batch);
/* Prints what has changed in the engine's health, the slave and the links. */
void log_changes(struct log *log, struct live *live);

#endif
