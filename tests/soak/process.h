/* The programs under test, as child processes that do not outlive the soak. */
#ifndef SOAK_PROCESS_H
#define SOAK_PROCESS_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "util/macros.h"

/* For anything that should be quick. It only ever delays a failure. */
enum {
    PATIENCE_MS = 240000
};

/* Ends the soak, and leaves its folder to be looked at. */
_Noreturn void soak_fail(const char *format, ...) PRINTF_LIKE(1, 2);

/* Runs ./batterytop on ./sites.ini with `output` as its stdout, which may be a terminal. */
pid_t process_start(int output, const char *command, const char *option);
/* Fails if it has ended. */
void process_check(pid_t pid, const char *name);
/* Fails unless it exits by itself with a code up to `worst_code`. */
void process_wait(pid_t pid, const char *name, int32_t worst_code);
/* What a command prints with --json. */
json_t *process_json(const char *command);

#endif
