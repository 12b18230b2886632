/* A made-up year before the demo's story, so that charts and reports have something to show. */
#ifndef SIM_PAST_H
#define SIM_PAST_H

#include "sim/story.h"
#include "util/problem.h"

/* Creates the state folder, with history, two discharges and baselines for these devices. */
bool past_invent(const char *folder, const char *const ids[STORY_ROLES], struct problem *problem);

#endif
