#include "metrics/lines.h"

#include <string.h>

#include "util/mem.h"
#include "util/text.h"

enum {
    NUMBER_SIZE = 32
};

static char *extend(struct lines *lines, size_t count)
{
    lines->text = mem_reserve(lines->text, &lines->capacity, lines->length + count, 1);
    lines->length += count;
    return lines->text + lines->length - count;
}

static void put_bytes(struct lines *lines, const char *bytes, size_t count)
{
    memcpy(extend(lines, count), bytes, count);
}

static void put(struct lines *lines, const char *text)
{
    put_bytes(lines, text, strlen(text));
}

void lines_head(struct lines *lines, const char *name, const char *help)
{
    const char *ending = strrchr(name, '_');
    const char *type = ending != NULL && strcmp(ending, "_total") == 0 ? " counter\n" : " gauge\n";
    const char *const parts[] = {"# HELP batterytop_",   name, " ", help,
                                 "\n# TYPE batterytop_", name, type};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        put(lines, parts[i]);
    }
}

void lines_name(struct lines *lines, const char *name)
{
    lines->start = lines->length;
    put(lines, "batterytop_");
    put(lines, name);
}

/* A name never ends in a quote, and a label always does. */
static bool has_labels(const struct lines *lines)
{
    return lines->text[lines->length - 1] == '"';
}

void lines_label(struct lines *lines, const char *label, const char *text)
{
    put(lines, has_labels(lines) ? "," : "{");
    put(lines, label);
    put(lines, "=\"");
    for (;; text++) {
        const size_t plain = strcspn(text, "\\\"\n");
        put_bytes(lines, text, plain);
        text += plain;
        if (*text == '\0') {
            break;
        }
        put(lines, *text == '\n' ? "\\n" : *text == '"' ? "\\\"" : "\\\\");
    }
    put(lines, "\"");
}

void lines_number_label(struct lines *lines, const char *label, int32_t number)
{
    char text[NUMBER_SIZE];
    lines_label(lines, label, text_decimal(text, sizeof text, number, 0, 0));
}

void lines_keep(struct lines *lines)
{
    lines->kept = lines->length - lines->start;
}

void lines_value(struct lines *lines, int64_t number, uint8_t scale)
{
    char text[NUMBER_SIZE];
    put(lines, has_labels(lines) ? "} " : " ");
    put(lines, text_decimal(text, sizeof text, number, scale, scale));
    put(lines, "\n");
    const size_t last_start = lines->start;
    lines->start = lines->length;
    char *next = extend(lines, lines->kept);
    memcpy(next, lines->text + last_start, lines->kept);
}

void lines_end(struct lines *lines)
{
    lines->length = lines->start;
}
