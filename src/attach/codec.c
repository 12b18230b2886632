#include "attach/codec.h"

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
