#include "ui/keyboard.h"

#include <curses.h>

#include "util/macros.h"

enum {
    CONTROL_L = 12,
    CONTROL_U = 21,
    ESCAPE = 27,
    DELETE = 127,
    /* A slow link may deliver a sequence in pieces. */
    SEQUENCE_WAIT_MS = 100,
    MOST_SEQUENCE_BYTES = 32,
    /* xterm's numbers for the buttons. */
    LEFT_BUTTON = 0,
    WHEEL_UP = 64,
    WHEEL_DOWN = 65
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
    {KEY_DC, PRESS_DELETE, {"\033[3~"}},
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
    /* PuTTY's keypad sends these for its digits. */
    for (char digit = 0; digit <= 9; digit++) {
        define_key((char[]){ESCAPE, 'O', (char)('p' + digit), '\0'}, 0);
    }
    /* Mouse reports are read here: curses can block on one, and knows only the form in TERM. */
    keyok(KEY_MOUSE, FALSE);
}

/* Reading from the screen itself would repaint it, which blocks on a stalled terminal. */
static int read_code(wint_t *code)
{
    untouchwin(stdscr);
    return get_wch(code);
}

/* `x` and `y` count from 1. */
static struct press mouse_press(int button, int x, int y)
{
    const int32_t key = button == LEFT_BUTTON  ? PRESS_CLICK
                        : button == WHEEL_UP   ? PRESS_UP
                        : button == WHEEL_DOWN ? PRESS_DOWN
                                               : PRESS_NONE;
    return (struct press){key, x - 1, y - 1};
}

/* What follows ESC [ or ESC O. An unknown sequence is read to its end and dropped: its last letter
 * must not act as a key, since it may be `a` or `q`. */
static struct press read_sequence(wint_t opener)
{
    int numbers[3] = {0};
    size_t at = 0;
    const int first = getch();
    int byte = first;
    for (int i = 0; i < MOST_SEQUENCE_BYTES && byte != ERR && (byte < '@' || byte == '['); i++) {
        at += byte == ';' ? 1 : 0;
        if (byte >= '0' && byte <= '9' && at < COUNT_OF(numbers)) {
            numbers[at] = MIN(numbers[at] * 10 + byte - '0', UINT16_MAX);
        }
        byte = getch();
    }
    if (opener == 'O') {
        return (struct press){.key = first >= 'p' && first <= 'y' ? '0' + first - 'p' : PRESS_NONE};
    }
    /* Older terminals report the mouse in three bytes. */
    for (at = 0; first == 'M' && at < COUNT_OF(numbers); at++) {
        numbers[at] = getch() - ' ';
    }
    return byte == 'M' && (first == '<' || first == 'M')
               ? mouse_press(numbers[0], numbers[1], numbers[2])
               : (struct press){0};
}

static struct press read_after_escape(void)
{
    struct press press = {.key = PRESS_ESCAPE};
    wint_t code = 0;
    const int kind = read_code(&code);
    if (kind == KEY_CODE_YES) {
        ungetch((int)code);
    } else if (kind == OK && code != '[' && code != 'O') {
        unget_wch((wchar_t)code);
    } else if (kind == OK) {
        timeout(SEQUENCE_WAIT_MS);
        press = read_sequence(code);
        nodelay(stdscr, TRUE);
    }
    return press;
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
    case CONTROL_U:
        return PRESS_ERASE_LINE;
    case CONTROL_L:
        clearok(curscr, TRUE);
        return PRESS_NONE;
    default:
        return code < ' ' ? PRESS_NONE : (int32_t)code;
    }
}

struct press keyboard_read(void)
{
    struct press press = {0};
    wint_t code = 0;
    for (int kind; press.key == PRESS_NONE && (kind = read_code(&code)) != ERR;) {
        if (kind == OK && code == ESCAPE) {
            press = read_after_escape();
        } else {
            press.key = kind == KEY_CODE_YES ? special_key(code) : plain_key(code);
        }
    }
    return press;
}
