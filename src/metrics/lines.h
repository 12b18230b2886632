/* Writes the lines of the exposition format. */
#ifndef METRICS_LINES_H
#define METRICS_LINES_H

#include <stddef.h>
#include <stdint.h>

/* Zeroed is empty; free `text`, which has no terminator. */
struct lines {
    char *text;
    size_t length;
    size_t capacity;
    /* Where the sample that is being written starts, and how much of it the next one repeats. */
    size_t start;
    size_t kept;
};

/* HELP and TYPE. */
void lines_head(struct lines *lines, const char *name, const char *help);

/* A sample is a name, any labels and a value. The next one starts with the same name and with the
 * labels that were given before `lines_keep`. */
void lines_name(struct lines *lines, const char *name);
void lines_label(struct lines *lines, const char *label, const char *text);
void lines_number_label(struct lines *lines, const char *label, int32_t number);
void lines_keep(struct lines *lines);
/* Ends the sample with `number` / 10^`scale`. */
void lines_value(struct lines *lines, int64_t number, uint8_t scale);
/* Drops the sample that has no value yet. */
void lines_end(struct lines *lines);

#endif
