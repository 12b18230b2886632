/* Bounded UTF-8 text. What does not fit is cut between characters. Those with an `out` return it.
 */
#ifndef UTIL_TEXT_H
#define UTIL_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "util/macros.h"

char *text_copy(char *out, size_t size, const char *text);
char *text_format(char *out, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
char *text_vformat(char *out, size_t size, const char *format, va_list arguments) PRINTF_LIKE(3, 0);
char *text_append(char *out, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);

enum {
    TEXT_MALFORMED = -1
};

/* Takes the character that `*text` starts with, in any locale. Always moves on. */
int32_t text_take_character(const char **text);

/* Whether the byte is a later one of its character. */
static inline bool text_is_continuation(char byte)
{
    return ((uint8_t)byte & 0xC0) == 0x80;
}

/* The bytes in the control character that `text` starts with, or 0. */
size_t text_control_length(const char *text);
/* Valid UTF-8 with no control character. */
bool text_is_plain(const char *text);

/* What a noun ends in after that count: "" or "s". */
const char *text_plural(size_t count);
/* Writes `number` / 10^`scale` with `decimals` places, rounded, the same in every locale. */
char *text_decimal(char *out, size_t size, int64_t number, uint8_t scale, uint8_t decimals);
/* A length of time in its largest fitting unit: "40 s", "3 min", "2 h", "5 d". */
char *text_duration(char *out, size_t size, int64_t duration_ms);

#endif
