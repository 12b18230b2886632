/* The site behind --demo: simulated devices of every family, and a sites.ini that names them. */
#ifndef SIM_DEMO_H
#define SIM_DEMO_H

#include <stdint.h>

#include "util/problem.h"

struct demo;

/* Starts the simulators and writes a sites.ini, with its state_dir, into a new temporary folder.
 * `listen` is the site's `listen`, or NULL for 127.0.0.1:1502. NULL on failure. */
struct demo *demo_start(const char *listen, struct problem *problem);
const char *demo_config_path(const struct demo *demo);
/* Holds the story at one moment, counted from its start, instead of following the clock. */
void demo_set_clock(struct demo *demo, int64_t story_ms);
/* Also removes the folder and whatever is in it. */
void demo_stop(struct demo *demo);

#endif
