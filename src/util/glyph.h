/* Turns any bytes into characters that are safe to show, on a UTF-8 or an ASCII terminal. */
#ifndef UTIL_GLYPH_H
#define UTIL_GLYPH_H

#include <stdbool.h>
#include <stddef.h>
#include <wchar.h>

struct glyph {
    wchar_t code;
    /* In columns; 0 for a mark that combines with the glyph before it. */
    int width;
};

/* Set `text` and `is_ascii`, and leave the rest zeroed. */
struct glyph_reader {
    const char *text;
    bool is_ascii;
    /* What is left of an ASCII stand-in, such as "Ohm". */
    const char *stand_in;
    char tag[sizeof "?ffff"];
};

/* Takes the character set, and no more, from the environment. Call it before any thread starts. */
void glyph_set_locale(void);
/* True unless that is UTF-8. */
bool glyph_locale_is_ascii(void);

/* False at the end. Control characters and broken UTF-8 come out as '?'. A run of characters that
 * ASCII has nothing for becomes a tag such as "?3f2a", so that two such names still differ. */
bool glyph_next(struct glyph_reader *reader, struct glyph *glyph);
/* All the glyphs of `text`, as text. Returns `out`. */
char *glyph_spell(const char *text, bool is_ascii, char *out, size_t size);
int glyph_text_width(const char *text, bool is_ascii);
/* How many bytes of `text` make up its first line when wrapped to `width` columns. */
size_t glyph_wrap(const char *text, bool is_ascii, int width);
/* Whether `text` holds `query`, whatever their case, accents, slashes and spacing. */
bool glyph_text_matches(const char *text, const char *query);

#endif
