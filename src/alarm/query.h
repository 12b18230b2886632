/* Questions about the alarm list: what an alarm is called, what it concerns, and how many. */
#ifndef ALARM_QUERY_H
#define ALARM_QUERY_H

#include "alarm/alarm.h"
#include "model/ups.h"

enum {
    ALARM_ID_SIZE = ID_SIZE + FLAG_CODE_SIZE + 24,
    ALARM_WHERE_SIZE = 2 * NAME_SIZE + 24
};

/* Zeroed is none. */
struct tally {
    uint32_t active;
    /* Active or cleared, and not shelved. */
    uint32_t unacked;
    uint32_t shelved;
    /* Active, acknowledged and not shelved. */
    uint32_t acked;
    enum severity worst_active;
    enum severity worst_unacked;
    /* Of the active ones that are not shelved. */
    enum severity worst_unshelved;
    /* Bit k is set if an alarm of enum alarm_kind k is active. */
    uint32_t active_kinds;
    /* As `worst_active` and `active_kinds`, for the alarms of our own limits alone. */
    enum severity worst_limit;
    uint32_t limit_kinds;
};

/* "hall-a/s2/c17/voltage_low". Returns `out`. */
char *alarm_id(const struct model *model, const struct alarm *alarm, char out[ALARM_ID_SIZE]);
/* "Hall A / S2 / cell 17". Returns `out`. */
char *alarm_where(const struct model *model, const struct alarm *alarm, char out[ALARM_WHERE_SIZE]);
/* Negative if `a` needs a person first: not shelved, unacknowledged, active, critical, older. */
int alarm_compare_urgency(const struct alarm *a, const struct alarm *b);

/* An alarm concerns its own place and all that holds it. One on a device, or on the one UPS of a
 * device that is no gateway, also concerns that device's strings; one on a module, its cells. */
bool alarm_concerns_cell(const struct model *model, const struct alarm *alarm,
                         const struct device *device, const struct string *string, uint16_t cell);
bool alarm_concerns_string(const struct model *model, const struct alarm *alarm,
                           const struct device *device, const struct string *string);
bool alarm_concerns_ups(const struct model *model, const struct alarm *alarm,
                        const struct ups_view *ups);

void tally_add(struct tally *tally, const struct alarm *alarm);
struct tally tally_all(const struct alarms *alarms);
struct tally tally_device(const struct model *model, const struct alarms *alarms,
                          const struct device *device);
struct tally tally_ups(const struct model *model, const struct alarms *alarms,
                       const struct ups_view *ups);
struct tally tally_string(const struct model *model, const struct alarms *alarms,
                          const struct device *device, const struct string *string);
struct tally tally_cell(const struct model *model, const struct alarms *alarms,
                        const struct device *device, const struct string *string, uint16_t cell);

#endif
