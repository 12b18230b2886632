/* The SBAU's registers and bits. */
#ifndef DRIVERS_SBAU_TABLES_H
#define DRIVERS_SBAU_TABLES_H

#include "drivers/field.h"

enum {
    SBAU_ALARM_WORDS = 10
};

/* The vendor's two documents disagree on what registers 1105-1114 are. */
enum sbau_layout {
    SBAU_LAYOUT_UNKNOWN,
    /* A word for each level and group. */
    SBAU_LAYOUT_SINGLE,
    /* A high and a low word for each. */
    SBAU_LAYOUT_PAIRED,
    SBAU_LAYOUTS
};

/* Neither has the current, whose offset is a setting. */
void sbau_decode_stack(const struct decoder *decoder, struct reading *reading);
/* The decoder's base is the cluster's page. */
void sbau_decode_cluster(const struct decoder *decoder, struct reading *reading);

extern const struct flag_table sbau_status_flags;
extern const struct flag_table sbau_alarm_flags[SBAU_LAYOUTS][SBAU_ALARM_WORDS];

#endif
