/* A console on a snapshot that the test controls, with its screen as text. */
#ifndef SUPPORT_SCREEN_H
#define SUPPORT_SCREEN_H

#include "ui/console.h"

enum {
    SCREEN_TEXT_SIZE = 32768
};

struct desk {
    /* The engine's side, made as in support/plant.h. */
    struct snapshot *plant;
    struct feed feed;
    struct place focus;
    /* The device whose layout was accepted, or -1. */
    int accepted;
    struct console *console;
    int width;
    int height;
    char text[SCREEN_TEXT_SIZE];
};

/* A group's set-up. */
int screen_use_utf8(void **state);
/* Rows end in a newline, without trailing blanks. Returns `out`. */
char *screen_text(const struct canvas *canvas, char out[SCREEN_TEXT_SIZE]);

/* The state is a struct desk of 80x24. */
int desk_setup(void **state);
int desk_teardown(void **state);
#define DESK_TEST(name) cmocka_unit_test_setup_teardown(name, desk_setup, desk_teardown)

/* Takes a new snapshot, and returns the screen. */
const char *desk_look(struct desk *desk);
/* Presses each key with no new snapshot in between, then looks. Enter is \n and Esc is \b. */
const char *desk_press(struct desk *desk, const char *keys);

#endif
