/* Polytronics FACTSTAR. Its cells are the segments. */
#include "sim/family.h"

/* The vendor's numbers as wire addresses. A long goes by its low word, which comes second. */
#define INPUT(number) ((number)-30001)
#define HOLDING(number) ((number)-40001)
#define LONG_AT(address) ((address)-1)

enum {
    NEXT_RECORD = INPUT(30009),
    SCAN_TIME_DS = 5,
    /* 15 January 2026, as BCD 00MMDDYY. */
    REFERENCE_DATE = 0x00011526
};

static void put_inputs(const struct sim_device *device, struct sim_window *window)
{
    static const uint16_t states[SIM_STATES] = {
        [SIM_FLOAT] = 2, [SIM_CHARGING] = 4, [SIM_DISCHARGING] = 6,
        [SIM_IDLE] = 1,  [SIM_ABNORMAL] = 0,
    };
    static const uint16_t notices[SIM_STATES] = {
        [SIM_CHARGING] = 0x4000, [SIM_DISCHARGING] = 0x1000};
    const struct sim_string *string = &device->strings[0];
    const bool has_charger = string->state != SIM_DISCHARGING;
    /* A thousandth of an Ah is 360 of its 10 mA s. */
    const int64_t used = (int64_t)(string->soc_permille - 1000) * string->capacity_ah * 360;
    sim_put(window, INPUT(30001), 0);
    sim_put(window, INPUT(30002), SCAN_TIME_DS);
    sim_put_long(window, LONG_AT(INPUT(30004)), device->uptime_s);
    sim_put_long(window, LONG_AT(INPUT(30008)), string->state_s);
    sim_put(window, INPUT(30010), states[string->state]);
    sim_put(window, INPUT(30011), (uint16_t)string->alarm_bits | notices[string->state]);
    sim_put(window, INPUT(30012), device->shows_stored_record ? 0x8003 : 0x0003);
    sim_put_long(window, LONG_AT(INPUT(30014)), device->uptime_s);
    sim_put_long(window, LONG_AT(INPUT(30016)), used);
    sim_put(window, INPUT(30018), string->capacity_ah);
    sim_put_long(window, LONG_AT(INPUT(30020)), string->current_ma);
    sim_put(window, INPUT(30021), has_charger ? 7 : 0);
    sim_put(window, INPUT(30022), has_charger ? 12 : 0);
    sim_put(window, INPUT(30023), string->ambient_dc);

    int64_t parametric_mv = 0;
    for (uint16_t k = 1; k <= string->cell_count; k++) {
        const struct sim_cell *segment = &string->cells[k - 1];
        sim_put(window, INPUT(30101) + k, number_divide(segment->voltage_mv, 10));
        sim_put(window, INPUT(30401) + k, number_divide(segment->parametric_mv, 10));
        parametric_mv += segment->parametric_mv;
    }
    const int64_t total = number_divide(sim_string_voltage_mv(string), 10);
    sim_put(window, INPUT(30101), MIN(total, UINT16_MAX));
    sim_put(window, INPUT(30401), number_divide(parametric_mv, 10));
}

static void put_holdings(const struct sim_device *device, struct sim_window *window)
{
    sim_put_long(window, LONG_AT(HOLDING(40004)), device->uptime_s);
    sim_put_long(window, LONG_AT(HOLDING(40006)), REFERENCE_DATE);
    sim_put(window, HOLDING(40008), device->stored_records > 0);
    sim_put(window, HOLDING(40010), device->strings[0].cell_count);
    sim_put(window, HOLDING(40100), 0);
}

static uint8_t read_map(struct sim_device *device, struct sim_window *window)
{
    sim_put(window, NEXT_RECORD, device->stored_records);
    if (sim_window_touches(window, NEXT_RECORD, 1)) {
        device->shows_stored_record = device->stored_records > 0;
        if (device->shows_stored_record) {
            device->stored_records--;
        }
    }
    if (window->function == MODBUS_FC_READ_INPUT_REGISTERS) {
        put_inputs(device, window);
    } else {
        put_holdings(device, window);
    }
    return SIM_DONE;
}

const struct sim_family sim_factstar = {
    .max_read = 64, .order = WORD_ORDER_HIGH_FIRST, .has_two_maps = true, .read = read_map};
