/* Times a pass that comes round again, leaving out the time that it loses to failures. */
#ifndef POLL_STOPWATCH_H
#define POLL_STOPWATCH_H

#include <stdint.h>

struct stopwatch {
    int64_t last_pass_ms;
    int64_t this_pass_ms;
    /* Time before this has been counted or left out. */
    int64_t mark_ms;
};

void stopwatch_start(struct stopwatch *stopwatch, int64_t now_ms);
/* Counts the time since the mark. */
void stopwatch_count(struct stopwatch *stopwatch, int64_t until_ms);
/* Leaves it out. */
void stopwatch_skip(struct stopwatch *stopwatch, int64_t until_ms);
void stopwatch_stop(struct stopwatch *stopwatch);
/* The last pass, or this one if it is longer already. */
int64_t stopwatch_pass_ms(const struct stopwatch *stopwatch);

#endif
