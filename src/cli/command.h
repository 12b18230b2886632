/* What the commands share. Each returns an exit code. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "alarm/order.h"
#include "cli/arguments.h"
#include "config/config.h"
#include "link/trace.h"
#include "live/inbox.h"

enum {
    EXIT_WELL = 0,
    EXIT_UNREACHABLE = 2,
    EXIT_CANNOT_RUN = 3
};

struct invocation {
    const struct arguments *arguments;
    /* NULL for probe. A command may replace the configuration. */
    const char *config_path;
    struct config *config;
    /* NULL without --trace. */
    struct trace *trace;
    /* Events that an engine of its own had to leave unstored. They are printed at the end. */
    struct batch unstored;
    /* Set by a command that leaves a thread using what is here, which must then not be freed. */
    bool is_abandoned;
};

/* Prints "batterytop: ..." on stderr, and returns false. */
bool complain(const char *format, ...) PRINTF_LIKE(1, 2);
bool complain_of(const struct problem *problem);

int command_console(struct invocation *invocation);
int command_serve(struct invocation *invocation);
int command_status(struct invocation *invocation);
int command_alarms(struct invocation *invocation);
/* ack, shelve, unshelve and accept. */
int command_order(struct invocation *invocation);
/* Puts --note into an order. False, after saying why, if no order may be given. */
bool command_prepare_order(const struct arguments *arguments, struct order *order);
int command_baseline(struct invocation *invocation);
int command_history(struct invocation *invocation);
int command_report(struct invocation *invocation);
int command_check(struct invocation *invocation);
int command_points(struct invocation *invocation);
int command_probe(struct invocation *invocation);

#endif
