/* Builds small snapshots by hand, for tests of whatever only reads them. */
#ifndef SUPPORT_PLANT_H
#define SUPPORT_PLANT_H

#include "live/snapshot.h"

enum {
    PLANT_STALE_AFTER_MS = 15000
};

/* Makes the site "plant-a" at 2026-12-20T03:14:07Z, and frees it. The state is the snapshot. */
int plant_setup(void **state);
int plant_teardown(void **state);
#define PLANT_TEST(name) cmocka_unit_test_setup_teardown(name, plant_setup, plant_teardown)

/* These add a device that has never answered. The pointer holds until the next is added. */
struct device *plant_add_gateway(struct snapshot *plant, const char *id, uint16_t first_ups,
                                 uint16_t first_string);
struct device *plant_add_battery(struct snapshot *plant, const char *id, uint16_t ups,
                                 uint16_t string);

/* Makes a string present, on the device's first UPS, and read just now with all of its cells. */
struct string *plant_read_string(const struct snapshot *plant, struct device *device,
                                 uint16_t index, uint16_t cell_count);
/* Adds the gateway "hall-a" with a BM-GW's reading of UPS 1 and its discharging string 2, whose
 * cell 17 of 18 is in alarm. The figures are those of the example in docs/status.md. */
struct string *plant_add_hall(struct snapshot *plant);
/* Raises an alarm 87 s ago, and returns it. Its text is its code with spaces. */
struct alarm *plant_raise(struct snapshot *plant, struct place place, const char *code,
                          enum severity severity, enum alarm_kind kind);
/* Adds the battery "rack", which gives every kind of item in a snapshot some content. */
void plant_furnish(struct snapshot *plant);
void plant_wait(struct snapshot *plant, int64_t duration_ms);

#endif
