/* A role's look, as a theme writes it, and the nearest that a terminal can show. */
#ifndef UI_STYLE_H
#define UI_STYLE_H

#include <stdbool.h>
#include <stdint.h>

#include "util/problem.h"

enum color_kind {
    /* That of plain text. */
    COLOR_UNSET,
    /* The terminal's own foreground or background. */
    COLOR_DEFAULT,
    /* One of the terminal's first eight. */
    COLOR_NAMED,
    COLOR_RGB
};

struct color {
    enum color_kind kind;
    uint32_t value;
};

enum {
    STYLE_BOLD = 1,
    STYLE_DIM = 2,
    STYLE_UNDERLINE = 4,
    STYLE_REVERSE = 8
};

struct style {
    struct color foreground;
    struct color background;
    uint8_t attributes;
};

enum {
    INK_DEFAULT = -1
};

/* A style in one terminal's colour numbers. */
struct ink {
    int16_t foreground;
    int16_t background;
    uint8_t attributes;
};

/* Reads "#ffffff on red bold" into a struct style. Every part is optional. */
bool style_parse(const char *text, void *target, struct problem *problem);
/* For a terminal with `colors` colours, at least 8. `plain` fills in what `style` leaves unset. */
struct ink style_ink(struct style style, struct style plain, int colors);

#endif
