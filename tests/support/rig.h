/* One string with limits, read on a clock that the test moves. */
#ifndef SUPPORT_RIG_H
#define SUPPORT_RIG_H

#include "limit/limiter.h"
#include "live/snapshot.h"

enum {
    RIG_MAX_CELLS = 16
};

struct rig {
    struct snapshot *plant;
    struct device *device;
    /* A test sets the string's values and state here, and its sensors. */
    struct string *string;
    /* What each cell gives when it is next read. Cell c is at [c - 1]. */
    int32_t cells[RIG_MAX_CELLS][CELL_METRICS];
    struct limiter *limiter;
};

/* The state is the rig. The group needs sites_ini_setup. */
int rig_setup(void **state);
int rig_teardown(void **state);
#define RIG_TEST(name) cmocka_unit_test_setup_teardown(name, rig_setup, rig_teardown)

/* A floating string of equal cells at 25 °C, with the ambient missing. */
void rig_fill(struct rig *rig, uint16_t cell_count, int32_t voltage_mv);
/* Takes the lines of a [limits] section, or NULL for none, as a start or a reload does. */
void rig_limit(struct rig *rig, const char *lines, bool skips_delays);
struct watch rig_watch(const struct rig *rig);

/* These read at the present time. */
void rig_read_string(struct rig *rig);
void rig_read_cells(struct rig *rig, uint16_t first, uint16_t last);
/* The string, all its cells and sensors, and the string again. */
void rig_read(struct rig *rig);
/* Reads now, and then every second up to and including `duration_s`. */
void rig_run(struct rig *rig, int32_t duration_s);

/* The active alarms, as "c2/float_low_warning m0/runaway_critical". Holds until the next call. */
const char *rig_active(const struct rig *rig);
#define assert_alarms(rig, expected) assert_string_equal(rig_active(rig), expected)

#endif
