/* What the fuzz targets share. Each runs in a folder of its own, which holds corpus/. */
#ifndef FUZZ_FUZZ_H
#define FUZZ_FUZZ_H

#include <stdio.h>

#include "attach/codec.h"
#include "live/snapshot.h"

/* What is left of an input. Past its end there are zeros. */
struct input {
    const uint8_t *bytes;
    size_t size;
};

/* Each target defines these two. Setting up includes sowing its seeds. */
void fuzz_setup(void);
void fuzz_one(struct input input);

#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(#condition, __FILE__, __LINE__))
_Noreturn void fuzz_fail(const char *condition, const char *file, int line);

uint8_t input_byte(struct input *input);
uint16_t input_word(struct input *input);
/* The rest, ready for reading; free `bytes`. */
struct codec input_codec(struct input input);
/* The rest as a file; returns its path. */
const char *input_file(struct input input);

void fuzz_sow(const void *bytes, size_t size);
/* The project's files that match a pattern. */
void fuzz_sow_files(const char *pattern);

/* A stream that goes nowhere. */
FILE *fuzz_sink(void);
/* A gateway with a fresh string in alarm, a battery gone stale, and one never read. */
struct snapshot *fuzz_plant(void);
/* Prints it in every format, requiring sound JSON, and serves its UPS, strings and first cells. */
void fuzz_consume(const struct snapshot *snapshot);

#endif
