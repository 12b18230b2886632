/* A point in time as a person types it. */
#ifndef UTIL_MOMENT_H
#define UTIL_MOMENT_H

#include <stdint.h>

#include "util/problem.h"

/* Reads an ISO 8601 date or time, which is UTC unless it has an offset; an age such as "7d",
 * counted back from `now_wall_ms`; or "now". Never gives a time before 1970. */
bool moment_parse(const char *text, int64_t now_wall_ms, int64_t *wall_ms, struct problem *problem);

#endif
