/* Lays a table out for a page about 19 cm wide. */
#include "report/markup.h"

#include <string.h>

#include "report/chart.h"

enum {
    /* So many columns of figures fit across. */
    PAGE_COLUMNS = 18,
    MOST_PARTS = 8,
    FEW_COLUMNS = 4,
    SHORT_TEXT = 36,
    FEWEST_ROWS_A_PART = 4
};

struct table_layout {
    const struct table *table;
    /* Those that have something to say. */
    size_t columns[TABLE_MAX_COLUMNS];
    size_t count;
};

static bool is_empty(const struct table *table, size_t column)
{
    for (size_t row = 0; row < table_rows(table); row++) {
        const struct entry *entry = table_entry(table, row, column);
        if (entry->text[0] != '\0' || entry->curve != NULL) {
            return false;
        }
    }
    return true;
}

/* NULL unless it is the same in all the rows that have any. */
static const char *shared_text(const struct table *table, size_t column)
{
    const char *shared = NULL;
    for (size_t row = 0; table->headings[column].kind == HEADING_SHARED && row < table_rows(table);
         row++) {
        const char *text = table_entry(table, row, column)->text;
        if (text[0] != '\0' && shared != NULL && strcmp(text, shared) != 0) {
            return NULL;
        }
        shared = text[0] != '\0' ? text : shared;
    }
    return shared;
}

static void open_cell(FILE *out, const char *tag, enum heading_kind kind, enum tone tone,
                      bool begins_part)
{
    const char *align = kind == HEADING_NUMBER ? "" : kind == HEADING_TEXT ? "text " : "word ";
    if (kind == HEADING_NUMBER && tone == TONE_PLAIN && !begins_part) {
        fprintf(out, "<%s>", tag);
    } else {
        fprintf(out, "<%s class=\"%s%s%s\">", tag, align, begins_part ? "part " : "",
                markup_tone(tone));
    }
}

static void put_titles(FILE *out, const struct table_layout *layout, bool begins_part)
{
    for (size_t i = 0; i < layout->count; i++) {
        const struct heading *heading = &layout->table->headings[layout->columns[i]];
        open_cell(out, "th", heading->kind, TONE_PLAIN, begins_part && i == 0);
        markup_text(out, heading->title);
        fprintf(out, "<small>%s</small></th>", table_unit(layout->table, layout->columns[i]));
    }
}

/* A row past the last is blank. */
static void put_row(FILE *out, const struct table_layout *layout, size_t row, bool begins_part)
{
    const struct table *table = layout->table;
    for (size_t i = 0; i < layout->count; i++) {
        const size_t column = layout->columns[i];
        const struct entry *entry =
            row < table_rows(table) ? table_entry(table, row, column) : NULL;
        const bool has_text = entry != NULL && entry->text[0] != '\0';
        /* A short name is not worth breaking. */
        const bool is_short = table->headings[column].kind == HEADING_TEXT && has_text &&
                              strlen(entry->text) <= SHORT_TEXT && layout->count <= FEW_COLUMNS;
        open_cell(out, "td", is_short ? HEADING_WORD : table->headings[column].kind,
                  has_text ? entry->tone : TONE_PLAIN, begins_part && i == 0);
        if (has_text) {
            markup_text(out, entry->text);
        } else if (entry != NULL && entry->curve != NULL) {
            chart_draw_curve(out, entry->curve);
        } else if (entry != NULL && entry->is_number) {
            fputs("–", out);
        }
        fputs("</td>", out);
    }
}

static void put_grid(FILE *out, const struct table *table)
{
    const bool has_parts = table->kind == TABLE_CELLS;
    struct table_layout layout = {.table = table};
    fprintf(out, "<table class=\"%s\">", has_parts ? "cells" : "list");
    for (size_t column = 0; column < table->column_count; column++) {
        const char *shared = shared_text(table, column);
        if (shared != NULL) {
            fprintf(out, "<caption>%s: ", table->headings[column].title);
            markup_text(out, shared);
            fputs("</caption>", out);
        } else if (!is_empty(table, column)) {
            layout.columns[layout.count++] = column;
        }
    }
    const size_t most = has_parts ? MIN(PAGE_COLUMNS / MAX(layout.count, 1), MOST_PARTS) : 1;
    const size_t height = MAX((table_rows(table) + most - 1) / most, 1);
    const size_t rows = layout.count > FEW_COLUMNS
                            ? MAX(height, MIN(table_rows(table), FEWEST_ROWS_A_PART))
                            : height;
    fputs("\n<thead>", out);
    if (table->owner != NULL) {
        fprintf(out, "<tr class=\"again\"><th colspan=\"%zu\">",
                layout.count * ((table_rows(table) + rows - 1) / rows));
        markup_text(out, table->owner);
        fputs("</th></tr>", out);
    }
    fputs("<tr>", out);
    for (size_t first = 0; first < table_rows(table); first += rows) {
        put_titles(out, &layout, has_parts);
    }
    fputs("</tr></thead>\n<tbody>\n", out);
    for (size_t row = 0; row < rows; row++) {
        fputs("<tr>", out);
        for (size_t first = 0; first < table_rows(table); first += rows) {
            put_row(out, &layout, first + row, has_parts);
        }
        fputs("</tr>\n", out);
    }
    fputs("</tbody></table>\n", out);
}

static void put_pairs(FILE *out, const struct table *table, const char *class)
{
    fprintf(out, "<dl class=\"%s\">", class);
    for (size_t column = 0; column < table->column_count; column++) {
        const struct entry *entry = table_entry(table, 0, column);
        const char *unit = table_unit(table, column);
        if (entry->text[0] != '\0' || table->kind == TABLE_FORM) {
            fprintf(out, "<div class=\"%s\"><dt>%s</dt><dd>", markup_tone(entry->tone),
                    table->headings[column].title);
            markup_text(out, entry->text);
            fprintf(out, "%s%s</dd></div>", unit[0] != '\0' ? " " : "", unit);
        }
    }
    fputs("</dl>\n", out);
}

void markup_table(FILE *out, const struct table *table)
{
    static const char *const classes[] = {
        [TABLE_TILES] = "tiles", [TABLE_FACTS] = "facts", [TABLE_FORM] = "form"};
    if (classes[table->kind] != NULL) {
        put_pairs(out, table, classes[table->kind]);
    } else {
        put_grid(out, table);
    }
}
