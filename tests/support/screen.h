/* A console on a snapshot that the test controls, with its screen as text. */
#ifndef SUPPORT_SCREEN_H
#define SUPPORT_SCREEN_H

#include "ui/console.h"

enum {
    SCREEN_TEXT_SIZE = 32768
};

struct test_desk {
    /* The engine's side, made as in support/plant.h. */
    struct snapshot *plant;
    struct feed feed;
    struct place focus;
    /* The device whose layout was accepted, or -1. */
    int accepted;
    /* While it is set, orders, inquiries and the journal are refused with it. */
    struct problem refusal;
    /* The last order that was carried out, without its serials. */
    struct order order;
    /* The journal holds "event 1" up to this, and how often it has been asked for. */
    int64_t event_count;
    int query_count;
    /* Answers inquiries, if it is set; the last of them, and how many there have been. */
    void (*past)(const struct inquiry *inquiry, struct rows *rows);
    struct inquiry inquiry;
    int inquiry_count;
    struct console *console;
    int width;
    int height;
    char text[SCREEN_TEXT_SIZE];
};

/* A group's set-up. */
int screen_use_utf8(void **state);
/* Rows end in a newline, without trailing blanks. Returns `out`. */
char *screen_text(const struct canvas *canvas, char out[SCREEN_TEXT_SIZE]);

/* The state is a struct test_desk of 80x24. */
int desk_setup(void **state);
int desk_teardown(void **state);
#define DESK_TEST(name) cmocka_unit_test_setup_teardown(name, desk_setup, desk_teardown)

/* Takes a new snapshot, and returns the screen. */
const char *desk_look(struct test_desk *desk);
/* Presses each key with no new snapshot in between, then looks. Enter is \n and Esc is \b. */
const char *desk_press(struct test_desk *desk, const char *keys);
/* The same for one key from ui/keyboard.h. */
const char *desk_key(struct test_desk *desk, int32_t key);
/* Where `text` first stands on the screen: it fails the test if it does not. */
struct rect desk_find(const struct test_desk *desk, const char *text);
enum role desk_role(const struct test_desk *desk, const char *text);
/* Clicks there, a second after whatever came before, and looks. */
const char *desk_click(struct test_desk *desk, const char *text);

#define assert_lacks(text, part) assert_null(strstr(text, part))

#endif
