#include "report/format.h"

#include "export/quote.h"
#include "util/text.h"

static void put_line(FILE *out, const char *first, const char *second)
{
    quote_csv(first, out);
    if (second[0] != '\0') {
        fputc(',', out);
        quote_csv(second, out);
    }
    fputc('\n', out);
}

static void begin(FILE *out, const char *title, const char *subject, bool is_simulated)
{
    /* Without a byte order mark, Excel takes the Ω and ° for something else. */
    fputs("\xEF\xBB\xBF", out);
    put_line(out, title, subject);
    fputs(is_simulated ? "SIMULATED\n" : "", out);
}

static void put_heading(FILE *out, enum rank rank, const char *title, const char *aside)
{
    (void)rank;
    fputc('\n', out);
    put_line(out, title, aside);
}

static void put_note(FILE *out, enum tone tone, const char *text)
{
    (void)tone;
    put_line(out, text, "");
}

static void put_row(FILE *out, const struct table *table, size_t row)
{
    for (size_t column = 0; column < table->column_count; column++) {
        const struct entry *entry = table_entry(table, row, column);
        if (table->headings[column].kind == HEADING_CURVE) {
            continue;
        }
        fputs(column > 0 ? "," : "", out);
        if (entry->is_number) {
            fputs(entry->text, out);
        } else {
            quote_csv(entry->text, out);
        }
    }
    fputc('\n', out);
}

static void put_table(FILE *out, const struct table *table)
{
    for (size_t column = 0; column < table->column_count; column++) {
        const char *unit = table_unit(table, column);
        char title[NAME_SIZE];
        text_format(title, sizeof title, unit[0] != '\0' ? "%s (%s)" : "%s",
                    table->headings[column].title, unit);
        if (table->headings[column].kind != HEADING_CURVE) {
            fputs(column > 0 ? "," : "", out);
            quote_csv(title, out);
        }
    }
    fputc('\n', out);
    for (size_t row = 0; row < table_rows(table); row++) {
        put_row(out, table, row);
    }
}

const struct format format_csv = {begin, put_heading, put_note, .table = put_table};
