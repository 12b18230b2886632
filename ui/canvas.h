/* The screen as a grid in memory, and the one way that text gets onto it. */
#ifndef UI_CANVAS_H
#define UI_CANVAS_H

#include <stdbool.h>
#include <stddef.h>
#include <wchar.h>

#include "ui/role.h"
#include "util/macros.h"

struct rect {
    int x;
    int y;
    int width;
    int height;
};

/* One column of one row. */
struct spot {
    /* A character, up to two combining marks and a NUL. Empty right of a wide character. */
    wchar_t text[4];
    enum role role;
};

/* Zeroed is empty. */
struct canvas {
    struct spot *spots;
    size_t capacity;
    int width;
    int height;
    bool is_ascii;
    bool is_fahrenheit;
};

/* Writes along one row from `x` up to `end`. Nothing lands outside that or the canvas. */
struct pen {
    struct canvas *canvas;
    int x;
    int y;
    int end;
};

/* Sets the size and blanks everything. */
void canvas_reset(struct canvas *canvas, int width, int height);
void canvas_free(struct canvas *canvas);
const struct spot *canvas_spot(const struct canvas *canvas, int x, int y);
/* Greys what has been drawn in `area`, except borders and the selection. */
void canvas_fade(struct canvas *canvas, struct rect area);

/* For row `row` of `area`; one that writes nothing if the area has no such row. */
struct pen pen_at(struct canvas *canvas, struct rect area, int row);
int pen_room(const struct pen *pen);
int pen_measure(const struct pen *pen, const char *text);
/* Splits off the next, or the last, `width` columns as a pen of their own. */
struct pen pen_take(struct pen *pen, int width);
struct pen pen_take_last(struct pen *pen, int width);

/* Text that does not fit ends in an ellipsis, so that a cut number never passes for a whole one. */
void pen_put(struct pen *pen, enum role role, const char *text);
void pen_format(struct pen *pen, enum role role, const char *format, ...) PRINTF_LIKE(3, 4);
/* The same, but it is the start that gives way. */
void pen_put_tail(struct pen *pen, enum role role, const char *text);
/* Writes at the far end, and moves that end in. */
void pen_put_last(struct pen *pen, enum role role, const char *text);
/* Each takes up exactly `width` columns. */
void pen_left(struct pen *pen, enum role role, int width, const char *text);
void pen_right(struct pen *pen, enum role role, int width, const char *text);
/* `glyph` is one column wide. */
void pen_repeat(struct pen *pen, enum role role, int count, const char *glyph);
/* What is left under the pen. */
struct rect pen_area(const struct pen *pen);
/* Marks what is under the pen as selected. Unacknowledged alarms keep their look. */
void pen_highlight(struct pen pen);

#endif
