/* The overview's panes. Each draws the console's outline into `area`, border included, and notes
 * its items as targets under its level. */
#ifndef UI_PANE_H
#define UI_PANE_H

#include "ui/console.h"

void pane_draw_ups(struct console *console, struct scroll *scroll, struct rect area);
void pane_draw_strings(struct console *console, struct scroll *scroll, struct rect area);
/* Whether there are cells to show; if not, their pane says why. */
bool pane_has_cells(const struct outline *outline);
/* With `may_chart`, rows that the cells do not need go to a chart. */
void pane_draw_cells(struct console *console, struct scroll *scroll, struct rect area,
                     bool may_chart);

#endif
