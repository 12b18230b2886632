#include "ui/units.h"

#include <ctype.h>
#include <string.h>

#include "util/number.h"
#include "util/text.h"

enum {
    /* Anything longer is no temperature, and might overflow. */
    MOST_NUMBER_LENGTH = 12
};

char *units_text(bool is_fahrenheit, const struct metric *metric, int32_t value,
                 char out[METRIC_TEXT_SIZE])
{
    const struct metric shown = units_metric(is_fahrenheit, metric);
    return metric_text(&shown, units_value(is_fahrenheit, metric, value), out);
}

int32_t units_round(const struct metric *metric, int32_t value)
{
    const int64_t step = number_power10((uint8_t)(metric->scale - metric->decimals));
    return value == VALUE_MISSING ? value : value_narrow(number_divide(value, step) * step);
}

/* Appends the number from `start` up to `end` in °F, with a decimal even if it had none. */
static void append_converted(char *out, size_t size, const char *start, const char *end,
                             bool is_difference)
{
    const char *point = memchr(start, '.', (size_t)(end - start));
    const uint8_t scale = (uint8_t)(point != NULL ? end - point - 1 : 1);
    int64_t celsius = 0;
    for (const char *digit = start; digit < end; digit++) {
        celsius = isdigit((uint8_t)*digit) ? celsius * 10 + (*digit - '0') : celsius;
    }
    celsius *= (*start == '-' ? -1 : 1) * (point != NULL ? INT64_C(1) : 10);
    char number[METRIC_TEXT_SIZE];
    text_decimal(number, sizeof number, units_to_fahrenheit(celsius, scale, is_difference), scale,
                 scale);
    text_append(out, size, "%s%s " FAHRENHEIT, *start == '+' ? "+" : "", number);
}

static char *reword(const char *text, bool are_differences, char *out, size_t size)
{
    out[0] = '\0';
    for (const char *end; (end = strstr(text, " " CELSIUS)) != NULL;) {
        const char *rest = end + strlen(" " CELSIUS);
        const char *start = end;
        while (start > text && strchr("0123456789.+-", start[-1]) != NULL) {
            start--;
        }
        const bool is_number =
            start < end && isdigit((uint8_t)end[-1]) && end - start <= MOST_NUMBER_LENGTH;
        text_append(out, size, "%.*s", (int)((is_number ? start : rest) - text), text);
        if (is_number) {
            append_converted(out, size, start, end, are_differences || *start == '+');
        }
        text = rest;
    }
    return text_append(out, size, "%s", text);
}

char *units_detail(bool is_fahrenheit, const struct detail *detail, char out[DETAIL_TEXT_SIZE])
{
    char text[DETAIL_TEXT_SIZE];
    if (!is_fahrenheit || detail->type != DETAIL_NUMBER) {
        return detail_text(detail, out);
    }
    return reword(detail_text(detail, text), strstr(detail->key, "spread") != NULL, out,
                  DETAIL_TEXT_SIZE);
}

char *units_reword(bool is_fahrenheit, const char *text, char *out, size_t size)
{
    return is_fahrenheit ? reword(text, false, out, size) : text_copy(out, size, text);
}
