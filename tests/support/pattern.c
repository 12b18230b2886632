#include "support/pattern.h"

#include <math.h>

#include "util/text.h"

static const struct shape {
    const char *name;
    const struct sim_family *family;
    uint16_t strings;
    uint16_t cells;
    uint16_t cells_per_module;
    int32_t first_cell_mv;
    /* What one count is worth in the vendor's table; 0 where the table has no such value. */
    int32_t string_steps[BATTERY_METRICS];
    int32_t cell_steps[CELL_METRICS];
    int32_t sensor_step_dc;
} shapes[MAKES] = {
    [MAKE_BMGW] =
        {"bmgw", &sim_bmgw, 3, 6, 6, 12200, {10, 10, 10, 0, 1, 1}, {1, 1, 1, 10, 10, 1}, 0},
    [MAKE_BMSS] = {"bmss", &sim_bmss, 1, 12, 12, 2000, {10, 10, 10}, {1, 1, 1, 10, 10, 1}, 0},
    [MAKE_LIBAT] = {"libat", &sim_libat, 1, 18, 6, 3200, {100, 100, 10}, {1}, 1},
    [MAKE_SBAU] = {"sbau", &sim_sbau, 3, 16, 4, 3100, {100, 100, 1, 1}, {1}, 10},
    [MAKE_FACTSTAR] = {"factstar",
                       &sim_factstar,
                       1,
                       4,
                       4,
                       28000,
                       {10, 1, 0, 0, 1},
                       {[CELL_VOLTAGE_MV] = 10, [CELL_PARAMETRIC_MV] = 10},
                       0},
};

const char *make_name(enum make make)
{
    return shapes[make].name;
}

struct sim_device *pattern_device(enum make make, uint8_t unit)
{
    const struct shape *shape = &shapes[make];
    struct sim_device *device = sim_device_new(shape->family, unit, shape->strings, shape->cells);
    device->cells_per_module = shape->cells_per_module;
    device->sensors_per_module = make == MAKE_SBAU ? 4 : 2;
    device->uptime_s = 197963;
    int32_t n = unit % 8;
    for (int32_t s = 0; s < shape->strings; s++) {
        struct sim_string *string = &device->strings[s];
        string->ups = make == MAKE_BMGW && s == 2 ? 2 : 1;
        string->state = SIM_DISCHARGING;
        string->state_s = 70123;
        string->current_ma = -71300 - 1100 * n;
        string->soc_permille = 810 - 30 * s;
        string->soh_permille = 953 - 7 * s;
        string->capacity_ah = 280;
        string->ambient_dc = 171 + s;
        string->humidity_permille = 461 + s;
        for (int32_t c = 0; c < shape->cells; c++, n++) {
            string->cells[c] = (struct sim_cell){
                .voltage_mv = shape->first_cell_mv + 3 * n * shape->cell_steps[CELL_VOLTAGE_MV],
                .resistance_uohm = 92000 + 131 * n,
                .temperature_dc = -47 + 10 * n,
                .soc_pct = 20 + n,
                .soh_pct = 100 - n,
                .remaining_dh = 900 + n,
                .parametric_mv = 50000 + 70 * n};
        }
    }
    return device;
}

/* `real` is the battery's value, which the device reports in multiples of `step`. */
static int32_t reported(double real, int32_t step)
{
    return step == 0 ? VALUE_MISSING : (int32_t)lround(real / step) * step;
}

static double voltage_mv(const struct sim_string *string)
{
    double sum = 0;
    for (uint16_t c = 0; c < string->cell_count; c++) {
        sum += string->cells[c].voltage_mv;
    }
    return sum;
}

int32_t pattern_ups_value(enum make make, const struct sim_device *truth, uint16_t index,
                          enum battery_metric metric)
{
    double sums[BATTERY_METRICS] = {0};
    uint16_t members = 0;
    for (uint16_t s = 0; s < truth->string_count; s++) {
        const struct sim_string *real = &truth->strings[s];
        if (real->ups == index && real->cell_count > 0) {
            sums[BATTERY_VOLTAGE_MV] += voltage_mv(real);
            sums[BATTERY_CURRENT_MA] += real->current_ma;
            sums[BATTERY_SOC_PERMILLE] += real->soc_permille;
            members++;
        }
    }
    return reported(sums[metric] / (metric == BATTERY_CURRENT_MA ? 1 : MAX(members, 1)),
                    members > 0 ? shapes[make].string_steps[metric] : 0);
}

int32_t pattern_string_value(enum make make, const struct sim_string *real,
                             enum battery_metric metric)
{
    const double values[BATTERY_METRICS] = {voltage_mv(real),   real->current_ma,
                                            real->soc_permille, real->soh_permille,
                                            real->ambient_dc,   real->humidity_permille};
    return reported(values[metric], shapes[make].string_steps[metric]);
}

int32_t pattern_cell_value(enum make make, const struct sim_cell *real, enum cell_metric metric)
{
    const int32_t values[CELL_METRICS] = {
        real->voltage_mv,   real->resistance_uohm, real->temperature_dc, real->soc_pct * 10,
        real->soh_pct * 10, real->remaining_dh,    real->parametric_mv};
    return reported(values[metric], shapes[make].cell_steps[metric]);
}

int32_t pattern_sensor_value(enum make make, const struct sim_device *truth,
                             const struct sim_string *real, int32_t module, int32_t at)
{
    const int32_t c = module * truth->cells_per_module + at;
    const bool is_fitted =
        module >= 0 && at >= 0 && at < truth->sensors_per_module && c < real->cell_count;
    return is_fitted ? reported(real->cells[c].temperature_dc, shapes[make].sensor_step_dc)
                     : VALUE_MISSING;
}

struct checker {
    enum make make;
    struct verdict verdict;
    char place[80];
};

static void compare(struct checker *checker, const char *what, int32_t got, int32_t expected)
{
    struct verdict *verdict = &checker->verdict;
    if (got == VALUE_MISSING) {
        verdict->missing += expected != VALUE_MISSING;
    } else if (got != expected && verdict->wrong++ == 0) {
        text_format(verdict->first_wrong, sizeof verdict->first_wrong, "%s: %s is %d, not %d",
                    checker->place, what, got, expected);
    }
}

/* A count of 0 is one that has not been read yet. */
static void compare_count(struct checker *checker, const char *what, int32_t got, int32_t real)
{
    compare(checker, what, got == 0 ? VALUE_MISSING : got, real == 0 ? VALUE_MISSING : real);
}

static void check_summary(struct checker *checker, const struct sim_string *real,
                          const struct reading *reading)
{
    static const enum state states[SIM_STATES] = {
        [SIM_DISCHARGING] = STATE_DISCHARGING, [SIM_ABNORMAL] = STATE_ABNORMAL};
    for (enum battery_metric m = 0; m <= BATTERY_HUMIDITY_PERMILLE; m++) {
        compare(checker, battery_metrics[m].key, reading->values[m],
                pattern_string_value(checker->make, real, m));
    }
    compare_count(checker, "state", (int32_t)reading->state, (int32_t)states[real->state]);
}

static void check_cell(struct checker *checker, const struct sim_cell *real,
                       const struct cell *cell)
{
    for (enum cell_metric m = 0; m < CELL_METRICS; m++) {
        compare(checker, cell_metrics[m].key, cell->values[m],
                pattern_cell_value(checker->make, real, m));
    }
}

static void check_sensors(struct checker *checker, const struct sim_device *truth,
                          const struct sim_string *real, const struct string *string)
{
    const int32_t step_dc = shapes[checker->make].sensor_step_dc;
    const int32_t modules = step_dc != 0 ? real->cell_count / truth->cells_per_module : 0;
    const int32_t first_module = truth->family == &sim_sbau ? 1 : truth->switches.select_base;
    int32_t unread = modules * truth->sensors_per_module;
    for (uint16_t i = 0; i < string->sensor_count; i++) {
        const struct sensor *sensor = &string->sensors[i];
        if (sensor->presence == PRESENCE_PRESENT && sensor->read_ms != NEVER) {
            compare(checker, "a sensor", sensor->temperature_dc,
                    pattern_sensor_value(checker->make, truth, real, sensor->module - first_module,
                                         sensor->number - 1));
            unread--;
        }
    }
    checker->verdict.missing += unread != 0;
}

static void check_string(struct checker *checker, const struct sim_device *truth,
                         const struct device *device, const struct string *string)
{
    static const struct sim_string unfitted;
    const struct sim_string *real =
        string->index <= truth->string_count ? &truth->strings[string->index - 1] : &unfitted;
    text_format(checker->place, sizeof checker->place, "%s string %u", device->id, string->index);
    compare_count(checker, "presence", string->presence == PRESENCE_PRESENT, real->cell_count > 0);
    if (real->cell_count == 0) {
        return;
    }
    compare_count(checker, "the cell count", string->cell_count, real->cell_count);
    if (string->reading.read_ms != NEVER) {
        compare_count(checker, "its UPS", string->ups_index, real->ups);
    }
    check_summary(checker, real, &string->reading);
    check_sensors(checker, truth, real, string);
    for (int32_t c = 0; c < MIN(string->cell_count, real->cell_count); c++) {
        text_format(checker->place, sizeof checker->place, "%s string %u cell %d", device->id,
                    string->index, c + 1);
        check_cell(checker, &real->cells[c], &string->cells[c]);
    }
}

/* Only the makes with several strings report a UPS of their own. */
static void check_ups(struct checker *checker, const struct sim_device *truth,
                      const struct device *device, const struct ups *ups)
{
    text_format(checker->place, sizeof checker->place, "%s UPS %u", device->id, ups->index);
    for (enum battery_metric m = 0; m <= BATTERY_SOC_PERMILLE; m++) {
        compare(checker, battery_metrics[m].key, ups->reading.values[m],
                shapes[checker->make].strings > 1
                    ? pattern_ups_value(checker->make, truth, ups->index, m)
                    : VALUE_MISSING);
    }
}

struct verdict pattern_check(enum make make, const struct sim_device *truth,
                             const struct device *device)
{
    struct checker checker = {.make = make};
    for (uint16_t s = 0; s < device->string_count; s++) {
        check_string(&checker, truth, device, &device->strings[s]);
    }
    for (uint16_t u = 0; u < device->ups_count; u++) {
        check_ups(&checker, truth, device, &device->ups[u]);
    }
    return checker.verdict;
}
