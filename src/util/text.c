#include "util/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "util/number.h"

static size_t character_length(uint8_t lead)
{
    return lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : lead >= 0xC0 ? 2 : 1;
}

int32_t text_take_character(const char **text)
{
    /* By length: the least that is not an overlong form. */
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};

    const uint8_t lead = (uint8_t)(*text)[0];
    ++*text;
    if (lead < 0x80) {
        return lead;
    }
    if (lead < 0xC0 || lead > 0xF4) {
        return TEXT_MALFORMED;
    }
    const size_t length = character_length(lead);
    uint32_t code = lead & (0x7FU >> length);
    for (size_t i = 1; i < length; i++, ++*text) {
        if (!text_is_continuation(**text)) {
            return TEXT_MALFORMED;
        }
        code = code << 6 | ((uint8_t)(*text)[0] & 0x3FU);
    }
    return code < least[length] ? TEXT_MALFORMED : (int32_t)code;
}

static bool is_control(int32_t code)
{
    return (code > 0 && code < 0x20) || (code >= 0x7F && code < 0xA0);
}

size_t text_control_length(const char *text)
{
    const char *rest = text;
    return is_control(text_take_character(&rest)) ? (size_t)(rest - text) : 0;
}

bool text_is_plain(const char *text)
{
    while (*text != '\0') {
        const int32_t code = text_take_character(&text);
        const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
        if (code == TEXT_MALFORMED || is_control(code) || is_surrogate || code > 0x10FFFF) {
            return false;
        }
    }
    return true;
}

static void drop_cut_character(char *text, size_t length)
{
    size_t start = length;
    while (start > 0 && text_is_continuation(text[start - 1])) {
        start--;
    }
    if (start == 0) {
        return;
    }
    if (length - (start - 1) < character_length((uint8_t)text[start - 1])) {
        text[start - 1] = '\0';
    }
}

char *text_vformat(char *out, size_t size, const char *format, va_list arguments)
{
    const int length = vsnprintf(out, size, format, arguments);
    if (length < 0) {
        out[0] = '\0';
    } else if ((size_t)length >= size) {
        drop_cut_character(out, size - 1);
    }
    return out;
}

char *text_format(char *out, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vformat(out, size, format, arguments);
    va_end(arguments);
    return out;
}

char *text_append(char *out, size_t size, const char *format, ...)
{
    const size_t used = strlen(out);
    va_list arguments;
    va_start(arguments, format);
    text_vformat(out + used, size - used, format, arguments);
    va_end(arguments);
    return out;
}

char *text_copy(char *out, size_t size, const char *text)
{
    const size_t length = strnlen(text, size - 1);
    const bool is_cut = text[length] != '\0';
    memmove(out, text, length);
    out[length] = '\0';
    if (is_cut) {
        drop_cut_character(out, length);
    }
    return out;
}

const char *text_plural(size_t count)
{
    return count == 1 ? "" : "s";
}

char *text_decimal(char *out, size_t size, int64_t number, uint8_t scale, uint8_t decimals)
{
    const int64_t shown = decimals < scale
                              ? number_divide(number, number_power10((uint8_t)(scale - decimals)))
                              : number * number_power10((uint8_t)(decimals - scale));
    /* From the last digit back. A heatmap asks for hundreds, and printf takes ten times as long. */
    char digits[sizeof "-0." + UINT8_MAX];
    char *first = &digits[sizeof digits - 1];
    *first = '\0';
    int64_t rest = imaxabs(shown);
    for (int place = 0; rest > 0 || place <= decimals; place++, rest /= 10) {
        if (place == decimals && place > 0) {
            *--first = '.';
        }
        *--first = (char)('0' + rest % 10);
    }
    if (shown < 0) {
        *--first = '-';
    }
    return text_copy(out, size, first);
}

char *text_duration(char *out, size_t size, int64_t duration_ms)
{
    static const struct {
        int64_t from_s;
        int64_t length_s;
        const char *name;
    } units[] = {{172800, 86400, "d"}, {7200, 3600, "h"}, {120, 60, "min"}, {0, 1, "s"}};

    const int64_t seconds = MAX(duration_ms, 0) / 1000;
    size_t i = 0;
    while (seconds < units[i].from_s) {
        i++;
    }
    return text_format(out, size, "%" PRId64 " %s", seconds / units[i].length_s, units[i].name);
}
