/* The alarm list and its states. An alarm leaves it only once it is cleared, acknowledged and
 * not shelved. */
#ifndef ALARM_ALARM_H
#define ALARM_ALARM_H

#include "alarm/order.h"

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

/* Who may clear an alarm: only the source that raised it. Lost contact thus clears nothing.
 * These numbers are stored. */
enum alarm_source {
    SOURCE_CONTACT,
    SOURCE_STATUS,
    SOURCE_STATE,
    /* What batterytop itself makes of a value. */
    SOURCE_VALUE,
    /* The limits in sites.ini. */
    SOURCE_LIMIT,
    /* Plus the word's slot in its reading. */
    SOURCE_WORD = 16
};

/* Something that is wrong at this moment. */
struct condition {
    struct flag_name name;
    /* The reading that goes with it, such as "11.020 V"; may be empty. */
    char value[METRIC_TEXT_SIZE];
};

/* A shelved alarm is kept and journalled, but asks for nobody's attention. */
struct shelf {
    /* Monotonic; NEVER if it is not shelved. */
    int64_t until_ms;
    char user[USER_SIZE];
    char reason[NOTE_SIZE];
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
    char acked_by[USER_SIZE];
    struct shelf shelf;

    /* It comes and goes too often for each change to be told. */
    bool is_chattering;
    /* Monotonic: the last two raises, the older first, and the last change. */
    int64_t raised_ms[2];
    int64_t changed_ms;
};

enum event_type {
    EVENT_RAISED,
    EVENT_CLEARED,
    EVENT_ACKED,
    EVENT_SHELVED,
    EVENT_UNSHELVED,
    EVENT_CHATTERING,
    EVENT_SETTLED,
    /* The rest are not about an alarm. */
    EVENT_DISCHARGE_START,
    EVENT_DISCHARGE_END,
    EVENT_NOTICE,
    EVENT_TYPES
};

/* Zeroed is empty. Sorted by place: device, then its UPS, then each string with its cells. */
struct alarms {
    struct alarm *items;
    size_t count;
    size_t capacity;
    uint64_t last_serial;
    /* The monotonic time of the changes that follow. */
    int64_t now_ms;
    /* Told of every change, if set, with the order that caused it or NULL. Not copied. */
    void (*listener)(void *context, enum event_type type, const struct alarm *alarm,
                     const struct order *order);
    void *listener_context;
};

/* States all that `source` finds wrong at `place`: raises what is new and clears the rest. */
void alarms_report(struct alarms *alarms, struct place place, uint8_t source,
                   const struct condition *conditions, size_t count, int64_t wall_ms);
/* Clears the active alarms that `is_gone` picks. They stay listed until acknowledged. */
void alarms_clear_where(struct alarms *alarms, bool (*is_gone)(const void *, struct place),
                        const void *context);
/* Acknowledges, shelves or unshelves. Returns how many alarms that changed. */
size_t alarms_obey(struct alarms *alarms, const struct order *order);
/* Ends the shelves that are due, and the chatter that has died down. */
void alarms_tick(struct alarms *alarms);
/* Puts back an alarm from before a restart or a reload. Tells nobody. */
void alarms_restore(struct alarms *alarms, const struct alarm *saved);

bool alarm_is_shelved(const struct alarm *alarm);
/* It needs a person: unacknowledged, and not shelved. */
bool alarm_is_waiting(const struct alarm *alarm);
/* Nothing keeps it on the list. */
bool alarm_is_finished(const struct alarm *alarm);

/* The position of the first alarm at or after `place`. */
size_t alarms_seek(const struct alarms *alarms, struct place place);
int place_compare(struct place a, struct place b);
/* Whether the device takes up that place's numbers. */
bool device_has_place(const struct device *device, struct place place);

void alarms_copy(struct alarms *copy, const struct alarms *source);
void alarms_free(struct alarms *alarms);

#endif
