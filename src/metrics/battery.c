/* The metrics of UPS, strings, sensors and cells. A value that is stale or missing has no sample.
 */
#include "metrics/family.h"
#include "model/fresh.h"

static void put(struct lines *lines, int32_t value, const struct family *row)
{
    if (value != VALUE_MISSING) {
        lines_value(lines, (int64_t)value * MAX(row->times, 1), row->scale);
    }
}

static void write_info(struct lines *lines, const struct subject *subject, const struct family *row)
{
    const struct string *string = subject->string;
    if (string != NULL && string->ups_index != 0) {
        lines_number_label(lines, "ups", string_ups_number(subject->device, string));
    }
    lines_label(lines, "name", string != NULL ? string->name : subject->ups->name);
    put(lines, 1, row);
}

static void write_fresh(struct lines *lines, const struct subject *subject,
                        const struct family *row)
{
    put(lines, subject->is_fresh, row);
}

static void write_age(struct lines *lines, const struct subject *subject, const struct family *row)
{
    if (subject->read_ms != NEVER) {
        lines_value(lines, subject->snapshot->now_ms - subject->read_ms, row->scale);
    }
}

static void write_state(struct lines *lines, const struct subject *subject,
                        const struct family *row)
{
    for (enum state state = 0; subject->is_fresh && state < STATES; state++) {
        lines_label(lines, "state", state_name(state));
        put(lines, state == subject->state, row);
    }
}

static void write_value(struct lines *lines, const struct subject *subject,
                        const struct family *row)
{
    if (subject->is_fresh) {
        put(lines, subject->values[row->which], row);
    }
}

static bool is_fresh(const struct subject *subject, enum presence presence, int64_t read_ms)
{
    return presence == PRESENCE_PRESENT &&
           cell_is_fresh(subject->device, subject->string, read_ms, subject->snapshot->now_ms);
}

static bool has_fresh_cell(const struct subject *subject, uint16_t number)
{
    const struct cell *cell = &subject->string->cells[number - 1];
    return is_fresh(subject, cell->presence, cell->read_ms);
}

static int32_t cell_value(const struct subject *subject, uint16_t number, const struct family *row)
{
    return number != 0 && has_fresh_cell(subject, number)
               ? subject->string->cells[number - 1].values[row->which]
               : VALUE_MISSING;
}

static void write_fitted(struct lines *lines, const struct subject *subject,
                         const struct family *row)
{
    if (subject->read_ms != NEVER || subject->string->cell_count > 0) {
        put(lines, string_fitted_cells(subject->string), row);
    }
}

static void write_fresh_count(struct lines *lines, const struct subject *subject,
                              const struct family *row)
{
    int32_t count = 0;
    for (uint16_t number = 1; number <= subject->string->cell_count; number++) {
        count += has_fresh_cell(subject, number);
    }
    put(lines, count, row);
}

/* The first cell whose value times `sign` is the greatest; 0 if none has a value. */
static uint16_t find_extreme(const struct subject *subject, const struct family *row, int32_t sign)
{
    uint16_t found = 0;
    int32_t greatest = INT32_MIN;
    for (uint16_t number = 1; number <= subject->string->cell_count; number++) {
        const int32_t value = cell_value(subject, number, row);
        if (value != VALUE_MISSING && value * sign > greatest) {
            greatest = value * sign;
            found = number;
        }
    }
    return found;
}

static void write_min(struct lines *lines, const struct subject *subject, const struct family *row)
{
    put(lines, cell_value(subject, find_extreme(subject, row, -1), row), row);
}

static void write_max(struct lines *lines, const struct subject *subject, const struct family *row)
{
    put(lines, cell_value(subject, find_extreme(subject, row, 1), row), row);
}

/* The cell's number is a value, since as a label it would start a new series at every change. */
static void write_lowest(struct lines *lines, const struct subject *subject,
                         const struct family *row)
{
    const uint16_t number = find_extreme(subject, row, -1);
    put(lines, number != 0 ? number : VALUE_MISSING, row);
}

static void write_highest(struct lines *lines, const struct subject *subject,
                          const struct family *row)
{
    const uint16_t number = find_extreme(subject, row, 1);
    put(lines, number != 0 ? number : VALUE_MISSING, row);
}

static void write_sensors(struct lines *lines, const struct subject *subject,
                          const struct family *row)
{
    for (uint16_t i = 0; i < subject->string->sensor_count; i++) {
        const struct sensor *sensor = &subject->string->sensors[i];
        if (is_fresh(subject, sensor->presence, sensor->read_ms) &&
            sensor->temperature_dc != VALUE_MISSING) {
            lines_number_label(lines, "sensor", i + 1);
            put(lines, sensor->temperature_dc, row);
        }
    }
}

static void write_cells_fresh(struct lines *lines, const struct subject *subject,
                              const struct family *row)
{
    for (uint16_t number = 1; number <= subject->string->cell_count; number++) {
        if (subject->string->cells[number - 1].presence != PRESENCE_ABSENT) {
            lines_number_label(lines, "cell", number);
            put(lines, has_fresh_cell(subject, number), row);
        }
    }
}

static void write_cells(struct lines *lines, const struct subject *subject,
                        const struct family *row)
{
    for (uint16_t number = 1; number <= subject->string->cell_count; number++) {
        const int32_t value = cell_value(subject, number, row);
        if (value != VALUE_MISSING) {
            lines_number_label(lines, "cell", number);
            put(lines, value, row);
        }
    }
}

/* What a UPS and a string both have. */
#define BATTERY_FAMILIES(noun, scope)                                                            \
    {noun "_info", "What people call it.", scope, .write = write_info},                          \
        {noun "_fresh", "1 if its reading is within stale_after. At 0 its values are absent.",   \
         scope, .write = write_fresh},                                                           \
        {noun "_age_seconds", "Age of its last reading.", scope, write_age, .scale = 3},         \
        {noun "_state", "1 for the state that it is in.", scope, .write = write_state},          \
        {noun "_voltage_volts", "Voltage.", scope, write_value, BATTERY_VOLTAGE_MV, .scale = 3}, \
        {noun "_current_amperes",                                                                \
         "Current, positive when charging.",                                                     \
         scope,                                                                                  \
         write_value,                                                                            \
         BATTERY_CURRENT_MA,                                                                     \
         .scale = 3},                                                                            \
        {noun "_charge_ratio", "State of charge.",   scope,                                      \
         write_value,          BATTERY_SOC_PERMILLE, .scale = 3},                                \
    {                                                                                            \
        noun "_health_ratio", "State of health.", scope, write_value, BATTERY_SOH_PERMILLE,      \
            .scale = 3                                                                           \
    }

const struct family battery_families[] = {
    BATTERY_FAMILIES("ups", SCOPE_UPS),
    BATTERY_FAMILIES("string", SCOPE_STRING),
    {"string_ambient_celsius", "Ambient temperature.", SCOPE_STRING, write_value,
     BATTERY_AMBIENT_DC, .scale = 1},
    {"string_humidity_ratio", "Relative humidity.", SCOPE_STRING, write_value,
     BATTERY_HUMIDITY_PERMILLE, .scale = 3},
    {"string_balance_ratio", "Balance of the cells, as the device works it out.", SCOPE_STRING,
     write_value, BATTERY_BALANCE_PERMYRIAD, .scale = 4},
    {"string_relay_closed", "1 if the relay is closed.", SCOPE_STRING, write_value,
     .which = BATTERY_RELAY},
    {"string_aux_input_on", "1 if the auxiliary input is on.", SCOPE_STRING, write_value,
     .which = BATTERY_AUX_INPUT},
    {"string_cells", "Fitted cells.", SCOPE_STRING, .write = write_fitted},
    {"string_cells_fresh", "Cells with a fresh reading.", SCOPE_STRING, .write = write_fresh_count},
    {"string_cell_voltage_min_volts", "Lowest voltage of a fresh cell.", SCOPE_STRING, write_min,
     CELL_VOLTAGE_MV, .scale = 3},
    {"string_cell_voltage_max_volts", "Highest voltage of a fresh cell.", SCOPE_STRING, write_max,
     CELL_VOLTAGE_MV, .scale = 3},
    {"string_lowest_cell", "Number of the fresh cell with the lowest voltage.", SCOPE_STRING,
     write_lowest, .which = CELL_VOLTAGE_MV},
    {"string_highest_cell", "Number of the fresh cell with the highest voltage.", SCOPE_STRING,
     write_highest, .which = CELL_VOLTAGE_MV},
    {"string_cell_temperature_max_celsius", "Highest temperature of a fresh cell.", SCOPE_STRING,
     write_max, CELL_TEMPERATURE_DC, .scale = 1},
    {"sensor_temperature_celsius", "Temperature at a sensor that belongs to no one cell.",
     SCOPE_STRING, write_sensors, .scale = 1},

    {"cell_fresh", "1 if the cell's reading is fresh. At 0 its values are absent.", SCOPE_CELLS,
     .write = write_cells_fresh},
    {"cell_voltage_volts", "Voltage.", SCOPE_CELLS, write_cells, CELL_VOLTAGE_MV, .scale = 3},
    {"cell_resistance_ohms", "Internal resistance.", SCOPE_CELLS, write_cells, CELL_RESISTANCE_UOHM,
     .scale = 6},
    {"cell_resistance_rise_ratio", "Rise of the resistance over its baseline.", SCOPE_CELLS,
     write_cells, CELL_RISE_PERMILLE, .scale = 3},
    {"cell_temperature_celsius", "Temperature.", SCOPE_CELLS, write_cells, CELL_TEMPERATURE_DC,
     .scale = 1},
    {"cell_charge_ratio", "State of charge.", SCOPE_CELLS, write_cells, CELL_SOC_PERMILLE,
     .scale = 3},
    {"cell_health_ratio", "State of health.", SCOPE_CELLS, write_cells, CELL_SOH_PERMILLE,
     .scale = 3},
    {"cell_remaining_seconds", "Time that the device expects the cell to last.", SCOPE_CELLS,
     write_cells, CELL_REMAINING_DH, .times = 360},
    {"cell_parametric_volts", "A FACTSTAR's parametric value.", SCOPE_CELLS, write_cells,
     CELL_PARAMETRIC_MV, .scale = 3},
    {0},
};
