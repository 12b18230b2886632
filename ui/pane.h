/* The overview's three panes. Each draws the console's outline into `area`, border included. */
#ifndef UI_PANE_H
#define UI_PANE_H

#include "ui/console.h"

void pane_draw_ups(struct console *console, struct scroll *scroll, struct rect area);
void pane_draw_strings(struct console *console, struct scroll *scroll, struct rect area);
void pane_draw_cells(struct console *console, struct scroll *scroll, struct rect area);

#endif
