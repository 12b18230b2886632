/* A line of the journal. It holds words, not positions, so that it outlives any sites.ini. */
#ifndef ALARM_EVENT_H
#define ALARM_EVENT_H

#include "alarm/query.h"

struct event {
    /* Its place in the journal, rising; 0 until it has been read back from there. */
    int64_t id;
    enum event_type type;
    int64_t wall_ms;
    /* What does not apply is empty. */
    char alarm_id[ALARM_ID_SIZE];
    char device[ID_SIZE];
    char where[ALARM_WHERE_SIZE];
    char text[FLAG_TEXT_SIZE];
    enum severity severity;
    char value[METRIC_TEXT_SIZE];
    char user[USER_SIZE];
    char note[NOTE_SIZE];
};

/* As stored and printed: "raised", "acked", "discharge_start". */
const char *event_name(enum event_type type);
/* EVENT_NOTICE for a name that it does not know. */
enum event_type event_type_of(const char *name);

/* `order` is what caused it, or NULL. */
void event_of_alarm(const struct model *model, enum event_type type, const struct alarm *alarm,
                    const struct order *order, struct event *event);
void event_at_place(const struct model *model, enum event_type type, struct place place,
                    struct event *event);

enum {
    EVENT_TEXT_SIZE = 2 * sizeof(struct event)
};

/* All but its time and type: "Hall A / S2 / cell 17: voltage low 11.020 V, by ana: checked". */
char *event_describe(const struct event *event, char out[EVENT_TEXT_SIZE]);

#endif
