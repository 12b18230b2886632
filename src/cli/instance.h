/* A command's way to the engine: the one that holds the state folder, or else one of its own. */
#ifndef CLI_INSTANCE_H
#define CLI_INSTANCE_H

#include "attach/attach.h"
#include "cli/command.h"
#include "engine/engine.h"
#include "store/folder.h"

struct instance {
    struct feed feed;
    /* NULL when attached to another process. */
    struct engine *engine;
    struct attach_server *server;
    /* Holds the state folder's lock; otherwise -1. */
    int claim;
    /* Anything but the service is. */
    bool is_stand_in;
    char *folder;
    /* A thread makes the folder and the socket whenever they are missing, and so owns `server` and
     * `claim` while it runs. */
    bool has_doorkeeper;
    pthread_t doorkeeper;
    int stop;
};

/* False after saying why. `mode` is for an engine of its own. */
bool instance_open(struct instance *instance, struct invocation *invocation, enum engine_mode mode);
/* Runs an engine of its own if it can take the folder now. `log` gets its news, and may be NULL. */
enum claim instance_try_alone(struct instance *instance, struct invocation *invocation,
                              struct inbox *log, struct problem *problem);
void instance_close(struct instance *instance, struct invocation *invocation);
/* The same for a process that goes on, and so must let go of every link. */
void instance_step_down(struct instance *instance);

/* False, after saying so, if the engine is lost. */
bool instance_refresh(const struct instance *instance, struct snapshot *snapshot);
/* The same, once every device has been read or has failed. */
bool instance_settle(const struct instance *instance, struct snapshot *snapshot);
/* False, after saying why, if an engine of its own has found the store unfit for an order. */
bool instance_can_store(const struct instance *instance, const struct snapshot *snapshot);

#endif
