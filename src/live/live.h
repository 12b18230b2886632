/* The one copy of the site model and its alarms that all threads share. The lock is held for
 * copying only, never across input or output. Pollers write through live/publish.h. */
#ifndef LIVE_LIVE_H
#define LIVE_LIVE_H

#include "alarm/event.h"
#include "live/snapshot.h"

struct live;

/* An event, with what those who store it need. */
struct news {
    struct event event;
    /* The alarm as the event left it; its serial is 0 for other events. */
    struct alarm alarm;
    /* An order's events are stored before the order takes effect. */
    bool is_stored;
};

/* Takes over the model's memory and leaves it empty. */
struct live *live_new(struct model *model);
void live_free(struct live *live);

/* `listener` is called under the lock, so it must be quick. Set it before other threads start. */
void live_listen(struct live *live, void (*listener)(void *context, const struct news *news),
                 void *context);
/* These three need the lock held. `follower`, which may be NULL, sees each new reading of a string.
 */
void live_follow_strings(struct live *live,
                         void (*follower)(void *context, const struct snapshot *state,
                                          uint16_t position, const struct string *string),
                         void *context);
void live_tell_of_string(struct live *live, uint16_t position, const struct string *string);
void live_tell(struct live *live, const struct event *event);
/* Journals something about the engine itself. Takes the lock. */
void live_notice(struct live *live, const char *text, const char *note);

/* Locks, and returns the state with its clocks set to now. */
struct snapshot *live_lock(struct live *live);
void live_unlock(struct live *live);

void live_snapshot(struct live *live, struct snapshot *snapshot);
void live_set_serving(struct live *live, uint16_t site, const struct serving *serving);

#endif
