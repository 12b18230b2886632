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
    PRESS_TAB,
    PRESS_BACK_TAB,
    PRESS_F1,
    PRESS_F10
};

/* Both need an open terminal. */
void keyboard_prepare(void);
/* A key that has arrived, or PRESS_NONE. */
int32_t keyboard_read(void);

#endif
