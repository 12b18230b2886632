/* The top of every screen: are we on battery, is anything wrong, and is SCADA being served. */
#ifndef UI_HEADER_H
#define UI_HEADER_H

#include "ui/console.h"

/* Returns the rows that it took. */
int header_draw(struct console *console, struct rect area);
void header_draw_alarms(struct pen *pen, const struct console *console);
void header_draw_discharge(struct pen *pen, const struct console *console);

#endif
