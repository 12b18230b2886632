/* Going to alarms. */
#ifndef UI_TOUR_H
#define UI_TOUR_H

#include "ui/console.h"

/* To the most urgent waiting alarm, and then to the next. A fold is one stop. */
void tour_next(struct console *console);
/* Shows the place in the overview, or the alarm list if that place is gone. */
void tour_visit(struct console *console, const struct fold *fold);
/* Ends the tour if the selection has been moved off its alarm. */
void tour_check(struct console *console);
/* Selects a string or a cell, lifting a filter that hides it. False, saying so, if it is gone. */
bool tour_select(struct console *console, struct place place);

#endif
