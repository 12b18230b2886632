/* A UPS as a site sees it: what one device reports, or else the sum of its strings. */
#ifndef MODEL_UPS_H
#define MODEL_UPS_H

#include "model/model.h"

struct ups_member {
    const struct device *device;
    const struct string *string;
};

/* Points into the model that it was made from, and needs no freeing. */
struct ups_view {
    uint16_t site;
    uint16_t number;
    enum presence presence;
    const char *name;
    /* The first device that takes up this number. */
    const struct device *device;
    /* The device's own report; NULL where the values are worked out from the strings. */
    const struct reading *reported;
    bool is_fresh;
    /* The oldest reading behind `values`; NEVER if there is none. */
    int64_t read_ms;
    /* Of the fresh strings; once all are stale, the last values. */
    int32_t values[BATTERY_METRICS];
    /* The most telling state among those strings, discharging first, and when it began. */
    enum state state;
    int64_t state_since_ms;
    /* Its present strings, in the order of their numbers. */
    struct ups_member members[SITE_MAX_STRINGS];
    uint16_t member_count;
};

/* False if no device takes up that number. */
bool ups_view_make(const struct model *model, uint16_t site, uint16_t number, int64_t now_ms,
                   struct ups_view *view);
/* The device's part in a served UPS number, or NULL. */
const struct ups *device_ups_by_number(const struct device *device, uint16_t number);

#endif
