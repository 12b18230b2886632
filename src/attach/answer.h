/* Turns one request into its reply, with no input or output of its own. */
#ifndef ATTACH_ANSWER_H
#define ATTACH_ANSWER_H

#include "attach/message.h"

/* False if the request is malformed. `reply` is left empty where none is due. `scratch` is a
 * snapshot to reuse, which only MESSAGE_SNAPSHOT needs. */
bool answer(const struct feed *feed, uint16_t type, struct codec *request, struct snapshot *scratch,
            struct codec *reply);

#endif
