/* What a person can have done to alarms and devices, from whichever screen. Those that need a
 * yes or some text only ask for it, and the answer does the rest. */
#ifndef UI_COMMAND_H
#define UI_COMMAND_H

#include "ui/console.h"

void command_ack(struct console *console);
void command_ack_with_note(struct console *console);
void command_ack_all(struct console *console);
void command_shelve(struct console *console);
void command_unshelve(struct console *console);
void command_accept_layout(struct console *console);
void command_store_baselines(struct console *console);
void command_quit(struct console *console);

#endif
