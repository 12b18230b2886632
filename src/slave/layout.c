#include "slave/layout.h"

#include "util/macros.h"

static const struct point ups_points[] = {
    {"status", LAYOUT_UPS_STATUS, POINT_INT, .fact = FACT_STATUS},
    {"voltage", 1, POINT_LONG, .metric = BATTERY_VOLTAGE_MV, .decimals = 2},
    {"current", 3, POINT_LONG, .metric = BATTERY_CURRENT_MA, .decimals = 2},
    {"soc", 5, POINT_INT, .metric = BATTERY_SOC_PERMILLE},
    {"age", 20, POINT_INT, .fact = FACT_AGE_S},
    {"active_alarms", 21, POINT_INT, .fact = FACT_ACTIVE_ALARMS},
    {"unacked_alarms", 22, POINT_INT, .fact = FACT_UNACKED_ALARMS},
    {"severity", 23, POINT_INT, .fact = FACT_SEVERITY},
    {"stale", 28, POINT_INT, .fact = FACT_IS_STALE},
};

static const struct point string_points[] = {
    {"ups_id", 0, POINT_INT, .fact = FACT_UPS_NUMBER},
    {"status", LAYOUT_STRING_STATUS, POINT_INT, .fact = FACT_STATUS},
    {"voltage", 2, POINT_LONG, .metric = BATTERY_VOLTAGE_MV, .decimals = 2},
    {"current", 4, POINT_LONG, .metric = BATTERY_CURRENT_MA, .decimals = 2},
    {"soc", 6, POINT_INT, .metric = BATTERY_SOC_PERMILLE},
    {"balance", 7, POINT_INT, .metric = BATTERY_BALANCE_PERMYRIAD, .decimals = 2},
    {"state", 8, POINT_INT, .fact = FACT_STATE},
    {"alarm", 9, POINT_BITS, .fact = FACT_ALARM_BITS},
    {"cell_count", 10, POINT_INT, .fact = FACT_CELL_COUNT},
    {"ambient_temperature", 11, POINT_INT, .metric = BATTERY_AMBIENT_DC, .decimals = 1},
    {"ambient_humidity", 12, POINT_INT, .metric = BATTERY_HUMIDITY_PERMILLE, .decimals = 1},
    {"relay_status", 13, POINT_INT, .metric = BATTERY_RELAY},
    {"aux_input_status", 14, POINT_INT, .metric = BATTERY_AUX_INPUT},
    {"age", 20, POINT_INT, .fact = FACT_AGE_S},
    {"active_alarms", 21, POINT_INT, .fact = FACT_ACTIVE_ALARMS},
    {"unacked_alarms", 22, POINT_INT, .fact = FACT_UNACKED_ALARMS},
    {"severity", 23, POINT_INT, .fact = FACT_SEVERITY},
    {"device_alarm_63_48", 24, POINT_BITS, .fact = FACT_OWN_WORD},
    {"device_alarm_47_32", 25, POINT_BITS, .fact = FACT_OWN_WORD + 1},
    {"device_alarm_31_16", 26, POINT_BITS, .fact = FACT_OWN_WORD + 2},
    {"device_alarm_15_0", 27, POINT_BITS, .fact = FACT_OWN_WORD + 3},
    {"stale", 28, POINT_INT, .fact = FACT_IS_STALE},
};

static const struct point cell_points[] = {
    {"status", 0, POINT_INT, .fact = FACT_STATUS},
    {"voltage", 1, POINT_INT, .metric = CELL_VOLTAGE_MV, .decimals = 3},
    {"resistance", 2, POINT_LONG, .metric = CELL_RESISTANCE_UOHM, .decimals = 3},
    {"temperature", 4, POINT_INT, .metric = CELL_TEMPERATURE_DC, .decimals = 1},
    {"soc", 5, POINT_INT, .metric = CELL_SOC_PERMILLE},
    {"soh", 6, POINT_INT, .metric = CELL_SOH_PERMILLE},
    {"alarm", 7, POINT_BITS, .fact = FACT_ALARM_BITS},
    {"remaining_time", 8, POINT_INT, .metric = CELL_REMAINING_DH, .decimals = 1},
    {"voltage_long", 10, POINT_LONG, .metric = CELL_VOLTAGE_MV, .decimals = 3},
};

static const struct point packed_points[] = {
    {"voltage_packed", 0, POINT_INT, .metric = CELL_VOLTAGE_MV, .decimals = 3},
    {"temperature_packed", 0, POINT_INT, .metric = CELL_TEMPERATURE_DC, .decimals = 1},
    {"alarm_packed", 0, POINT_BITS, .fact = FACT_ALARM_BITS},
    {"resistance_packed", 0, POINT_LONG, .metric = CELL_RESISTANCE_UOHM, .decimals = 3},
};

const struct point_block layout_ups = {ups_points, COUNT_OF(ups_points),
                                       .metrics = battery_metrics};
const struct point_block layout_string = {string_points, COUNT_OF(string_points),
                                          .metrics = battery_metrics};

static const struct point sensor_point = {"temperature", 0, POINT_INT, .decimals = 1};
const struct point_block layout_sensors = {&sensor_point, 1, &cell_metrics[CELL_TEMPERATURE_DC],
                                           .first = 52501, .stride = 1};

const struct point_block layout_cells[LAYOUT_CELL_BLOCKS] = {
    {cell_points, COUNT_OF(cell_points), cell_metrics, .first = 100, .stride = 100},
    {&packed_points[0], 1, cell_metrics, .first = 51001, .stride = 1},
    {&packed_points[1], 1, cell_metrics, .first = 52001, .stride = 1},
    {&packed_points[2], 1, cell_metrics, .first = 53001, .stride = 1},
    {&packed_points[3], 1, cell_metrics, .first = 54000, .stride = 2},
};
