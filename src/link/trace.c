#include "link/trace.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/clock.h"
#include "util/mem.h"

struct trace {
    FILE *file;
};

struct trace *trace_open(const char *path, struct problem *problem)
{
    FILE *file = fopen(path, "ae");
    if (file == NULL) {
        problem_set(problem, "", "cannot write the trace to %s: %s", path, strerror(errno));
        return NULL;
    }
    struct trace *trace = mem_new(1, sizeof *trace);
    trace->file = file;
    return trace;
}

bool trace_close(struct trace *trace)
{
    if (trace == NULL) {
        return true;
    }
    const bool had_error = ferror(trace->file) != 0;
    const bool is_closed = fclose(trace->file) == 0;
    free(trace);
    return is_closed && !had_error;
}

static void write_line(struct trace *trace, const char *link, char mark, const char *note,
                       const uint8_t *bytes, size_t length)
{
    if (trace == NULL) {
        return;
    }
    const int64_t wall_ms = clock_wall_ms();
    char time[CLOCK_ISO_SIZE];
    flockfile(trace->file);
    fprintf(trace->file, "%.19s.%03dZ %s %c", clock_iso(wall_ms, time), (int)(wall_ms % 1000), link,
            mark);
    for (size_t i = 0; i < length; i++) {
        fprintf(trace->file, " %02X", bytes[i]);
    }
    fprintf(trace->file, "%s%s\n", note[0] != '\0' ? " " : "", note);
    /* The last lines before a crash or a power cut are the ones that matter. */
    fflush(trace->file);
    funlockfile(trace->file);
}

void trace_frame(struct trace *trace, const char *link, char mark, const uint8_t *bytes,
                 size_t length)
{
    if (length > 0) {
        write_line(trace, link, mark, "", bytes, length);
    }
}

void trace_note(struct trace *trace, const char *link, const char *note)
{
    write_line(trace, link, '!', note, NULL, 0);
}
