/* A page of headings, notes and labelled values that flows into columns, scrolls and is searched.
 * A screen writes it afresh for each drawing. */
#ifndef UI_SHEET_H
#define UI_SHEET_H

#include "ui/widget.h"

/* Zeroed is empty. */
struct sheet {
    struct sheet_entry *entries;
    size_t count;
    size_t capacity;
    int width;
    bool is_ascii;
    bool is_fahrenheit;
};

/* What a screen keeps of its sheet from one drawing to the next. Zeroed is at the top. */
struct sheet_view {
    struct scroll scroll;
    /* The entry that was found, plus 1. */
    size_t found;
};

/* Empties the sheet, which will be drawn into `box`. */
void sheet_begin(struct sheet *sheet, const struct box *box);
void sheet_heading(struct sheet *sheet, const char *format, ...) PRINTF_LIKE(2, 3);
/* Running text, wrapped. */
void sheet_note(struct sheet *sheet, enum role role, const char *format, ...) PRINTF_LIKE(3, 4);
/* `role` is the value's. The label shares it, unless the value is plain or stale. */
void sheet_field(struct sheet *sheet, enum role role, const char *label, const char *format, ...)
    PRINTF_LIKE(4, 5);
/* The columns that a sparkline can have. */
int sheet_trend_width(const struct sheet *sheet);
void sheet_trend(struct sheet *sheet, const char *label, const char *sparkline,
                 const char *figures);
/* A key or a mark, and what it means. */
void sheet_term(struct sheet *sheet, const char *term, const char *meaning);
void sheet_details(struct sheet *sheet, enum role role, const struct details *details);
void sheet_draw(struct sheet *sheet, struct sheet_view *view, struct box *box);
void sheet_free(struct sheet *sheet);

/* False if `action` is not one that scrolls. */
bool sheet_act(struct sheet_view *view, enum action action);
/* As a screen's `find`, in the sheet as it was last drawn. */
int sheet_find(const struct sheet *sheet, struct sheet_view *view, const char *query, int nth);

#endif
