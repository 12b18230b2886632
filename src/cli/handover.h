/* The feed of a console with an engine of its own, which it gives up to a service that starts, to
 * attach to that. A thread of its own sees to it, as the terminal may be stalled. */
#ifndef CLI_HANDOVER_H
#define CLI_HANDOVER_H

#include "cli/instance.h"

/* Takes over the instance, which closing the feed closes. */
struct feed handover_feed(struct instance *instance, struct invocation *invocation);

#endif
