/* Our own alarm limits: what can be checked, and the levels that sites.ini sets. */
#ifndef LIMIT_LIMITS_H
#define LIMIT_LIMITS_H

#include "ini/key.h"
#include "model/model.h"

/* A level that is switched off, as its key stores it. */
#define LEVEL_OFF KEY_OFF

enum check {
    CHECK_VOLTAGE_HIGH,
    CHECK_VOLTAGE_LOW,
    CHECK_FLOAT_HIGH,
    CHECK_FLOAT_LOW,
    CHECK_DEVIATION,
    CHECK_TEMPERATURE_HIGH,
    CHECK_TEMPERATURE_LOW,
    CHECK_OVER_AMBIENT,
    CHECK_RUNAWAY,
    CHECK_RUNAWAY_TREND,
    CHECK_RESISTANCE_RISE,
    CHECKS
};

enum level {
    LEVEL_WARNING,
    LEVEL_CRITICAL,
    LEVELS
};

/* Which side of a level is the bad one. */
enum side {
    SIDE_ABOVE,
    SIDE_BELOW,
    /* Further from zero. */
    SIDE_EITHER
};

/* What a check measures. All its numbers are in thousandths of the metric's unit. */
struct measure {
    struct metric metric;
    /* The range of a level. */
    int32_t min;
    int32_t max;
    /* A difference between two values, shown with its sign. */
    bool is_difference;
};

struct check_type {
    /* Starts its keys, and is the middle of its alarms' codes. */
    const char *name;
    const char *text;
    const struct measure *measure;
    enum side side;
    enum alarm_kind kind;
};

extern const struct check_type check_types[CHECKS];

struct limit {
    int32_t levels[LEVELS];
    int32_t deadband;
    int32_t delay_ms;
};

enum preset {
    PRESET_NONE,
    PRESET_VRLA_2V,
    PRESET_VRLA_12V,
    PRESET_LFP,
    PRESET_NMC,
    PRESETS
};

/* Ends with NULL. */
extern const char *const preset_names[PRESETS + 1];

struct limits {
    char name[ID_SIZE];
    /* enum preset */
    int32_t preset;
    struct limit of[CHECKS];
    /* See limit/phase.h. */
    int32_t settle_ms;
    int32_t recharge_ms;
    /* See limit/trend.h. The rise is in thousandths of a percent. */
    int32_t trend_window_ms;
    int32_t trend_current_rise;
};

/* Sets every level, deadband and delay, and nothing else. */
void limits_take_preset(struct limits *limits, enum preset preset);

enum severity level_severity(enum level level);
/* The level that a worsening value meets first, or LEVEL_OFF. */
int32_t limit_first_level(const struct limit *limit);

#endif
