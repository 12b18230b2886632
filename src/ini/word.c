#include "ini/word.h"

#include <stdint.h>
#include <string.h>

#include "util/text.h"

enum {
    /* No known word is longer. */
    COMPARED_BYTES = 64
};

static char lower_at(const char *text, size_t at)
{
    const uint8_t byte = (uint8_t)text[at];
    /* U+00C0 to U+00DE, but for the multiplication sign. */
    const bool is_accented_capital =
        at > 0 && (uint8_t)text[at - 1] == 0xC3 && byte >= 0x80 && byte <= 0x9E && byte != 0x97;
    return (char)((byte >= 'A' && byte <= 'Z') || is_accented_capital ? byte + 0x20 : byte);
}

void word_lower(char *text)
{
    for (size_t i = 0; text[i] != '\0'; i++) {
        text[i] = lower_at(text, i);
    }
}

const char *word_after(const char *text, const char *prefix)
{
    size_t i = 0;
    for (; prefix[i] != '\0'; i++) {
        if (lower_at(text, i) != lower_at(prefix, i)) {
            return NULL;
        }
    }
    return text + i;
}

bool word_equal(const char *a, const char *b)
{
    const char *rest = word_after(a, b);
    return rest != NULL && *rest == '\0';
}

bool word_is_made_of(const char *text, const char *characters)
{
    return text[0] != '\0' && text[strspn(text, characters)] == '\0';
}

char *word_trim(char *text)
{
    for (size_t length = strlen(text); length > 0 && text[length - 1] == ' '; length--) {
        text[length - 1] = '\0';
    }
    return text + strspn(text, " ");
}

/* Insertions, deletions, replacements and swaps of neighbours. */
static size_t edit_distance(const char *a, const char *b)
{
    const size_t rows = strnlen(a, COMPARED_BYTES);
    const size_t columns = strnlen(b, COMPARED_BYTES);
    uint8_t cost[COMPARED_BYTES + 1][COMPARED_BYTES + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = (uint8_t)(i + j);
                continue;
            }
            const bool differs = lower_at(a, i - 1) != lower_at(b, j - 1);
            cost[i][j] =
                (uint8_t)MIN(cost[i - 1][j - 1] + differs, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cost[i][j] = (uint8_t)MIN(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[rows][columns];
}

void nearest_offer(struct nearest *nearest, const char *word)
{
    size_t distance = edit_distance(nearest->typed, word);
    /* "stale" and "timeout_ms" are a long way from their keys, but there is no doubt. */
    const size_t shared = MIN(strlen(nearest->typed), strlen(word));
    if (shared > 3 && strncmp(nearest->typed, word, shared) == 0) {
        distance = MIN(distance, 2);
    }
    if (nearest->word == NULL || distance < nearest->distance) {
        nearest->word = word;
        nearest->distance = distance;
    }
}

bool nearest_is_close(const struct nearest *nearest)
{
    return nearest->word != NULL && nearest->distance <= MAX(2, strlen(nearest->word) / 3);
}

char *word_list(char *out, size_t size, const char *const *words)
{
    out[0] = '\0';
    for (size_t i = 0; words[i] != NULL; i++) {
        text_append(out, size, "%s%s",
                    i == 0                 ? ""
                    : words[i + 1] == NULL ? " or "
                                           : ", ",
                    words[i]);
    }
    return out;
}
