#include "ui/sheet.h"

#include <stdlib.h>

#include "ui/plot.h"
#include "ui/units.h"
#include "ui/words.h"
#include "util/glyph.h"
#include "util/mem.h"
#include "util/text.h"

enum {
    MARGIN = 1,
    GUTTER = 4,
    /* Columns keep this width where they can, so that they line up from section to section. */
    FIELD_WIDTH = 34,
    TERM_WIDTH = 11,
    TREND_LABEL_WIDTH = 18,
    TREND_FIGURES_WIDTH = 22,
    MOST_NOTE_WIDTH = 110,
    LABEL_SIZE = 4 * MOST_NOTE_WIDTH,
    VALUE_SIZE = 160
};

enum entry_kind {
    ENTRY_HEADING,
    ENTRY_NOTE,
    ENTRY_FIELD,
    ENTRY_TERM,
    ENTRY_TREND
};

struct sheet_entry {
    enum entry_kind kind;
    enum role role;
    char label[LABEL_SIZE];
    char value[VALUE_SIZE];
    char sparkline[SPARKLINE_SIZE];
    /* From the sheet's top left corner. */
    struct rect place;
};

void sheet_begin(struct sheet *sheet, const struct box *box)
{
    sheet->count = 0;
    sheet->width = MAX(box->inside.width - 2 * MARGIN, 1);
    sheet->is_ascii = box->top.canvas->is_ascii;
    sheet->is_fahrenheit = box->top.canvas->is_fahrenheit;
}

static struct sheet_entry *add(struct sheet *sheet, enum entry_kind kind, enum role role)
{
    sheet->entries =
        mem_reserve(sheet->entries, &sheet->capacity, sheet->count + 1, sizeof *sheet->entries);
    struct sheet_entry *entry = &sheet->entries[sheet->count++];
    *entry = (struct sheet_entry){.kind = kind, .role = role};
    return entry;
}

void sheet_heading(struct sheet *sheet, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vformat(add(sheet, ENTRY_HEADING, ROLE_TITLE)->label, LABEL_SIZE, format, arguments);
    va_end(arguments);
}

void sheet_note(struct sheet *sheet, enum role role, const char *format, ...)
{
    char whole[SENTENCE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(whole, sizeof whole, format, arguments);
    va_end(arguments);
    for (const char *text = whole; *text != '\0';) {
        const size_t length = glyph_wrap(text, sheet->is_ascii, MIN(sheet->width, MOST_NOTE_WIDTH));
        text_format(add(sheet, ENTRY_NOTE, role)->label, LABEL_SIZE, "%.*s", (int)length, text);
        text += length + (text[length] == ' ' ? 1 : 0);
    }
}

void sheet_field(struct sheet *sheet, enum role role, const char *label, const char *format, ...)
{
    struct sheet_entry *entry = add(sheet, ENTRY_FIELD, role);
    text_copy(entry->label, sizeof entry->label, label);
    va_list arguments;
    va_start(arguments, format);
    text_vformat(entry->value, sizeof entry->value, format, arguments);
    va_end(arguments);
}

int sheet_trend_width(const struct sheet *sheet)
{
    return CLAMP(sheet->width - TREND_LABEL_WIDTH - TREND_FIGURES_WIDTH, 1, SPARKLINE_MOST_POINTS);
}

void sheet_trend(struct sheet *sheet, const char *label, const char *sparkline, const char *figures)
{
    struct sheet_entry *entry = add(sheet, ENTRY_TREND, ROLE_PLOT_BAND);
    text_copy(entry->label, sizeof entry->label, label);
    text_copy(entry->sparkline, sizeof entry->sparkline, sparkline);
    text_copy(entry->value, sizeof entry->value, figures);
}

void sheet_term(struct sheet *sheet, const char *term, const char *meaning)
{
    struct sheet_entry *entry = add(sheet, ENTRY_TERM, ROLE_KEY);
    text_copy(entry->label, sizeof entry->label, term);
    text_copy(entry->value, sizeof entry->value, meaning);
}

void sheet_details(struct sheet *sheet, enum role role, const struct details *details)
{
    for (size_t i = 0; i < details->count; i++) {
        char label[DETAIL_KEY_SIZE];
        char value[DETAIL_TEXT_SIZE];
        sheet_field(sheet, role, detail_label(&details->items[i], label), "%s",
                    units_detail(sheet->is_fahrenheit, &details->items[i], value));
    }
}

void sheet_free(struct sheet *sheet)
{
    free(sheet->entries);
    *sheet = (struct sheet){0};
}

/* Fields run from left to right, and a long one takes several columns. Returns the rows used. */
static int arrange(struct sheet *sheet)
{
    const int columns = MAX((sheet->width + GUTTER) / (FIELD_WIDTH + GUTTER), 1);
    const int pitch = (sheet->width + GUTTER) / columns;
    int rows = 0;
    int free_column = columns;
    for (size_t i = 0; i < sheet->count; i++) {
        struct sheet_entry *entry = &sheet->entries[i];
        int span = entry->kind == ENTRY_TERM ? 1 : columns;
        if (entry->kind == ENTRY_FIELD) {
            const int needed = glyph_text_width(entry->label, sheet->is_ascii) + 2 +
                               glyph_text_width(entry->value, sheet->is_ascii);
            span = MIN((needed + GUTTER + pitch - 1) / pitch, columns);
        }
        if (free_column + span > columns) {
            rows += entry->kind == ENTRY_HEADING && i > 0 ? 2 : 1;
            free_column = 0;
        }
        entry->place = (struct rect){free_column * pitch, rows - 1, span * pitch - GUTTER, 1};
        free_column += span;
    }
    return rows;
}

static void draw_entry(struct pen pen, const struct sheet_entry *entry)
{
    if (entry->kind == ENTRY_TERM) {
        pen_left(&pen, entry->role, TERM_WIDTH, entry->label);
        pen_put(&pen, ROLE_TEXT, entry->value);
        return;
    }
    if (entry->kind == ENTRY_TREND) {
        pen_left(&pen, ROLE_LABEL, TREND_LABEL_WIDTH, entry->label);
        pen_put(&pen, entry->role, entry->sparkline);
        pen_take(&pen, entry->sparkline[0] != '\0' ? 2 : 0);
        pen_put(&pen, entry->sparkline[0] != '\0' ? ROLE_TEXT : ROLE_LABEL, entry->value);
        return;
    }
    if (entry->kind != ENTRY_FIELD) {
        pen_put(&pen, entry->role, entry->label);
        if (entry->kind == ENTRY_HEADING) {
            pen_take(&pen, 1);
            pen_repeat(&pen, ROLE_BORDER, pen_room(&pen), "─");
        }
        return;
    }
    const bool is_plain = entry->role == ROLE_TEXT || entry->role == ROLE_STALE;
    pen_put_last(&pen, entry->role, entry->value);
    pen_left(&pen, is_plain ? ROLE_LABEL : entry->role, pen_room(&pen), entry->label);
}

void sheet_draw(struct sheet *sheet, struct sheet_view *view, struct box *box)
{
    scroll_fit(&view->scroll, arrange(sheet), 1, box->inside.height);
    for (size_t i = 0; i < sheet->count; i++) {
        const struct rect place = sheet->entries[i].place;
        const struct rect column = {box->inside.x + MARGIN + place.x, box->inside.y, place.width,
                                    box->inside.height};
        const struct pen pen = pen_at(box->top.canvas, column, place.y - view->scroll.top);
        if (pen_room(&pen) == 0) {
            continue;
        }
        draw_entry(pen, &sheet->entries[i]);
        if (view->found == i + 1) {
            pen_highlight(pen);
        }
    }
    widget_position(box, &view->scroll);
}

bool sheet_act(struct sheet_view *view, enum action action)
{
    if (!scroll_is_move(action)) {
        return false;
    }
    view->found = 0;
    scroll_pan(&view->scroll, action);
    return true;
}

int sheet_find(const struct sheet *sheet, struct sheet_view *view, const char *query, int nth)
{
    int count = 0;
    view->found = 0;
    for (size_t i = 0; i < sheet->count; i++) {
        const struct sheet_entry *entry = &sheet->entries[i];
        char text[SENTENCE_SIZE];
        text_format(text, sizeof text, "%s %s", entry->label, entry->value);
        if (glyph_text_matches(text, query) && count++ == nth) {
            view->found = i + 1;
            scroll_reveal(&view->scroll, entry->place.y);
        }
    }
    return count;
}
