/* Runs the `on_alarm` program for each event, with no shell, from a thread of its own. */
#ifndef HOOK_HOOK_H
#define HOOK_HOOK_H

#include "live/live.h"

enum {
    HOOK_MAX_RUNNING = 4,
    HOOK_MAX_WAITING = 1000
};

struct hook;

/* Failures go to the engine's health. It runs nothing until it has a program. */
struct hook *hook_start(struct live *live);
/* Gives the programs that are running or waiting a moment, then ends them. */
void hook_stop(struct hook *hook);

/* An empty path is none. */
void hook_set_program(struct hook *hook, const char *path, int32_t timeout_ms);
/* Under the live lock. */
void hook_take(struct hook *hook, const struct news *news);

#endif
