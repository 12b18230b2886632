/* Publishes how polling a device goes: its problem, its pace, and its counters. */
#ifndef POLL_DIAGNOSIS_H
#define POLL_DIAGNOSIS_H

#include "poll/job.h"

/* After each step. */
void diagnosis_publish(struct job *job);

#endif
