/* The start and end of a lane's pass: what it shows of the device, and when the next is due. */
#ifndef POLL_PASS_H
#define POLL_PASS_H

#include "poll/job.h"

void pass_begin(struct job *job, enum lane_kind kind, int64_t now_ms);
/* `step` is how its last step ended. */
void pass_end(struct job *job, enum lane_kind kind, enum step step, int64_t now_ms);
/* Starts the summary over at `due_ms`, and the sweep after it. */
void pass_read_again(struct job *job, int64_t due_ms);
/* The pause after a failure that follows this many others. */
int64_t pass_backoff_ms(uint32_t failures);

#endif
