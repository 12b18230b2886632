/* Turns the site model into alarms. Called as each reading lands, so a brief one is not missed. */
#ifndef ALARM_WATCH_H
#define ALARM_WATCH_H

#include "alarm/alarm.h"

struct watch {
    struct alarms *alarms;
    const struct device *device;
    /* The device's position in the model. */
    uint16_t position;
    int64_t now_ms;
    int64_t wall_ms;
};

void watch_ups(const struct watch *watch, const struct ups *ups);
void watch_string(const struct watch *watch, const struct string *string);
void watch_cell(const struct watch *watch, const struct string *string, uint16_t number,
                const struct cell *before);

/* The reading that now goes with an alarm's kind; empty if there is none. Returns `out`. */
char *watch_value_now(const struct device *device, const struct alarm *alarm,
                      char out[METRIC_TEXT_SIZE]);

/* Raises and clears no-contact: for the device, or while that answers, for the parts that do not.
 * With `is_final`, what has never been read gets no more time. */
void watch_contact(const struct watch *watch, bool is_final);

#endif
