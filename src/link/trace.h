/* A text file of every frame on every link, for a support request. */
#ifndef LINK_TRACE_H
#define LINK_TRACE_H

#include <stddef.h>
#include <stdint.h>

#include "util/problem.h"

struct trace;

/* Appends to the file, so that an earlier trace is not lost. NULL on failure. */
struct trace *trace_open(const char *path, struct problem *problem);
/* False if some lines could not be written. */
bool trace_close(struct trace *trace);

/* Any thread may call these, and `trace` may be NULL. `mark` is '>' for sent, '<' for received. */
void trace_frame(struct trace *trace, const char *link, char mark, const uint8_t *bytes,
                 size_t length);
void trace_note(struct trace *trace, const char *link, const char *note);

#endif
