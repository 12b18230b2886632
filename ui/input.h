/* Sends each key where it belongs: to a question, the prompt, the screen or a command. */
#ifndef UI_INPUT_H
#define UI_INPUT_H

#include "ui/console.h"

/* Draw after each key, since the next one acts on what was drawn. */
void input_key(struct console *console, int32_t key);
void input_click(struct console *console, int x, int y);

#endif
