/* Which place and which period a command is about. Each returns false after saying what is wrong.
 */
#ifndef CLI_SCOPE_H
#define CLI_SCOPE_H

#include "cli/command.h"
#include "live/past.h"

/* Sets `device`, `ups`, `string` and `cell` from the PLACE operand, if there is one. */
bool scope_read_place(struct invocation *invocation, struct inquiry *scope);
/* Sets `from_ms` and `to_ms`. Without --from, the period is `usual_ms` long. */
bool scope_read_period(const struct arguments *arguments, int64_t usual_ms, struct inquiry *scope);
/* Says on stderr, with --demo, that what follows is not real. */
void scope_mark_demo(const struct arguments *arguments);

#endif
