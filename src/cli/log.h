/* What `serve` says on stderr: a line for each change, never for each poll. */
#ifndef CLI_LOG_H
#define CLI_LOG_H

#include "live/inbox.h"

struct log {
    struct inbox inbox;
    /* What was last said of the engine, each site and each device. */
    struct said *said;
    size_t said_count;
};

void log_init(struct log *log);
void log_free(struct log *log);
/* Prints the news. */
void log_news(struct log *log);
/* Prints what has changed in the engine's health, the slave and the links. */
void log_changes(struct log *log, struct live *live);

#endif
