/* A key is a Unicode character or one of these, which lie beyond Unicode. */
#ifndef UI_KEYBOARD_H
#define UI_KEYBOARD_H

#include <stdint.h>

enum {
    PRESS_NONE = 0,
    PRESS_UP = 0x110000,
    PRESS_DOWN,
    PRESS_LEFT,
    PRESS_RIGHT,
    PRESS_PAGE_UP,
    PRESS_PAGE_DOWN,
    PRESS_HOME,
    PRESS_END,
    PRESS_ENTER,
    PRESS_ESCAPE,
    PRESS_BACKSPACE,
    PRESS_DELETE,
    /* Ctrl-U. */
    PRESS_ERASE_LINE,
    PRESS_TAB,
    PRESS_BACK_TAB,
    PRESS_F1,
    PRESS_F10,
    /* The left button. The wheel comes as Up and Down. */
    PRESS_CLICK
};

struct press {
    int32_t key;
    /* Of a click. */
    int x;
    int y;
};

/* Both need an open terminal. */
void keyboard_prepare(void);
/* A key that has arrived, or PRESS_NONE. */
struct press keyboard_read(void);

#endif
