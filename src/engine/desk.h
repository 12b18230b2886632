/* Answers feeds in the engine's own process. */
#ifndef ENGINE_DESK_H
#define ENGINE_DESK_H

#include "engine/crew.h"
#include "history/historian.h"
#include "live/feed.h"
#include "store/recorder.h"

struct desk {
    struct live *live;
    struct crew *crew;
    /* NULL where nothing is written. */
    struct recorder *recorder;
    char *folder;
    /* NULL where no history is recorded. */
    struct historian *historian;
};

struct feed_source desk_source(struct desk *desk);

#endif
