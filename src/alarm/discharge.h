/* When a string's discharge begins and ends, for the journal. */
#ifndef ALARM_DISCHARGE_H
#define ALARM_DISCHARGE_H

#include "alarm/event.h"

/* Takes in the string's latest reading. True if that begins or ends one, as `type` then says. */
bool discharge_follow(struct string *string, int64_t now_ms, int64_t wall_ms,
                      enum event_type *type);
/* Adds the words and the voltage to such an event. */
void discharge_describe(const struct string *string, struct event *event);

#endif
