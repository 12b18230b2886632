/* What a person can have done to alarms and devices, from whichever screen. */
#ifndef UI_COMMAND_H
#define UI_COMMAND_H

#include "ui/console.h"

void command_ack_selected(struct console *console);
/* These two only ask; the question's `confirm` does the rest. */
void command_ack_all(struct console *console);
void command_accept_layout(struct console *console);

void command_next_alarm(struct console *console);
/* Shows the alarm's place in the overview, or the alarm list if that place is gone. */
void command_go_to_alarm(struct console *console, const struct alarm *alarm);

#endif
