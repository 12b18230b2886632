/* The quantities that every make of battery is reduced to, as integers. */
#ifndef MODEL_METRIC_H
#define MODEL_METRIC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A value that the device lacks or has not given. Never shown or served as a number. */
#define VALUE_MISSING INT32_MIN

/* Of a UPS or a string. DC is 0.1 °C. Current is positive when charging. */
enum battery_metric {
    BATTERY_VOLTAGE_MV,
    BATTERY_CURRENT_MA,
    BATTERY_SOC_PERMILLE,
    BATTERY_SOH_PERMILLE,
    BATTERY_AMBIENT_DC,
    BATTERY_HUMIDITY_PERMILLE,
    BATTERY_BALANCE_PERMYRIAD,
    BATTERY_RELAY,
    BATTERY_AUX_INPUT,
    BATTERY_METRICS
};

/* DH is 0.1 h. */
enum cell_metric {
    CELL_VOLTAGE_MV,
    CELL_RESISTANCE_UOHM,
    CELL_TEMPERATURE_DC,
    CELL_SOC_PERMILLE,
    CELL_SOH_PERMILLE,
    CELL_REMAINING_DH,
    CELL_PARAMETRIC_MV,
    /* Resistance over the cell's baseline. No device gives it. */
    CELL_RISE_PERMILLE,
    CELL_METRICS
};

struct metric {
    /* In JSON and CSV. */
    const char *key;
    const char *label;
    /* UTF-8; empty for a plain number. */
    const char *unit;
    /* The stored integer is the value in `unit` times 10^scale. */
    uint8_t scale;
    /* Places always shown; further ones appear only when they are not zero. */
    uint8_t decimals;
    /* Few makes have it: JSON lists it under "details", and only where present. */
    bool is_detail;
};

extern const struct metric battery_metrics[BATTERY_METRICS];
extern const struct metric cell_metrics[CELL_METRICS];

enum {
    METRIC_TEXT_SIZE = 32
};

/* The number at full resolution, such as "11.020"; empty when missing. Returns `out`. */
char *metric_number(const struct metric *metric, int32_t value, char out[METRIC_TEXT_SIZE]);
/* The same with its unit, such as "11.020 V"; "-" when missing. Returns `out`. */
char *metric_text(const struct metric *metric, int32_t value, char out[METRIC_TEXT_SIZE]);

/* `number`, or VALUE_MISSING where it does not fit. */
int32_t value_narrow(int64_t number);
void values_clear(int32_t *values, size_t count);

#endif
