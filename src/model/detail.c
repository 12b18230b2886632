#include "model/detail.h"

#include <stdlib.h>
#include <string.h>

#include "util/mem.h"
#include "util/text.h"

static const struct unit {
    const char *suffix;
    const char *symbol;
} units[] = {
    {"_v", "V"},     {"_mv", "mV"}, {"_a", "A"}, {"_ah", "Ah"}, {"_kwh", "kWh"}, {"_c", "°C"},
    {"_kohm", "kΩ"}, {"_pct", "%"}, {"_s", "s"}, {"_ms", "ms"}, {"_mohm", "mΩ"}, {"_h", "h"},
};

static const struct unit *unit_of(const char *key)
{
    const char *suffix = strrchr(key, '_');
    for (size_t i = 0; suffix != NULL && i < COUNT_OF(units); i++) {
        if (strcmp(suffix, units[i].suffix) == 0) {
            return &units[i];
        }
    }
    return NULL;
}

static size_t position_of(const struct details *details, const char *key)
{
    size_t at = 0;
    while (at < details->count && strcmp(details->items[at].key, key) != 0) {
        at++;
    }
    return at;
}

static struct detail *put(struct details *details, const char *key, enum detail_type type)
{
    const size_t at = position_of(details, key);
    if (at == details->count) {
        details->items = mem_resize(details->items, at, at + 1, sizeof *details->items);
        details->count++;
        text_copy(details->items[at].key, DETAIL_KEY_SIZE, key);
    }
    struct detail *detail = &details->items[at];
    detail->type = type;
    detail->number = 0;
    detail->decimals = 0;
    detail->text[0] = '\0';
    return detail;
}

void details_set_number(struct details *details, const char *key, int64_t number, uint8_t decimals)
{
    struct detail *detail = put(details, key, DETAIL_NUMBER);
    detail->number = number;
    detail->decimals = decimals;
}

void details_set_text(struct details *details, const char *key, const char *format, ...)
{
    struct detail *detail = put(details, key, DETAIL_TEXT);
    va_list arguments;
    va_start(arguments, format);
    text_vformat(detail->text, sizeof detail->text, format, arguments);
    va_end(arguments);
}

void details_set_missing(struct details *details, const char *key)
{
    put(details, key, DETAIL_MISSING);
}

void details_merge(struct details *details, const struct details *source)
{
    for (size_t i = 0; i < source->count; i++) {
        *put(details, source->items[i].key, DETAIL_MISSING) = source->items[i];
    }
}

const struct detail *details_find(const struct details *details, const char *key)
{
    const size_t at = position_of(details, key);
    return at < details->count ? &details->items[at] : NULL;
}

void details_copy(struct details *copy, const struct details *source)
{
    if (source->count > 0) {
        copy->items = mem_assign(copy->items, source->items, source->count, sizeof *copy->items);
    }
    copy->count = source->count;
}

void details_free(struct details *details)
{
    free(details->items);
    *details = (struct details){0};
}

char *detail_label(const struct detail *detail, char out[DETAIL_KEY_SIZE])
{
    const struct unit *unit = unit_of(detail->key);
    text_copy(out, DETAIL_KEY_SIZE, detail->key);
    if (unit != NULL) {
        out[strlen(out) - strlen(unit->suffix)] = '\0';
    }
    for (char *gap = strchr(out, '_'); gap != NULL; gap = strchr(gap, '_')) {
        *gap = ' ';
    }
    return out;
}

char *detail_text(const struct detail *detail, char out[DETAIL_TEXT_SIZE])
{
    if (detail->type != DETAIL_NUMBER) {
        return text_copy(out, DETAIL_TEXT_SIZE, detail->type == DETAIL_TEXT ? detail->text : "-");
    }
    const struct unit *unit = unit_of(detail->key);
    text_decimal(out, DETAIL_TEXT_SIZE, detail->number, detail->decimals, detail->decimals);
    return unit == NULL ? out : text_append(out, DETAIL_TEXT_SIZE, " %s", unit->symbol);
}
