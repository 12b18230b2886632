/* Sends each key where it belongs: to a question, the find prompt, the screen or a command. */
#ifndef UI_INPUT_H
#define UI_INPUT_H

#include "ui/console.h"

/* Draw after each key, since the next one acts on what was drawn. */
void input_key(struct console *console, int32_t key);

#endif
