/* Puts a session's counters into the words of the diagnostics screen and the JSON. */
#ifndef POLL_DIAGNOSIS_H
#define POLL_DIAGNOSIS_H

#include "drivers/session.h"

/* Fills in the details and the last problem. */
void diagnose(const struct session *session, int64_t sweep_ms, struct contact *contact);

#endif
