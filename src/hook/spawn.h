/* Starts a program with an event in its environment. */
#ifndef HOOK_SPAWN_H
#define HOOK_SPAWN_H

#include <sys/types.h>

#include "alarm/event.h"

/* It leads a process group of its own, and has no terminal. Returns 0 or an errno. */
int spawn_for_event(char *path, const struct event *event, pid_t *pid);

#endif
