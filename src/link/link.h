/* One serial bus or TCP endpoint, shared by the devices on it and used by one thread. It owns
 * opening, back-off, gaps and resynchronising: a reply that it returns answers the request. */
#ifndef LINK_LINK_H
#define LINK_LINK_H

#include "link/request.h"
#include "link/spec.h"
#include "link/trace.h"

struct link;

/* Opens nothing yet. Every wait ends once the latch `stop` is set. `trace` may be NULL. */
struct link *link_new(const struct link_spec *spec, int stop, struct trace *trace);
void link_free(struct link *link);

void link_read(struct link *link, const struct target *target, uint16_t address, uint16_t count,
               struct reply *reply);
/* Never opens the link or follows a failure: the caller has just read who is at the other end,
 * and that must still hold. */
void link_write(struct link *link, const struct target *target, uint16_t address, uint16_t value,
                struct reply *reply);

/* How many unwanted registers take as long to read as one more request would. */
uint16_t link_request_cost_words(const struct link *link, const struct target *target);

#endif
