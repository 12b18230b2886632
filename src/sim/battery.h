/* The battery behind a simulated device. Each family shows what it can of it in its registers. */
#ifndef SIM_BATTERY_H
#define SIM_BATTERY_H

#include <stdbool.h>
#include <stdint.h>

enum sim_state {
    SIM_FLOAT,
    SIM_CHARGING,
    SIM_DISCHARGING,
    SIM_IDLE,
    SIM_ABNORMAL,
    SIM_STATES
};

struct sim_cell {
    int32_t voltage_mv;
    int32_t resistance_uohm;
    int32_t temperature_dc;
    int32_t soc_pct;
    int32_t soh_pct;
    int32_t remaining_dh;
    int32_t parametric_mv;
    /* In the family's own layout. */
    uint16_t alarm_bits;
};

/* Its voltage is always the sum of its cells'. Without cells it is not fitted. */
struct sim_string {
    /* From 1. Only a gateway has more than one. */
    uint16_t ups;
    enum sim_state state;
    uint32_t state_s;
    /* Positive when charging. */
    int32_t current_ma;
    int32_t soc_permille;
    int32_t soh_permille;
    int32_t capacity_ah;
    int32_t ambient_dc;
    int32_t humidity_permille;
    /* In the family's own layout. */
    uint64_t alarm_bits;
    struct sim_cell *cells;
    uint16_t cell_count;
};

/* The ends of a series of values. Zeroed is empty. */
struct sim_range {
    int32_t low;
    int32_t high;
    /* Positions in the series, from 0. */
    uint32_t low_at;
    uint32_t high_at;
    int64_t sum;
    uint32_t count;
};

void sim_range_add(struct sim_range *range, int32_t value);
/* 0 for an empty range. */
int64_t sim_range_mean(const struct sim_range *range);

struct sim_range sim_cell_voltages(const struct sim_string *string);
int32_t sim_string_voltage_mv(const struct sim_string *string);

#endif
