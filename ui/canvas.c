#include "ui/canvas.h"

#include <stdlib.h>

#include "util/glyph.h"
#include "util/mem.h"
#include "util/text.h"

enum {
    FORMATTED_SIZE = 1024
};

static struct spot *spot_at(const struct canvas *canvas, int x, int y)
{
    return &canvas->spots[(size_t)y * (size_t)canvas->width + (size_t)x];
}

static void fill(struct spot *spots, size_t count, struct spot with)
{
    for (size_t i = 0; i < count; i++) {
        spots[i] = with;
    }
}

void canvas_reset(struct canvas *canvas, int width, int height)
{
    const size_t count = (size_t)width * (size_t)height;
    canvas->spots = mem_reserve(canvas->spots, &canvas->capacity, count, sizeof *canvas->spots);
    canvas->width = width;
    canvas->height = height;
    fill(canvas->spots, count, (struct spot){L" ", ROLE_TEXT});
}

void canvas_free(struct canvas *canvas)
{
    free(canvas->spots);
    *canvas = (struct canvas){0};
}

const struct spot *canvas_spot(const struct canvas *canvas, int x, int y)
{
    return spot_at(canvas, x, y);
}

void canvas_fade(struct canvas *canvas, struct rect area)
{
    for (int row = 0; row < area.height; row++) {
        for (struct pen pen = pen_at(canvas, area, row); pen.x < pen.end; pen.x++) {
            struct spot *spot = spot_at(canvas, pen.x, pen.y);
            if (spot->role != ROLE_BORDER && spot->role != ROLE_SELECTED &&
                spot->role != ROLE_CURSOR) {
                spot->role = ROLE_STALE;
            }
        }
    }
}

struct pen pen_at(struct canvas *canvas, struct rect area, int row)
{
    const int y = area.y + row;
    if (row < 0 || row >= area.height || y < 0 || y >= canvas->height) {
        return (struct pen){.canvas = canvas};
    }
    return (struct pen){canvas, MAX(area.x, 0), y, MIN(area.x + area.width, canvas->width)};
}

int pen_room(const struct pen *pen)
{
    return MAX(pen->end - pen->x, 0);
}

int pen_measure(const struct pen *pen, const char *text)
{
    return glyph_text_width(text, pen->canvas->is_ascii);
}

struct pen pen_take(struct pen *pen, int width)
{
    struct pen part = *pen;
    pen->x += CLAMP(width, 0, pen_room(pen));
    part.end = pen->x;
    return part;
}

struct pen pen_take_last(struct pen *pen, int width)
{
    struct pen part = *pen;
    pen->end -= CLAMP(width, 0, pen_room(pen));
    part.x = pen->end;
    return part;
}

static void combine(struct spot *spot, wchar_t mark)
{
    const size_t length = wcslen(spot->text);
    if (length + 1 < COUNT_OF(spot->text)) {
        spot->text[length] = mark;
    }
}

/* Moves the pen over `width` columns that are about to be written, and returns the first. */
static struct spot *claim(struct pen *pen, int width)
{
    struct spot *spot = spot_at(pen->canvas, pen->x, pen->y);
    /* Half of a wide character cannot be shown. */
    if (spot->text[0] == L'\0') {
        spot[-1] = (struct spot){L" ", spot[-1].role};
    }
    pen->x += width;
    if (pen->x < pen->canvas->width && spot[width].text[0] == L'\0') {
        spot[width].text[0] = L' ';
    }
    return spot;
}

static struct spot *place(struct pen *pen, enum role role, struct glyph glyph)
{
    struct spot *spot = claim(pen, glyph.width);
    spot[0] = (struct spot){{glyph.code}, role};
    for (int i = 1; i < glyph.width; i++) {
        spot[i] = (struct spot){L"", role};
    }
    return spot;
}

static void put_until(struct pen *pen, enum role role, const char *text, int end)
{
    struct glyph_reader reader = {.text = text, .is_ascii = pen->canvas->is_ascii};
    struct spot *last = NULL;
    for (struct glyph glyph; glyph_next(&reader, &glyph) && pen->x + glyph.width <= end;) {
        if (glyph.width > 0) {
            last = place(pen, role, glyph);
        } else if (last != NULL) {
            combine(last, glyph.code);
        }
    }
}

void pen_put(struct pen *pen, enum role role, const char *text)
{
    if (pen_measure(pen, text) <= pen_room(pen)) {
        put_until(pen, role, text, pen->end);
        return;
    }
    put_until(pen, role, text, pen->end - 1);
    put_until(pen, role, "…", pen->end);
    put_until(pen, role, " ", pen->end);
}

void pen_format(struct pen *pen, enum role role, const char *format, ...)
{
    char text[FORMATTED_SIZE];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    pen_put(pen, role, text);
}

void pen_put_tail(struct pen *pen, enum role role, const char *text)
{
    int excess = pen_measure(pen, text) - pen_room(pen);
    if (excess > 0) {
        put_until(pen, role, "…", pen->end);
        struct glyph_reader reader = {.text = text, .is_ascii = pen->canvas->is_ascii};
        for (struct glyph glyph; excess >= 0 && glyph_next(&reader, &glyph);) {
            excess -= glyph.width;
        }
        text = reader.text;
    }
    pen_put(pen, role, text);
}

void pen_put_last(struct pen *pen, enum role role, const char *text)
{
    struct pen part = pen_take_last(pen, pen_measure(pen, text));
    pen_put(&part, role, text);
}

void pen_left(struct pen *pen, enum role role, int width, const char *text)
{
    struct pen part = pen_take(pen, width);
    pen_put(&part, role, text);
    pen_repeat(&part, role, pen_room(&part), " ");
}

void pen_right(struct pen *pen, enum role role, int width, const char *text)
{
    struct pen part = pen_take(pen, width);
    pen_put_last(&part, role, text);
    pen_repeat(&part, role, pen_room(&part), " ");
}

void pen_repeat(struct pen *pen, enum role role, int count, const char *glyph)
{
    struct glyph_reader reader = {.text = glyph, .is_ascii = pen->canvas->is_ascii};
    struct glyph first;
    count = MIN(count, pen_room(pen));
    if (count > 0 && glyph_next(&reader, &first)) {
        fill(claim(pen, count), (size_t)count, (struct spot){{first.code}, role});
    }
}

struct rect pen_area(const struct pen *pen)
{
    return (struct rect){pen->x, pen->y, pen_room(pen), 1};
}

void pen_highlight(struct pen pen)
{
    for (; pen.x < pen.end; pen.x++) {
        struct spot *spot = spot_at(pen.canvas, pen.x, pen.y);
        if (spot->role != ROLE_WARNING_UNACKED && spot->role != ROLE_CRITICAL_UNACKED) {
            spot->role = ROLE_SELECTED;
        }
    }
}
