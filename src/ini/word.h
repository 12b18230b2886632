/* Comparing what people type. None of it depends on the locale, as strcasecmp does in Turkish. */
#ifndef INI_WORD_H
#define INI_WORD_H

#include <stdbool.h>
#include <stddef.h>

#define WORD_DIGITS "0123456789"

/* Letter case is that of ASCII and of the accented letters of Latin-1. */
void word_lower(char *text);
bool word_equal(const char *a, const char *b);
/* What follows `prefix` in `text`, whatever its case; NULL if `text` starts otherwise. */
const char *word_after(const char *text, const char *prefix);
/* Not empty, and with nothing but `characters` in it. */
bool word_is_made_of(const char *text, const char *characters);
/* Cuts the spaces off the end, and returns the first character that is none. */
char *word_trim(char *text);

/* A search for the known word nearest to a mistyped one. Start with only `typed` set. */
struct nearest {
    const char *typed;
    const char *word;
    size_t distance;
};

void nearest_offer(struct nearest *nearest, const char *word);
/* Near enough to be a slip of the finger. */
bool nearest_is_close(const struct nearest *nearest);

/* Writes "a, b or c" from a list that ends with NULL, and returns `out`. */
char *word_list(char *out, size_t size, const char *const *words);

#endif
