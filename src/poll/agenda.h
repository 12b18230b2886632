/* What a job has left to do, and how urgently. Nothing here changes it. */
#ifndef POLL_AGENDA_H
#define POLL_AGENDA_H

#include "poll/job.h"

/* How much of the link's time a step may claim; see poller.c. */
enum priority {
    PRIORITY_URGENT,
    PRIORITY_FOCUS,
    PRIORITY_SWEEP,
    PRIORITY_SPARE,
    PRIORITIES
};

/* The last pass that should have been answered was not. */
bool job_is_down(const struct job *job);
/* The search is over, and each string has been asked for its values. */
bool job_has_met_all(const struct job *job);
/* From the start of one pass to the start of the next, where the link can keep up. */
int64_t job_period_ms(const struct job *job);
/* The next string whose cells the lane should read, or 0. */
uint16_t job_next_string(const struct job *job, enum lane_kind kind, uint16_t after);

/* False if the lane has nothing to do, at any time, until another lane's step changes that. */
bool job_lane_is_open(const struct job *job, enum lane_kind kind);
enum priority job_priority(const struct job *job, enum lane_kind kind);
/* Everything has been read once, or has failed. */
bool job_is_complete(const struct job *job);

#endif
