/* Discover Energy Systems SBAU: a stack of equal clusters, each made of BMUs. */
#include "sim/family.h"

enum {
    TEMPERATURE_OFFSET_C = 40,
    CYCLES = 412
};

/* Extremes across the stack. Those of cells and sensors run through the clusters in order. */
struct stack {
    struct sim_range cells_mv;
    struct sim_range sensors;
    struct sim_range voltages_dv;
    struct sim_range soc_permille;
    struct sim_range soh_permille;
    struct sim_range cell_spreads_mv;
    struct sim_range sensor_spreads_c;
    int64_t current_ma;
    /* When full, in 0.1 kWh. */
    int64_t energy;
};

static int64_t raw_current(const struct sim_device *device, int64_t current_ma)
{
    return (device->switches.offset_is_in_counts ? 3200 : 32000) +
           sim_current_da(device, current_ma);
}

static int32_t bmu_count(const struct sim_device *device)
{
    return device->strings[0].cell_count / device->cells_per_module;
}

/* Three registers: the BMU and the place in it, both from 1, and the value. */
static void put_extreme(struct sim_window *window, int32_t address, uint32_t position,
                        uint16_t per_bmu, int32_t value)
{
    sim_put(window, address, position / per_bmu + 1);
    sim_put(window, address + 1, position % per_bmu + 1);
    sim_put(window, address + 2, value);
}

/* The same after a register for the cluster. */
static void put_stack_extreme(const struct sim_device *device, struct sim_window *window,
                              int32_t address, uint32_t position, uint16_t per_bmu, int32_t value)
{
    const uint32_t per_cluster = (uint32_t)MAX(bmu_count(device) * per_bmu, 1);
    sim_put(window, address, position / per_cluster + 1);
    put_extreme(window, address + 1, position % per_cluster, per_bmu, value);
}

/* Returns the raw temperatures' range. */
static struct sim_range put_cells(const struct sim_device *device, int32_t n, struct stack *stack,
                                  struct sim_window *window)
{
    const struct sim_string *cluster = &device->strings[n];
    const int32_t stride = device->switches.has_wide_stride ? 500 : 250;
    struct sim_range sensors = {0};
    for (uint16_t c = 0; c < cluster->cell_count; c++) {
        const struct sim_cell *cell = &cluster->cells[c];
        sim_put(window, 10000 + 500 * n + c + 1, cell->voltage_mv);
        sim_range_add(&stack->cells_mv, cell->voltage_mv);
        if (c % device->cells_per_module < device->sensors_per_module) {
            const int32_t raw =
                (int32_t)number_divide(cell->temperature_dc, 10) + TEMPERATURE_OFFSET_C;
            sim_range_add(&sensors, raw);
            sim_range_add(&stack->sensors, raw);
            sim_put(window, 30000 + stride * n + (int32_t)sensors.count, raw);
        }
    }
    return sensors;
}

static void put_cluster(const struct sim_device *device, int32_t n, struct stack *stack,
                        struct sim_window *window)
{
    const struct sim_string *cluster = &device->strings[n];
    const struct sim_range cells = sim_cell_voltages(cluster);
    const struct sim_range sensors = put_cells(device, n, stack, window);
    const int32_t voltage_dv = (int32_t)number_divide(cells.sum, 100);
    const int64_t energy = (int64_t)cluster->cell_count * cluster->capacity_ah * 32 / 1000;
    const int32_t p = 1300 + 100 * n;
    sim_put(window, p + 1, voltage_dv);
    sim_put(window, p + 2, raw_current(device, cluster->current_ma));
    sim_put(window, p + 3, cluster->soc_permille);
    sim_put(window, p + 4, cluster->soh_permille);
    sim_put(window, p + 5, 5200 + 130 * n);
    sim_put(window, p + 6, 4900 + 170 * n);
    put_extreme(window, p + 7, cells.high_at, device->cells_per_module, cells.high);
    put_extreme(window, p + 10, cells.low_at, device->cells_per_module, cells.low);
    put_extreme(window, p + 13, sensors.high_at, device->sensors_per_module, sensors.high);
    put_extreme(window, p + 16, sensors.low_at, device->sensors_per_module, sensors.low);
    sim_put(window, p + 19, cells.high - cells.low);
    sim_put(window, p + 20, sim_range_mean(&cells));
    sim_put(window, p + 21, sensors.high - sensors.low);
    sim_put(window, p + 22, sim_range_mean(&sensors));
    sim_put(window, p + 23, cluster->capacity_ah * INT64_C(5));
    sim_put(window, p + 24, cluster->capacity_ah * INT64_C(6));
    sim_put(window, p + 25, CYCLES);
    sim_put(window, p + 26, energy * 62 / 100);
    sim_put(window, p + 27, energy * 58 / 100);
    sim_put_long(window, p + 28, energy * CYCLES);
    sim_put_long(window, p + 30, energy * CYCLES * 94 / 100);
    sim_put(window, p + 32, n + 1);

    sim_range_add(&stack->voltages_dv, voltage_dv);
    sim_range_add(&stack->soc_permille, cluster->soc_permille);
    sim_range_add(&stack->soh_permille, cluster->soh_permille);
    sim_range_add(&stack->cell_spreads_mv, cells.high - cells.low);
    sim_range_add(&stack->sensor_spreads_c, sensors.high - sensors.low);
    stack->current_ma += cluster->current_ma;
    stack->energy += energy;
}

static void put_stack_extremes(const struct sim_device *device, const struct stack *stack,
                               struct sim_window *window)
{
    const struct sim_range *cells = &stack->cells_mv;
    const struct sim_range *sensors = &stack->sensors;
    const uint16_t per_bmu = device->sensors_per_module;
    put_stack_extreme(device, window, 1007, cells->high_at, device->cells_per_module, cells->high);
    put_stack_extreme(device, window, 1011, cells->low_at, device->cells_per_module, cells->low);
    put_stack_extreme(device, window, 1015, sensors->high_at, per_bmu, sensors->high);
    put_stack_extreme(device, window, 1019, sensors->low_at, per_bmu, sensors->low);
    sim_put(window, 1023, stack->cell_spreads_mv.high);
    sim_put(window, 1024, stack->cell_spreads_mv.high_at + 1);
    sim_put(window, 1025, stack->sensor_spreads_c.high);
    sim_put(window, 1026, stack->sensor_spreads_c.high_at + 1);
    sim_put(window, 1027, stack->voltages_dv.high);
    sim_put(window, 1028, stack->voltages_dv.high_at + 1);
    sim_put(window, 1029, stack->voltages_dv.low);
    sim_put(window, 1030, stack->voltages_dv.low_at + 1);
    sim_put(window, 1031, stack->voltages_dv.high - stack->voltages_dv.low);
    sim_put(window, 1032, stack->soc_permille.high);
    sim_put(window, 1033, stack->soc_permille.high_at + 1);
    sim_put(window, 1034, stack->soc_permille.low);
    sim_put(window, 1035, stack->soc_permille.low_at + 1);
}

static void put_stack(const struct sim_device *device, const struct stack *stack,
                      struct sim_window *window)
{
    const int64_t soc_permille = sim_range_mean(&stack->soc_permille);
    const int64_t capacity_ah = (int64_t)device->strings[0].capacity_ah * device->string_count;
    sim_put(window, 1001, number_divide(stack->cells_mv.sum, INT64_C(100) * device->string_count));
    sim_put(window, 1002, raw_current(device, stack->current_ma));
    sim_put(window, 1003, soc_permille);
    sim_put(window, 1004, sim_range_mean(&stack->soh_permille));
    sim_put(window, 1005, 1780);
    sim_put(window, 1006, 1690);
    put_stack_extremes(device, stack, window);
    sim_put(window, 1036, device->string_count);
    sim_put(window, 1037, bmu_count(device));
    sim_put(window, 1038, device->cells_per_module);
    sim_put(window, 1039, device->sensors_per_module);
    sim_put(window, 1040, capacity_ah * 5);
    sim_put(window, 1041, capacity_ah * 6);
    sim_put(window, 1042, CYCLES);
    sim_put(window, 1043, stack->energy * 62 / 100);
    sim_put(window, 1044, stack->energy * 58 / 100);
    sim_put(window, 1045, stack->energy * (1000 - soc_permille) / 1000);
    sim_put(window, 1046, stack->energy * soc_permille / 1000);
    sim_put_long(window, 1047, stack->energy * CYCLES);
    sim_put_long(window, 1049, stack->energy * CYCLES * 94 / 100);
    sim_put_long(window, 1051, soc_permille);
}

static void put_status(const struct sim_device *device, struct sim_window *window)
{
    static const uint16_t state_bits[SIM_STATES] = {
        [SIM_FLOAT] = 0x02, [SIM_CHARGING] = 0x0A, [SIM_DISCHARGING] = 0x06,
        [SIM_IDLE] = 0x02,  [SIM_ABNORMAL] = 0x20,
    };
    bool has_alarm = false;
    for (int32_t i = 0; i < SIM_SBAU_ALARM_WORDS; i++) {
        sim_put(window, 1105 + i, device->alarm_words[i]);
        has_alarm = has_alarm || device->alarm_words[i] != 0;
    }
    sim_put(window, 1101, state_bits[device->strings[0].state] | (has_alarm ? 0x10 : 0));
    sim_put(window, 1102, (1 << MIN(device->string_count, 16)) - 1);
    sim_put(window, 1116, 1);
    sim_put(window, 1118, device->uptime_s);
    sim_put(window, 1119, 1);
}

static uint8_t read_map(struct sim_device *device, struct sim_window *window)
{
    struct stack stack = {0};
    for (int32_t n = 0; n < device->string_count; n++) {
        put_cluster(device, n, &stack, window);
    }
    put_stack(device, &stack, window);
    put_status(device, window);
    return SIM_DONE;
}

const struct sim_family sim_sbau = {
    .max_read = 123, .order = WORD_ORDER_HIGH_FIRST, .read = read_map};
