/* The alarm list and its states. An alarm leaves it only once both cleared and acknowledged. */
#ifndef ALARM_ALARM_H
#define ALARM_ALARM_H

#include "model/model.h"

/* Where an alarm is, in the device's own numbers. All zero but `device` is the device itself. */
struct place {
    uint16_t device;
    /* Set for a UPS alone; a string's place does not name its UPS. */
    uint16_t ups;
    uint16_t string;
    /* The module's number plus 1, for an alarm on a whole module. */
    uint16_t module;
    uint16_t cell;
};

/* Who may clear an alarm: only the source that raised it. Lost contact thus clears nothing. */
enum alarm_source {
    SOURCE_CONTACT,
    SOURCE_STATUS,
    SOURCE_STATE,
    /* What batterytop itself makes of a value. */
    SOURCE_VALUE,
    /* Plus the word's slot in its reading. */
    SOURCE_WORD
};

/* Something that is wrong at this moment. */
struct condition {
    struct flag_name name;
    /* The reading that goes with it, such as "11.020 V"; may be empty. */
    char value[METRIC_TEXT_SIZE];
};

struct alarm {
    /* Unique to this occurrence, and rising. An acknowledgement names it, so that it cannot land
     * on a later alarm that the person has not seen. */
    uint64_t serial;
    struct place place;
    uint8_t source;
    /* As it was when raised. */
    struct condition condition;
    bool is_active;
    bool is_acked;
    /* Times raised while waiting for one acknowledgement. */
    uint32_t raises;
    /* The first of those. */
    int64_t since_wall_ms;
};

enum alarm_event {
    ALARM_RAISED,
    ALARM_CLEARED,
    ALARM_ACKED
};

/* Zeroed is empty. Sorted by place: device, then its UPS, then each string with its cells. */
struct alarms {
    struct alarm *items;
    size_t count;
    size_t capacity;
    uint64_t last_serial;
    /* Told of every change, if set. Not copied. */
    void (*listener)(void *context, enum alarm_event event, const struct alarm *alarm);
    void *listener_context;
};

/* States all that `source` finds wrong at `place`: raises what is new and clears the rest. */
void alarms_report(struct alarms *alarms, struct place place, uint8_t source,
                   const struct condition *conditions, size_t count, int64_t wall_ms);
/* Clears the active alarms that `is_gone` picks. They stay listed until acknowledged. */
void alarms_clear_where(struct alarms *alarms, bool (*is_gone)(const void *, struct place),
                        const void *context);
/* Returns how many of these were waiting for it. */
size_t alarms_ack(struct alarms *alarms, const uint64_t *serials, size_t count);

/* The position of the first alarm at or after `place`. */
size_t alarms_seek(const struct alarms *alarms, struct place place);
int place_compare(struct place a, struct place b);

void alarms_copy(struct alarms *copy, const struct alarms *source);
void alarms_free(struct alarms *alarms);

#endif
