/* What every form of `status` lists, and in which order. */
#ifndef EXPORT_SURVEY_H
#define EXPORT_SURVEY_H

#include "alarm/query.h"
#include "live/snapshot.h"

enum {
    SURVEY_TROUBLE_SIZE = 64
};

/* These move on to the next present one, by site and number. Start with a zeroed item. */
bool survey_next_ups(const struct snapshot *snapshot, struct ups_view *ups);
bool survey_next_string(const struct snapshot *snapshot, struct ups_member *member);

/* Every alarm, the most urgent first. The caller frees the array. */
struct alarm *survey_alarms(const struct snapshot *snapshot);

/* In a word: "UNACKED", "acked", "cleared" or "shelved". */
const char *survey_alarm_state(const struct alarm *alarm);

/* What is wrong with talking to a device, or NULL. May use `buffer`. */
const char *survey_trouble(const struct device *device, int64_t now_ms,
                           char buffer[SURVEY_TROUBLE_SIZE]);
/* In tenths of a second; VALUE_MISSING if never read. */
int32_t survey_age_ds(const struct snapshot *snapshot, int64_t read_ms);
/* Describes such an age. */
extern const struct metric survey_age;

#endif
