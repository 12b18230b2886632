/* Draws the whole console: the top screen, and the header, key bar and dialog around it. */
#ifndef UI_CHROME_H
#define UI_CHROME_H

#include "ui/console.h"

enum {
    LEAST_WIDTH = 60,
    LEAST_HEIGHT = 18
};

/* Into the console's canvas. */
void chrome_draw(struct console *console, int width, int height);
/* The same before painting: it also asks the engine for what the screen needs of the past. */
void chrome_draw_whole(struct console *console, int width, int height);
/* False if it is too small for anything but a note that says so. */
bool chrome_fits(const struct canvas *canvas);

#endif
