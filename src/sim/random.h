/* Repeatable chance. */
#ifndef SIM_RANDOM_H
#define SIM_RANDOM_H

#include <stdint.h>

/* From `low` to `high`, both included. The same `key` always gives the same number, and
 * neighbouring keys unrelated ones, so a counter makes a sequence. */
int32_t sim_random(uint64_t key, int32_t low, int32_t high);

#endif
