#include "attach/codec.h"

#include <string.h>

#include "util/mem.h"

void codec_start_writing(struct codec *codec)
{
    *codec = (struct codec){.bytes = codec->bytes, .capacity = codec->capacity};
}

void codec_start_reading(struct codec *codec, size_t at)
{
    codec->is_reading = true;
    codec->has_failed = at > codec->length;
    codec->at = at;
}

bool codec_is_whole(const struct codec *codec)
{
    return !codec->has_failed && codec->at == codec->length;
}

bool codec_require(struct codec *codec, bool holds)
{
    codec->has_failed |= !holds;
    return holds;
}

void code_bytes(struct codec *codec, void *value, size_t size)
{
    if (size == 0) {
        return;
    }
    if (!codec->is_reading) {
        codec->bytes = mem_reserve(codec->bytes, &codec->capacity, codec->length + size, 1);
        memcpy(codec->bytes + codec->length, value, size);
        codec->length += size;
    } else if (!codec->has_failed && codec_require(codec, size <= codec->length - codec->at)) {
        memcpy(value, codec->bytes + codec->at, size);
        codec->at += size;
    } else {
        memset(value, 0, size);
    }
}

uint32_t code_below(struct codec *codec, size_t value, size_t limit)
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

void code_bool(struct codec *codec, bool *value)
{
    *value = code_below(codec, *value, 2) != 0;
}

void code_text(struct codec *codec, char *text, size_t size)
{
    const size_t length = code_below(codec, codec->is_reading ? 0 : strlen(text), size);
    code_bytes(codec, text, length);
    text[length] = '\0';
}

size_t code_count(struct codec *codec, size_t count, size_t most, size_t least_item_size)
{
    count = code_below(codec, count, most + 1);
    const bool fits = !codec->is_reading || count * least_item_size <= codec->length - codec->at;
    return codec_require(codec, fits) ? count : 0;
}

void code_problem(struct codec *codec, struct problem *problem)
{
    CODE_TEXT(codec, problem->what);
    CODE_TEXT(codec, problem->advice);
}
