#include "poll/stopwatch.h"

#include "util/macros.h"

void stopwatch_start(struct stopwatch *stopwatch, int64_t now_ms)
{
    /* A pass that was cut short still shows how long one takes at least. */
    *stopwatch =
        (struct stopwatch){.last_pass_ms = stopwatch_pass_ms(stopwatch), .mark_ms = now_ms};
}

void stopwatch_count(struct stopwatch *stopwatch, int64_t until_ms)
{
    stopwatch->this_pass_ms += MAX(until_ms - stopwatch->mark_ms, 0);
    stopwatch_skip(stopwatch, until_ms);
}

void stopwatch_skip(struct stopwatch *stopwatch, int64_t until_ms)
{
    stopwatch->mark_ms = MAX(stopwatch->mark_ms, until_ms);
}

void stopwatch_stop(struct stopwatch *stopwatch)
{
    stopwatch->last_pass_ms = stopwatch->this_pass_ms;
}

int64_t stopwatch_pass_ms(const struct stopwatch *stopwatch)
{
    return MAX(stopwatch->last_pass_ms, stopwatch->this_pass_ms);
}
