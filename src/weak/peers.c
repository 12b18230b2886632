#include "weak/peers.h"

#include <stdlib.h>

#include "model/fresh.h"
#include "util/number.h"

enum {
    /* Between the first cells read and the last. Less cannot put a sound cell on the list. */
    DRIFT_PERMILLE = 20
};

struct voltage_sample {
    int64_t read_ms;
    int32_t voltage_mv;
    uint16_t position;
};

bool peers_include(const struct string *string, const struct cell *cell)
{
    return cell->values[CELL_VOLTAGE_MV] != VALUE_MISSING &&
           cell->read_ms >= string->reading.state_since_ms;
}

static int compare_times(const void *a, const void *b)
{
    const struct voltage_sample *left = a;
    const struct voltage_sample *right = b;
    return left->read_ms != right->read_ms ? (left->read_ms < right->read_ms ? -1 : 1)
                                           : left->position - right->position;
}

static int64_t median_of_three(const struct voltage_sample *samples)
{
    return number_median(
        (int32_t[]){samples[0].voltage_mv, samples[1].voltage_mv, samples[2].voltage_mv}, 3);
}

/* A load can change with no change of state, or before the string's next reading shows one. The
 * cells read first then differ from those read last. So they would if the cells at one end were
 * bad, but then all of them would still add up to the string's voltage. */
static bool has_load_moved(const struct string *string, struct voltage_sample *samples,
                           size_t count)
{
    qsort(samples, count, sizeof *samples, compare_times);
    const int64_t first_mv = median_of_three(samples);
    const int64_t last_mv = median_of_three(samples + count - 3);
    if (samples[0].read_ms == samples[count - 1].read_ms ||
        1000 * llabs(first_mv - last_mv) <= DRIFT_PERMILLE * MAX(first_mv, last_mv)) {
        return false;
    }
    const int64_t total_mv = string->reading.values[BATTERY_VOLTAGE_MV];
    if (total_mv == VALUE_MISSING || count != string_fitted_cells(string)) {
        return true;
    }
    int64_t sum_mv = 0;
    for (size_t i = 0; i < count; i++) {
        sum_mv += samples[i].voltage_mv;
    }
    return llabs(total_mv - sum_mv) >= MIN(llabs(total_mv - (int64_t)count * first_mv),
                                           llabs(total_mv - (int64_t)count * last_mv));
}

/* Wear only ever raises a resistance, so of two middle values the lower is the sound one. That
 * finds the worn blocks even where they are half of a short string. */
static int32_t lower_median(int32_t *numbers, size_t count)
{
    number_median(numbers, count);
    return numbers[(count - 1) / 2];
}

struct peers peers_of(const struct device *device, const struct string *string, int64_t now_ms)
{
    struct voltage_sample samples[STRING_MAX_CELLS];
    int32_t voltages[STRING_MAX_CELLS];
    int32_t resistances[STRING_MAX_CELLS];
    int32_t temperatures[STRING_MAX_CELLS];
    size_t voltage_count = 0;
    size_t resistance_count = 0;
    size_t temperature_count = 0;
    for (uint16_t i = 0; i < string->cell_count && i < STRING_MAX_CELLS; i++) {
        const struct cell *cell = &string->cells[i];
        if (!cell_is_fresh(device, string, cell->read_ms, now_ms)) {
            continue;
        }
        if (peers_include(string, cell)) {
            voltages[voltage_count] = cell->values[CELL_VOLTAGE_MV];
            samples[voltage_count++] =
                (struct voltage_sample){cell->read_ms, cell->values[CELL_VOLTAGE_MV], i};
        }
        if (cell->values[CELL_RESISTANCE_UOHM] > 0) {
            resistances[resistance_count++] = cell->values[CELL_RESISTANCE_UOHM];
        }
        if (cell->values[CELL_TEMPERATURE_DC] != VALUE_MISSING) {
            temperatures[temperature_count++] = cell->values[CELL_TEMPERATURE_DC];
        }
    }
    const bool has_voltage =
        string_has_quorum(string, voltage_count) && !has_load_moved(string, samples, voltage_count);
    return (struct peers){has_voltage ? number_median(voltages, voltage_count) : VALUE_MISSING,
                          resistance_count > 1 ? lower_median(resistances, resistance_count)
                                               : VALUE_MISSING,
                          string_has_quorum(string, temperature_count)
                              ? number_median(temperatures, temperature_count)
                              : VALUE_MISSING};
}
