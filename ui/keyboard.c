#include "ui/keyboard.h"

#include <curses.h>

#include "util/macros.h"

enum {
    CONTROL_L = 12,
    ESCAPE = 27,
    DELETE = 127
};

static const struct {
    int code;
    int32_t key;
    /* What PuTTY and others send, whatever TERM claims. */
    const char *sequences[3];
} special_keys[] = {
    {KEY_UP, PRESS_UP, {"\033[A", "\033OA"}},
    {KEY_DOWN, PRESS_DOWN, {"\033[B", "\033OB"}},
    {KEY_RIGHT, PRESS_RIGHT, {"\033[C", "\033OC"}},
    {KEY_LEFT, PRESS_LEFT, {"\033[D", "\033OD"}},
    {KEY_PPAGE, PRESS_PAGE_UP, {"\033[5~"}},
    {KEY_NPAGE, PRESS_PAGE_DOWN, {"\033[6~"}},
    {KEY_HOME, PRESS_HOME, {"\033[1~", "\033[H", "\033OH"}},
    {KEY_END, PRESS_END, {"\033[4~", "\033[F", "\033OF"}},
    {KEY_ENTER, PRESS_ENTER, {"\033OM"}},
    {KEY_BACKSPACE, PRESS_BACKSPACE, {NULL}},
    {KEY_BTAB, PRESS_BACK_TAB, {"\033[Z"}},
    {KEY_F(1), PRESS_F1, {"\033[11~", "\033OP"}},
    {KEY_F(10), PRESS_F10, {"\033[21~"}},
};

void keyboard_prepare(void)
{
    for (size_t i = 0; i < COUNT_OF(special_keys); i++) {
        for (size_t j = 0; j < COUNT_OF(special_keys[i].sequences); j++) {
            const char *sequence = special_keys[i].sequences[j];
            if (sequence != NULL && key_defined(sequence) == 0) {
                define_key(sequence, special_keys[i].code);
            }
        }
    }
}

/* Reading from the screen itself would repaint it, which blocks on a stalled terminal. */
static int read_code(wint_t *code)
{
    untouchwin(stdscr);
    return get_wch(code);
}

/* The last letter of an unknown key's sequence must not act as a key: it may be `a` or `q`. */
static bool skip_sequence(void)
{
    wint_t code = 0;
    const int kind = read_code(&code);
    if (kind == KEY_CODE_YES) {
        ungetch((int)code);
    } else if (kind == OK && code != '[' && code != 'O') {
        unget_wch((wchar_t)code);
    } else if (kind == OK) {
        while (read_code(&code) == OK && (code < '@' || code == '[')) {
        }
        return true;
    }
    return false;
}

static int32_t special_key(wint_t code)
{
    for (size_t i = 0; i < COUNT_OF(special_keys); i++) {
        if ((int)code == special_keys[i].code) {
            return special_keys[i].key;
        }
    }
    return PRESS_NONE;
}

static int32_t plain_key(wint_t code)
{
    switch (code) {
    case '\r':
    case '\n':
        return PRESS_ENTER;
    case '\t':
        return PRESS_TAB;
    case '\b':
    case DELETE:
        return PRESS_BACKSPACE;
    case ESCAPE:
        return skip_sequence() ? PRESS_NONE : PRESS_ESCAPE;
    case CONTROL_L:
        clearok(curscr, TRUE);
        return PRESS_NONE;
    default:
        return code < ' ' ? PRESS_NONE : (int32_t)code;
    }
}

int32_t keyboard_read(void)
{
    wint_t code = 0;
    for (int kind = read_code(&code); kind != ERR; kind = read_code(&code)) {
        const int32_t key = kind == KEY_CODE_YES ? special_key(code) : plain_key(code);
        if (key != PRESS_NONE) {
            return key;
        }
    }
    return PRESS_NONE;
}
