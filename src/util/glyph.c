#include "util/glyph.h"

#include <langinfo.h>
#include <locale.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <wctype.h>

#include "util/macros.h"
#include "util/text.h"

enum {
    FIRST_ACCENTED = 0xC0,
    FIRST_AFTER_CONTROLS = 0xA0,
    /* The largest prime of four hexadecimal digits. */
    TAG_MODULUS = 65521,
    FOLDED_SIZE = 512
};

/* U+00C0 to U+017F without their accents. */
static const char plain_letters[] =
    "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYTsaaaaaaaceeeeiiiidnooooo/ouuuuyty"
    "AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIiIiJjKkkLlLlLlL"
    "lLlNnNnNnnNnOoOoOoOoRrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs";

static const struct {
    const wchar_t *codes;
    const char *ascii;
} stand_ins[] = {
    {L"─–—·", "-"}, {L"│", "|"},  {L"╭╮╰╯├┤┬", "+"}, {L"▸", ">"},  {L"▲", "!"},   {L"△●", "*"},
    {L"↑┴▆▇", "^"}, {L"↓", "v"},  {L"←", "<"},       {L"→", ">"},  {L"■", "#"},   {L"▪∙", "."},
    {L"…", "~"},    {L"°", ""},   {L"Ω", "Ohm"},     {L"µ", "u"},  {L"≤", "<="},  {L"≥", ">="},
    {L"ß", "ss"},   {L"Æ", "AE"}, {L"æ", "ae"},      {L"‘’", "'"}, {L"“”", "\""}, {L"\u00A0", " "},
    {L"◇", "z"},    {L"⇣", ","},  {L"⇡", "'"},       {L"▁▂", "_"}, {L"▃", "."},   {L"▄", "-"},
    {L"▅", "~"},
};

static bool names_utf8(void)
{
    static const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};

    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *name = getenv(variables[i]);
        if (name != NULL && name[0] != '\0') {
            return strcasestr(name, "utf-8") != NULL || strcasestr(name, "utf8") != NULL;
        }
    }
    return false;
}

void glyph_set_locale(void)
{
    /* SSH passes on the names of locales that this machine may not have. */
    if (setlocale(LC_CTYPE, "") == NULL && names_utf8()) {
        setlocale(LC_CTYPE, "C.UTF-8");
    }
}

bool glyph_locale_is_ascii(void)
{
    return strcmp(nl_langinfo(CODESET), "UTF-8") != 0;
}

static wchar_t decode(const char **text)
{
    const int32_t code = text_take_character(text);
    return code == TEXT_MALFORMED ? L'?' : (wchar_t)code;
}

static bool is_plain(wchar_t code)
{
    return code >= L' ' && code <= L'~';
}

/* Those that reorder or join text would move the rest of the row. */
static bool is_invisible(wchar_t code)
{
    return (code >= 0x200B && code <= 0x200F) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2060 && code <= 0x206F) || code == 0xFEFF || code == 0x061C || code == 0xAD;
}

static bool is_accent(wchar_t code)
{
    return code >= 0x300 && code <= 0x36F;
}

static wchar_t without_accent(wchar_t code)
{
    const bool is_listed =
        code >= FIRST_ACCENTED && (size_t)(code - FIRST_ACCENTED) < sizeof plain_letters - 1;
    return is_listed ? (wchar_t)(uint8_t)plain_letters[code - FIRST_ACCENTED] : code;
}

static const char *stand_in_for(wchar_t code)
{
    for (size_t i = 0; i < COUNT_OF(stand_ins); i++) {
        if (wcschr(stand_ins[i].codes, code) != NULL) {
            return stand_ins[i].ascii;
        }
    }
    return is_accent(code) ? "" : NULL;
}

static bool is_beyond_ascii(wchar_t code)
{
    return without_accent(code) >= FIRST_AFTER_CONTROLS && !is_invisible(code) &&
           stand_in_for(code) == NULL;
}

/* Takes the rest of the run that `first` begins. */
static const char *take_run(struct glyph_reader *reader, wchar_t first)
{
    uint32_t hash = (uint32_t)first % TAG_MODULUS;
    const char *rest = reader->text;
    for (wchar_t code; is_beyond_ascii(code = decode(&rest)); reader->text = rest) {
        hash = (hash * 257 + (uint32_t)code) % TAG_MODULUS;
    }
    return text_format(reader->tag, sizeof reader->tag, "?%04x", hash);
}

/* Any character but a plain one. False if it leaves a stand-in to be read instead. */
static bool take_other(struct glyph_reader *reader, struct glyph *glyph)
{
    wchar_t code = decode(&reader->text);
    reader->stand_in = is_invisible(code)      ? ""
                       : !reader->is_ascii     ? NULL
                       : is_beyond_ascii(code) ? take_run(reader, code)
                                               : stand_in_for(code);
    code = reader->is_ascii ? without_accent(code) : code;
    const int width = wcwidth(code);
    *glyph = width < 0 ? (struct glyph){L'?', 1} : (struct glyph){code, width};
    return reader->stand_in == NULL;
}

bool glyph_next(struct glyph_reader *reader, struct glyph *glyph)
{
    for (;;) {
        const bool has_stand_in = reader->stand_in != NULL && *reader->stand_in != '\0';
        const char **next = has_stand_in ? &reader->stand_in : &reader->text;
        if (is_plain(**next)) {
            *glyph = (struct glyph){(uint8_t) * (*next)++, 1};
            return true;
        }
        if (**next == '\0') {
            return false;
        }
        if (take_other(reader, glyph)) {
            return true;
        }
    }
}

static size_t plain_length(const char *text)
{
    size_t length = 0;
    while (is_plain(text[length])) {
        length++;
    }
    return length;
}

char *glyph_spell(const char *text, bool is_ascii, char *out, size_t size)
{
    struct glyph_reader reader = {.text = text, .is_ascii = is_ascii};
    out[0] = '\0';
    for (struct glyph glyph; glyph_next(&reader, &glyph);) {
        text_append(out, size, "%lc", (wint_t)glyph.code);
    }
    return out;
}

int glyph_text_width(const char *text, bool is_ascii)
{
    int width = (int)plain_length(text);
    struct glyph_reader reader = {.text = text + width, .is_ascii = is_ascii};
    for (struct glyph glyph; glyph_next(&reader, &glyph);) {
        width += glyph.width;
    }
    return width;
}

size_t glyph_wrap(const char *text, bool is_ascii, int width)
{
    struct glyph_reader reader = {.text = text, .is_ascii = is_ascii};
    size_t fitting = 0;
    size_t last_gap = 0;
    int used = 0;
    for (struct glyph glyph; glyph_next(&reader, &glyph);) {
        last_gap = glyph.code == L' ' ? fitting : last_gap;
        used += glyph.width;
        if (used > width && fitting > 0) {
            return last_gap > 0 ? last_gap : fitting;
        }
        fitting = (size_t)(reader.text - text);
    }
    return strlen(text);
}

static const wchar_t *fold(const char *text, wchar_t out[FOLDED_SIZE])
{
    size_t length = 0;
    bool is_after_gap = false;
    while (*text != '\0' && length + 2 < FOLDED_SIZE) {
        const wchar_t code = without_accent(decode(&text));
        if (code == L' ' || code == L'/') {
            is_after_gap = length > 0;
        } else if (!is_accent(code)) {
            if (is_after_gap) {
                out[length++] = L' ';
            }
            out[length++] = (wchar_t)towlower((wint_t)code);
            is_after_gap = false;
        }
    }
    out[length] = L'\0';
    return out;
}

bool glyph_text_matches(const char *text, const char *query)
{
    wchar_t folded_text[FOLDED_SIZE];
    wchar_t folded_query[FOLDED_SIZE];
    return wcsstr(fold(text, folded_text), fold(query, folded_query)) != NULL;
}
