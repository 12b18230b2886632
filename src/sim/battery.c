#include "sim/battery.h"

#include "util/number.h"

void sim_range_add(struct sim_range *range, int32_t value)
{
    if (range->count == 0 || value < range->low) {
        range->low = value;
        range->low_at = range->count;
    }
    if (range->count == 0 || value > range->high) {
        range->high = value;
        range->high_at = range->count;
    }
    range->sum += value;
    range->count++;
}

int64_t sim_range_mean(const struct sim_range *range)
{
    return range->count == 0 ? 0 : number_divide(range->sum, range->count);
}

struct sim_range sim_cell_voltages(const struct sim_string *string)
{
    struct sim_range range = {0};
    for (uint16_t c = 0; c < string->cell_count; c++) {
        sim_range_add(&range, string->cells[c].voltage_mv);
    }
    return range;
}

int32_t sim_string_voltage_mv(const struct sim_string *string)
{
    return (int32_t)sim_cell_voltages(string).sum;
}
