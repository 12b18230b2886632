/* The one line editor: for finding, filters, notes and reasons. */
#ifndef UI_PROMPT_H
#define UI_PROMPT_H

#include "alarm/order.h"
#include "ui/canvas.h"

enum {
    PROMPT_LABEL_SIZE = 64
};

struct console;

struct prompt {
    /* NULL while nothing is asked. Enter clears it and then calls it, and it may set it again. */
    void (*accept)(struct console *console, const char *text);
    char label[PROMPT_LABEL_SIZE];
    /* Beside the text, while there is room. */
    const char *hint;
    /* The most that `accept` can take, with the NUL; up to NOTE_SIZE. */
    size_t size;

    char text[NOTE_SIZE];
    size_t cursor;
    /* Why the last answer would not do; may be empty. */
    char complaint[PROBLEM_TEXT_SIZE];
};

/* Puts in text to start from, with the cursor after it. */
void prompt_fill(struct prompt *prompt, const char *text);
/* Any key but Enter and Esc. */
void prompt_edit(struct prompt *prompt, int32_t key);
void prompt_draw(const struct prompt *prompt, struct pen pen);

#endif
