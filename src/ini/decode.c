#include "ini/decode.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "util/mem.h"

#define UTF8 "UTF-8"
#define LEGACY "Windows-1252"
#define ADVICE "save the file as UTF-8"

enum {
    LAST_CHARACTER = 0x10FFFF,
    DOS_END_OF_FILE = 0x1A,
    FOREIGN_RUN = 4,
    UTF8_MAX_BYTES = 4
};

struct characters {
    wchar_t *items;
    size_t count;
    /* Otherwise `items` holds what came before the first byte that makes no sense. */
    bool is_whole;
};

/* `*written` counts bytes, also after a failure. */
static bool convert(const char *to, const char *from, const void *in, size_t in_size, void *out,
                    size_t out_size, size_t *written)
{
    *written = 0;
    iconv_t converter = iconv_open(to, from);
    if ((intptr_t)converter == -1) {
        return false;
    }
    /* iconv only reads its input, although its prototype lacks the const. */
    union {
        const void *given;
        char *next;
    } input = {in};
    char *next_out = out;
    size_t room = out_size;
    const size_t result = iconv(converter, &input.next, &in_size, &next_out, &room);
    iconv_close(converter);
    *written = out_size - room;
    return result != (size_t)-1;
}

static struct characters read_as(const char *encoding, const uint8_t *bytes, size_t size)
{
    struct characters text = {.items = mem_new(size + 1, sizeof(wchar_t))};
    size_t written = 0;
    text.is_whole =
        convert("WCHAR_T", encoding, bytes, size, text.items, size * sizeof(wchar_t), &written);
    const size_t count = written / sizeof(wchar_t);
    while (text.count < count && text.items[text.count] != 0 &&
           (uint32_t)text.items[text.count] <= LAST_CHARACTER) {
        text.count++;
    }
    text.is_whole = text.is_whole && text.count == count;
    return text;
}

static bool is_utf8(const uint8_t *bytes, size_t size)
{
    const struct characters text = read_as(UTF8, bytes, size);
    free(text.items);
    return text.is_whole;
}

/* Windows-1252 next to never has a line with accents that is valid UTF-8, or an "Ã" before a
 * symbol, which is how UTF-8 writes the same accents. */
static bool is_partly_utf8(const uint8_t *bytes, size_t size)
{
    size_t start = 0;
    bool has_accent = false;
    for (size_t i = 0; i <= size; i++) {
        if (i + 1 < size && bytes[i] == 0xC3 && (bytes[i + 1] & 0xC0) == 0x80) {
            return true;
        }
        if (i < size && bytes[i] != '\n' && bytes[i] != '\r') {
            has_accent = has_accent || bytes[i] >= 0x80;
            continue;
        }
        if (has_accent && is_utf8(bytes + start, i - start)) {
            return true;
        }
        start = i + 1;
        has_accent = false;
    }
    return false;
}

static const char *detect(const uint8_t *bytes, size_t size)
{
    static const struct {
        const char *mark;
        size_t length;
        const char *encoding;
    } marks[] = {{"\xEF\xBB\xBF", 3, UTF8},
                 {"\xFF\xFE\0\0", 4, "UTF-32LE"},
                 {"\0\0\xFE\xFF", 4, "UTF-32BE"},
                 {"\xFF\xFE", 2, "UTF-16LE"},
                 {"\xFE\xFF", 2, "UTF-16BE"}};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (size >= marks[i].length && memcmp(bytes, marks[i].mark, marks[i].length) == 0) {
            return marks[i].encoding;
        }
    }
    /* Keys are ASCII, which in UTF-16 has a zero in every other byte. */
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < size; i++) {
        zeros[i % 2] += bytes[i] == 0;
    }
    if (MAX(zeros[0], zeros[1]) > size / 16 + 2 * MIN(zeros[0], zeros[1])) {
        return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
    }
    return is_utf8(bytes, size) || is_partly_utf8(bytes, size) ? UTF8 : LEGACY;
}

static bool is_blank(wchar_t c)
{
    return c == '\t' || c == '\f' || c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x2028 ||
           c == 0x2029 || c == 0x202F || c == 0x205F || c == 0x3000;
}

/* Byte-order marks, and what comes along when text is pasted from a web page or a manual. */
static bool is_invisible(wchar_t c)
{
    return c == 0xFEFF || c == 0xAD || c == 0x200B || c == 0x200E || c == 0x200F || c == 0x2060 ||
           (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

/* Returns the number of the last line. */
static uint32_t tidy(struct characters *text)
{
    uint32_t line = 1;
    size_t kept = 0;
    for (size_t i = 0; i < text->count; i++) {
        const wchar_t c = text->items[i];
        const bool is_last = i + 1 == text->count;
        if (is_invisible(c) || (c == DOS_END_OF_FILE && is_last) ||
            (c == '\r' && !is_last && text->items[i + 1] == '\n')) {
            continue;
        }
        line += c == '\r' || c == '\n';
        text->items[kept++] = c == '\r' ? '\n' : is_blank(c) ? ' ' : c;
    }
    text->count = kept;
    return line;
}

/* Other scripts come out of Windows-1252 as words of nothing but accents and symbols. A row of one
 * symbol is only a ruled line. */
static void warn_of_other_code_page(const struct characters *text, struct ini_messages *messages)
{
    uint32_t line = 1;
    size_t run = 0;
    for (size_t i = 0; i < text->count; i++) {
        const wchar_t c = text->items[i];
        line += c == '\n';
        run = c < 0x80 ? 0 : run + (i == 0 || c != text->items[i - 1]);
        if (run == FOREIGN_RUN) {
            ini_warning(messages, line,
                        "this was read as " LEGACY " but looks like another code page; " ADVICE);
            return;
        }
    }
}

char *ini_decode(const uint8_t *bytes, size_t size, struct ini_messages *messages)
{
    const char *encoding = detect(bytes, size);
    struct characters text = read_as(encoding, bytes, size);
    const uint32_t last_line = tidy(&text);
    if (strcmp(encoding, LEGACY) == 0) {
        warn_of_other_code_page(&text, messages);
    }

    const size_t room = text.count * UTF8_MAX_BYTES;
    char *utf8 = mem_new(room + 1, 1);
    size_t written = 0;
    if (!text.is_whole ||
        !convert(UTF8, "WCHAR_T", text.items, text.count * sizeof(wchar_t), utf8, room, &written)) {
        ini_error(messages, last_line,
                  "this line is not %s text: the file is damaged, is no text or mixes encodings; "
                  "retype the line and " ADVICE,
                  encoding);
        free(utf8);
        utf8 = NULL;
    }
    free(text.items);
    return utf8;
}
