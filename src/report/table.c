#include "report/table.h"

#include <stdlib.h>
#include <string.h>

#include "model/units.h"
#include "util/mem.h"
#include "util/text.h"

enum {
    ENTRY_TEXT_SIZE = 1024
};

void table_add_text(struct table *table, enum tone tone, const char *format, ...)
{
    char text[ENTRY_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    table->entries =
        mem_reserve(table->entries, &table->capacity, table->count + 1, sizeof *table->entries);
    table->entries[table->count++] = (struct entry){mem_strdup(text), .tone = tone};
}

static const struct metric *metric_of(const struct table *table, size_t column)
{
    static const struct metric count = {.unit = ""};
    const struct metric *metric = table->headings[column].metric;
    return metric != NULL ? metric : &count;
}

void table_add_number(struct table *table, enum tone tone, int32_t value)
{
    const struct metric *metric = metric_of(table, table->count % table->column_count);
    const int32_t shown = units_value(table->is_fahrenheit, metric, value);
    char text[METRIC_TEXT_SIZE] = "";
    if (shown != VALUE_MISSING) {
        text_decimal(text, sizeof text, shown, metric->scale, metric->decimals);
    }
    table_add_text(table, tone, "%s", text);
    table->entries[table->count - 1].is_number = true;
}

void table_qualify(struct table *table, const char *words)
{
    const struct entry number = table->entries[table->count - 1];
    if (words != NULL && number.text[0] != '\0') {
        table->count--;
        table_add_text(table, number.tone, "%s %s", words, number.text);
        free(number.text);
    }
}

char *table_time(int64_t wall_ms, bool is_date, char out[CLOCK_ISO_SIZE])
{
    clock_iso(wall_ms, out);
    out[strcspn(out, is_date ? "T" : "Z")] = '\0';
    char *divider = strchr(out, 'T');
    if (divider != NULL) {
        *divider = ' ';
    }
    return out;
}

void table_add_time(struct table *table, int64_t wall_ms)
{
    char time[CLOCK_ISO_SIZE];
    table_add_text(table, TONE_PLAIN, "%s", table_time(wall_ms, false, time));
}

void table_add_curve(struct table *table, const struct rows *points)
{
    table_add_text(table, TONE_PLAIN, "%s", "");
    if (points->count == CURVE_POINTS) {
        int32_t *curve = mem_new(CURVE_POINTS, sizeof *curve);
        for (size_t i = 0; i < CURVE_POINTS; i++) {
            curve[i] = ((const struct trend_point *)points->items)[i].range.mean;
        }
        table->entries[table->count - 1].curve = curve;
    }
}

void table_free(struct table *table)
{
    for (size_t i = 0; i < table->count; i++) {
        free(table->entries[i].text);
        free(table->entries[i].curve);
    }
    free(table->entries);
}

size_t table_rows(const struct table *table)
{
    return table->count / table->column_count;
}

const struct entry *table_entry(const struct table *table, size_t row, size_t column)
{
    return &table->entries[row * table->column_count + column];
}

const char *table_unit(const struct table *table, size_t column)
{
    return units_metric(table->is_fahrenheit, metric_of(table, column)).unit;
}
