#include "model/metric.h"

#include "util/number.h"
#include "util/text.h"

const struct metric battery_metrics[BATTERY_METRICS] = {
    [BATTERY_VOLTAGE_MV] = {"voltage_v", "voltage", "V", .scale = 3, .decimals = 2},
    [BATTERY_CURRENT_MA] = {"current_a", "current", "A", .scale = 3, .decimals = 2},
    [BATTERY_SOC_PERMILLE] = {"soc_pct", "SOC", "%", .scale = 1},
    [BATTERY_SOH_PERMILLE] = {"soh_pct", "SOH", "%", .scale = 1},
    [BATTERY_AMBIENT_DC] = {"ambient_c", "ambient", "°C", .scale = 1, .decimals = 1},
    [BATTERY_HUMIDITY_PERMILLE] = {"humidity_pct", "humidity", "%", .scale = 1, .decimals = 1},
    [BATTERY_BALANCE_PERMYRIAD] = {"balance_pct", "balance", "%", .scale = 2, .decimals = 2,
                                   .is_detail = true},
    [BATTERY_RELAY] = {"relay_closed", "relay closed", "", .is_detail = true},
    [BATTERY_AUX_INPUT] = {"aux_input_on", "aux input on", "", .is_detail = true},
};

const struct metric cell_metrics[CELL_METRICS] = {
    [CELL_VOLTAGE_MV] = {"voltage_v", "voltage", "V", .scale = 3, .decimals = 3},
    [CELL_RESISTANCE_UOHM] = {"resistance_mohm", "resistance", "mΩ", .scale = 3, .decimals = 3},
    [CELL_TEMPERATURE_DC] = {"temperature_c", "temperature", "°C", .scale = 1, .decimals = 1},
    [CELL_SOC_PERMILLE] = {"soc_pct", "SOC", "%", .scale = 1},
    [CELL_SOH_PERMILLE] = {"soh_pct", "SOH", "%", .scale = 1},
    [CELL_REMAINING_DH] = {"remaining_h", "remaining", "h", .scale = 1, .decimals = 1},
    [CELL_PARAMETRIC_MV] = {"parametric_v", "parametric", "V", .scale = 3, .decimals = 2,
                            .is_detail = true},
    [CELL_RISE_PERMILLE] = {"resistance_rise_pct", "rise", "%", .scale = 1, .decimals = 1,
                            .is_detail = true},
};

char *metric_number(const struct metric *metric, int32_t value, char out[METRIC_TEXT_SIZE])
{
    if (value == VALUE_MISSING) {
        return text_copy(out, METRIC_TEXT_SIZE, "");
    }
    uint8_t decimals = metric->decimals;
    while (value % number_power10((uint8_t)(metric->scale - decimals)) != 0) {
        decimals++;
    }
    return text_decimal(out, METRIC_TEXT_SIZE, value, metric->scale, decimals);
}

char *metric_text(const struct metric *metric, int32_t value, char out[METRIC_TEXT_SIZE])
{
    if (value == VALUE_MISSING) {
        return text_copy(out, METRIC_TEXT_SIZE, "-");
    }
    metric_number(metric, value, out);
    return metric->unit[0] == '\0' ? out : text_append(out, METRIC_TEXT_SIZE, " %s", metric->unit);
}

int32_t value_narrow(int64_t number)
{
    return number > INT32_MIN && number <= INT32_MAX ? (int32_t)number : VALUE_MISSING;
}

void values_clear(int32_t *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        values[i] = VALUE_MISSING;
    }
}
