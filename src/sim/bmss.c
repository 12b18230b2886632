/* Robotina BM-SS string sensor: the string from register 0, then one block for each cell value. */
#include "sim/family.h"

uint16_t sim_robotina_state(const struct sim_device *device, enum sim_state state)
{
    static const uint16_t codes[SIM_STATES] = {
        [SIM_FLOAT] = 0, [SIM_CHARGING] = 1, [SIM_DISCHARGING] = 2,
        [SIM_IDLE] = 3,  [SIM_ABNORMAL] = 5,
    };
    return state == SIM_ABNORMAL && device->switches.abnormal_is_4 ? 4 : codes[state];
}

static uint8_t read_map(struct sim_device *device, struct sim_window *window)
{
    const struct sim_string *string = &device->strings[0];
    sim_put_long(window, 0, number_divide(sim_string_voltage_mv(string), 10));
    sim_put_long(window, 2, number_divide(string->current_ma, 10));
    sim_put(window, 4, number_divide(string->soc_permille, 10));
    sim_put(window, 6, 9920);
    sim_put(window, 7, sim_robotina_state(device, string->state));
    sim_put(window, 10, string->cell_count);
    sim_put(window, 13, (uint16_t)string->alarm_bits);
    for (uint16_t i = 0; i < string->cell_count; i++) {
        const struct sim_cell *cell = &string->cells[i];
        sim_put(window, 1300 + i, 1);
        sim_put(window, 1600 + i, cell->voltage_mv);
        sim_put_long(window, 1900 + 2 * i, cell->resistance_uohm);
        sim_put(window, 2500 + i, cell->temperature_dc);
        sim_put(window, 2800 + i, cell->soc_pct);
        sim_put(window, 3100 + i, cell->soh_pct);
        sim_put(window, 3400 + i, cell->alarm_bits);
        sim_put(window, 3700 + i, cell->remaining_dh);
    }
    return SIM_DONE;
}

const struct sim_family sim_bmss = {
    .max_read = 125, .order = WORD_ORDER_LOW_FIRST, .read = read_map};
