/* Values to bytes and back. One function describes each type for both directions, so the two
 * cannot drift apart. Both ends are on one machine, so numbers keep its byte order. */
#ifndef ATTACH_CODEC_H
#define ATTACH_CODEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "util/mem.h"
#include "util/problem.h"

/* Zeroed is ready for writing; free `bytes`. */
struct codec {
    uint8_t *bytes;
    size_t length;
    size_t capacity;
    bool is_reading;
    size_t at;
    /* It has read something malformed, and reads zeros from then on. */
    bool has_failed;
};

void codec_start_writing(struct codec *codec);
/* From `at` on. */
void codec_start_reading(struct codec *codec, size_t at);
/* All of it was read, and made sense. */
bool codec_is_whole(const struct codec *codec);

/* Returns `holds`. This and the next two are inline, as they run several times for every cell. */
static inline bool codec_require(struct codec *codec, bool holds)
{
    codec->has_failed |= !holds;
    return holds;
}

static inline void code_bytes(struct codec *codec, void *value, size_t size)
{
    if (size == 0) {
        return;
    }
    if (!codec->is_reading) {
        if (codec->length + size > codec->capacity) {
            codec->bytes = mem_reserve(codec->bytes, &codec->capacity, codec->length + size, 1);
        }
        memcpy(codec->bytes + codec->length, value, size);
        codec->length += size;
    } else if (!codec->has_failed && codec_require(codec, size <= codec->length - codec->at)) {
        memcpy(value, codec->bytes + codec->at, size);
        codec->at += size;
    } else {
        memset(value, 0, size);
    }
}

/* For a fixed-width integer, or an array of them. */
#define CODE(codec, field) code_bytes(codec, &(field), sizeof(field))

/* Reads 0 in place of a number that is not under `limit`. */
static inline uint32_t code_below(struct codec *codec, size_t value, size_t limit)
{
    uint32_t wide = (uint32_t)value;
    uint8_t narrow = (uint8_t)value;
    if (limit <= UINT8_MAX + 1) {
        CODE(codec, narrow);
        wide = narrow;
    } else {
        CODE(codec, wide);
    }
    return codec_require(codec, wide < limit) ? wide : 0;
}

#define CODE_ENUM(codec, field, limit) ((field) = code_below(codec, field, limit))
void code_bool(struct codec *codec, bool *value);
void code_text(struct codec *codec, char *text, size_t size);
#define CODE_TEXT(codec, field) code_text(codec, field, sizeof(field))
/* The length of a list. It cannot exceed the bytes that are left, so a lie allocates little. */
size_t code_count(struct codec *codec, size_t count, size_t most, size_t least_item_size);
void code_problem(struct codec *codec, struct problem *problem);

#endif
