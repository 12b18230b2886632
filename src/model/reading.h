/* One reading of a UPS or a string, without its cells. */
#ifndef MODEL_READING_H
#define MODEL_READING_H

#include "model/detail.h"
#include "model/flag.h"
#include "model/metric.h"

enum state {
    STATE_UNKNOWN,
    STATE_FLOAT,
    STATE_CHARGING,
    STATE_EQUALIZING,
    STATE_DISCHARGING,
    STATE_IDLE,
    STATE_OPEN,
    STATE_ABNORMAL,
    STATES
};

/* The status codes of the served map, which are the BM-GW's. */
enum {
    STATUS_DISABLED,
    STATUS_OK,
    STATUS_ERROR
};

enum {
    READING_WORDS = 12
};

struct reading {
    /* Monotonic; NEVER until the first reading. */
    int64_t read_ms;
    int32_t values[BATTERY_METRICS];
    enum state state;
    /* When `state` began, as far as is known. Monotonic, and may lie before the machine's start. */
    int64_t state_since_ms;
    /* The device's own status and state registers where it has them in the served map's terms,
     * to be served unchanged; otherwise VALUE_MISSING. */
    int32_t native_status;
    int32_t native_state;
    /* Each slot keeps its meaning from one reading to the next. */
    struct flag_word words[READING_WORDS];
    /* For served registers 24-27. */
    uint64_t own_alarm_word;
    struct details details;
};

/* Empties a zeroed or used reading: never read, everything missing. */
void reading_reset(struct reading *reading);
void reading_copy(struct reading *copy, const struct reading *source);
void reading_free(struct reading *reading);

/* As JSON spells it: "float", "discharging". */
const char *state_name(enum state state);

#endif
