/* The demo's batteries, and what happens to them. docs/demo.md has the timeline. */
#ifndef SIM_STORY_H
#define SIM_STORY_H

#include "sim/device.h"

enum story_role {
    STORY_HALL,
    STORY_TELECOM,
    STORY_BESS,
    STORY_SWITCHGEAR,
    STORY_LIGHTING,
    STORY_ROLES
};

/* The device for a role, as at second 0. */
struct sim_device *story_cast(enum story_role role);
/* Brings it to any second of the story. Nothing depends on the seconds played before. */
void story_play(enum story_role role, struct sim_device *device, uint32_t second);
/* Brings it to a calm moment some time before the story, when its cells were younger. */
void story_recall(enum story_role role, struct sim_device *device, int64_t ago_ms);
/* The same, `depth` thousandths of the way through an earlier outage. */
void story_recall_outage(enum story_role role, struct sim_device *device, int64_t ago_ms,
                         int32_t depth);

#endif
