/* The terminal itself: its modes, its signals and its colours. */
#ifndef UI_TERMINAL_H
#define UI_TERMINAL_H

#include <stdio.h>

#include "ui/canvas.h"
#include "ui/theme.h"

struct terminal;

/* The terminfo entry to use, or NULL after writing why there is none. Sends nothing. */
const char *terminal_find_type(FILE *messages);

/* Takes over the screen; NULL if it cannot. `colorless` is for terminals without colour. */
struct terminal *terminal_open(const char *type, const struct theme *theme,
                               const struct theme *colorless, bool wants_mouse);
void terminal_close(struct terminal *terminal);

void terminal_size(int *width, int *height);
/* Waits for a key, a resize or the time-out. False once it is time to leave. */
bool terminal_wait(struct terminal *terminal, int timeout_ms);
/* True while output is held up, by Ctrl-S or a stalled link: painting would block. */
bool terminal_is_stalled(void);
/* `canvas` has the size that terminal_size gives. */
void terminal_paint(struct terminal *terminal, const struct canvas *canvas);
void terminal_ring(void);

#endif
