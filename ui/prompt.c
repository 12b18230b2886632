#include "ui/prompt.h"

#include <limits.h>
#include <string.h>
#include <wctype.h>

#include "ui/keyboard.h"
#include "util/text.h"

void prompt_fill(struct prompt *prompt, const char *text)
{
    prompt->cursor = strlen(text_copy(prompt->text, prompt->size, text));
}

/* Where the character before the cursor begins, and where the one under it ends. */
static size_t before(const struct prompt *prompt)
{
    size_t at = prompt->cursor;
    while (at > 0 && text_is_continuation(prompt->text[--at])) {
    }
    return at;
}

static size_t after(const struct prompt *prompt)
{
    size_t at = prompt->cursor;
    while (prompt->text[at] != '\0' && text_is_continuation(prompt->text[++at])) {
    }
    return at;
}

static void replace(struct prompt *prompt, size_t from, size_t to, const char *with)
{
    char text[sizeof prompt->text + MB_LEN_MAX];
    text_format(text, sizeof text, "%.*s%s%s", (int)from, prompt->text, with, prompt->text + to);
    if (strlen(text) >= prompt->size) {
        text_copy(prompt->complaint, sizeof prompt->complaint, "no more fits");
        return;
    }
    text_copy(prompt->text, prompt->size, text);
    prompt->cursor = from + strlen(with);
}

void prompt_edit(struct prompt *prompt, int32_t key)
{
    char typed[MB_LEN_MAX];
    prompt->complaint[0] = '\0';
    switch (key) {
    case PRESS_LEFT:
    case PRESS_RIGHT:
        prompt->cursor = key == PRESS_LEFT ? before(prompt) : after(prompt);
        break;
    case PRESS_HOME:
    case PRESS_END:
        prompt->cursor = key == PRESS_HOME ? 0 : strlen(prompt->text);
        break;
    case PRESS_BACKSPACE:
    case PRESS_ERASE_LINE:
        replace(prompt, key == PRESS_BACKSPACE ? before(prompt) : 0, prompt->cursor, "");
        break;
    case PRESS_DELETE:
        replace(prompt, prompt->cursor, after(prompt), "");
        break;
    default:
        if (key < PRESS_UP && iswprint((wint_t)key)) {
            replace(prompt, prompt->cursor, prompt->cursor,
                    text_format(typed, sizeof typed, "%lc", (wint_t)key));
        }
    }
}

void prompt_draw(const struct prompt *prompt, struct pen pen)
{
    pen_format(&pen, ROLE_KEY, " %s: ", prompt->label);
    pen_take_last(&pen, 1);
    if (pen_measure(&pen, prompt->text) + 2 + pen_measure(&pen, prompt->hint) <= pen_room(&pen)) {
        pen_put_last(&pen, ROLE_LABEL, prompt->hint);
    }
    const size_t end = after(prompt);
    char head[sizeof prompt->text];
    char under[MB_LEN_MAX] = " ";
    text_format(head, sizeof head, "%.*s", (int)prompt->cursor, prompt->text);
    if (end > prompt->cursor) {
        text_format(under, sizeof under, "%.*s", (int)(end - prompt->cursor),
                    prompt->text + prompt->cursor);
    }
    struct pen start =
        pen_take(&pen, MIN(pen_measure(&pen, head), pen_room(&pen) - pen_measure(&pen, under)));
    pen_put_tail(&start, ROLE_TEXT, head);
    pen_put(&pen, ROLE_CURSOR, under);
    pen_put(&pen, ROLE_TEXT, prompt->text + end);
}
