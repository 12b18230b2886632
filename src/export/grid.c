#include "export/grid.h"

#include <stdlib.h>
#include <string.h>

#include "util/glyph.h"
#include "util/mem.h"
#include "util/text.h"

enum {
    LINE_WIDTH = 80,
    MAX_COLUMNS = 16,
    /* Text that starts far to the right overruns the line, rather than stand one word a line. */
    MIN_WRAP_WIDTH = 24,
    FIELD_SIZE = 1024
};

struct grid_field {
    char *text;
    bool ends_row;
};

static char *make_printable(const char *text)
{
    char printable[FIELD_SIZE];
    return mem_strdup(glyph_spell(text, glyph_locale_is_ascii(), printable, sizeof printable));
}

/* Of printable text. */
static int width_of(const char *text, size_t length)
{
    char part[FIELD_SIZE];
    return glyph_text_width(text_format(part, sizeof part, "%.*s", (int)length, text), false);
}

PRINTF_LIKE(3, 0)
static void add(struct grid *grid, bool ends_row, const char *format, va_list arguments)
{
    char text[FIELD_SIZE];
    text_vformat(text, sizeof text, format, arguments);
    grid->fields =
        mem_reserve(grid->fields, &grid->capacity, grid->count + 1, sizeof *grid->fields);
    grid->fields[grid->count++] = (struct grid_field){make_printable(text), ends_row};
}

void grid_add(struct grid *grid, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(grid, false, format, arguments);
    va_end(arguments);
}

void grid_finish(struct grid *grid, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(grid, true, format, arguments);
    va_end(arguments);
}

static void print_wrapped(const char *text, int indent, FILE *out)
{
    const int room = MAX(LINE_WIDTH - indent, MIN_WRAP_WIDTH);
    int used = 0;
    while (*text != '\0') {
        const size_t spaces = strspn(text, " ");
        const size_t length = spaces + strcspn(text + spaces, " ");
        const bool breaks = used > 0 && used + width_of(text, length) > room;
        const size_t skipped = breaks ? spaces : 0;
        if (breaks) {
            fprintf(out, "\n%*s", indent, "");
            used = 0;
        }
        fwrite(text + skipped, 1, length - skipped, out);
        used += width_of(text + skipped, length - skipped);
        text += length;
    }
    fputc('\n', out);
}

/* Sets each column's width, and returns the gap: two spaces where the line has room for them. */
static int lay_out(const struct grid *grid, int widths[MAX_COLUMNS])
{
    const size_t last = strlen(grid->align) - 1;
    size_t column = 0;
    for (size_t i = 0; i < grid->count; i++) {
        const struct grid_field *field = &grid->fields[i];
        const int width = width_of(field->text, strlen(field->text));
        if (!field->ends_row) {
            widths[column] = MAX(widths[column], width);
        } else if (column == last) {
            widths[column] = MAX(widths[column], MIN(width, MIN_WRAP_WIDTH));
        }
        column = field->ends_row ? 0 : column + 1;
    }
    int total = widths[last];
    for (column = 0; column < last; column++) {
        total += widths[column] + 2;
    }
    return total <= LINE_WIDTH ? 2 : 1;
}

void grid_flush(struct grid *grid, FILE *out)
{
    int widths[MAX_COLUMNS] = {0};
    const int gap = lay_out(grid, widths);
    size_t column = 0;
    int indent = 0;
    for (size_t i = 0; i < grid->count; i++) {
        const struct grid_field *field = &grid->fields[i];
        if (field->ends_row) {
            print_wrapped(field->text, indent, out);
            column = 0;
            indent = 0;
        } else {
            const int spare = widths[column] - width_of(field->text, strlen(field->text));
            const int before = grid->align[column] == 'r' ? spare : 0;
            fprintf(out, "%*s%s%*s", before, "", field->text, spare - before + gap, "");
            indent += widths[column++] + gap;
        }
        free(field->text);
    }
    free(grid->fields);
    *grid = (struct grid){.align = grid->align};
}

void grid_put_line(const char *text, FILE *out)
{
    char *printable = make_printable(text);
    fprintf(out, "%s\n", printable);
    free(printable);
}
