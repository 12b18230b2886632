#include "ui/axis.h"

#include <time.h>

#include "util/number.h"
#include "util/text.h"

enum {
    MINUTE_S = 60,
    HOUR_S = 60 * MINUTE_S,
    DAY_S = 24 * HOUR_S,
    /* Stands for a calendar month. */
    MONTH_S = 30 * DAY_S,
    /* The first Monday after the epoch, from which weeks are counted. */
    MONDAY_S = 4 * DAY_S,
    LEAST_TICK_COLUMNS = 9
};

static int64_t floor_divide(int64_t dividend, int64_t divisor)
{
    return dividend / divisor - (dividend % divisor < 0 ? 1 : 0);
}

static int64_t next_step(int64_t step)
{
    int64_t lead = step;
    while (lead >= 10) {
        lead /= 10;
    }
    return lead == 2 ? step / 2 * 5 : step * 2;
}

static struct axis fit_at_pitch(int64_t low, int64_t high, int64_t ceiling, int rows, int pitch)
{
    for (int64_t step = 1;; step = next_step(step)) {
        const int64_t bottom = floor_divide(low * pitch, step);
        const int64_t top = -floor_divide(-high * pitch, step);
        if (top - bottom >= rows) {
            continue;
        }
        int64_t first = bottom - (rows - 1 - (top - bottom)) / 2;
        first = MIN(first, MAX(ceiling * pitch / step, top) - (rows - 1));
        return (struct axis){low >= 0 ? MAX(first, 0) : first, step, pitch};
    }
}

struct axis axis_fit(int64_t low, int64_t high, int64_t ceiling, int rows)
{
    const int least_pitch = 2 + rows / 16;
    struct axis best = fit_at_pitch(low, high, ceiling, rows, least_pitch);
    for (int pitch = least_pitch + 1; pitch <= MIN(rows / 3, 2 * least_pitch + 1); pitch++) {
        const struct axis axis = fit_at_pitch(low, high, ceiling, rows, pitch);
        best = axis.step * best.pitch < best.step * axis.pitch ? axis : best;
    }
    return best;
}

int axis_place(const struct axis *axis, int64_t value, int dots)
{
    return (int)(floor_divide(value * axis->pitch * dots, axis->step) - axis->first * dots) +
           dots / 2;
}

bool axis_label(const struct axis *axis, int row, uint8_t scale, char out[WORDS_SIZE])
{
    uint8_t decimals = 0;
    while (axis->step % number_power10((uint8_t)(scale - decimals)) != 0) {
        decimals++;
    }
    text_decimal(out, WORDS_SIZE, (axis->first + row) / axis->pitch * axis->step, scale, decimals);
    return (axis->first + row) % axis->pitch == 0;
}

static int64_t time_step_s(int64_t span_ms, int columns)
{
    static const int32_t steps_s[] = {1,
                                      2,
                                      5,
                                      10,
                                      30,
                                      MINUTE_S,
                                      2 * MINUTE_S,
                                      5 * MINUTE_S,
                                      10 * MINUTE_S,
                                      15 * MINUTE_S,
                                      30 * MINUTE_S,
                                      HOUR_S,
                                      2 * HOUR_S,
                                      3 * HOUR_S,
                                      4 * HOUR_S,
                                      6 * HOUR_S,
                                      12 * HOUR_S,
                                      DAY_S,
                                      2 * DAY_S,
                                      7 * DAY_S,
                                      14 * DAY_S,
                                      MONTH_S,
                                      2 * MONTH_S,
                                      3 * MONTH_S,
                                      6 * MONTH_S};

    size_t at = 0;
    while (at + 1 < COUNT_OF(steps_s) &&
           steps_s[at] * INT64_C(1000) * columns < span_ms * LEAST_TICK_COLUMNS) {
        at++;
    }
    return steps_s[at];
}

/* The last round time up to `wall_ms`, in seconds on a clock that shows local time. */
static time_t round_down(int64_t wall_ms, int64_t step_s)
{
    const time_t seconds = (time_t)(wall_ms / 1000);
    struct tm local = {0};
    localtime_r(&seconds, &local);
    if (step_s >= MONTH_S) {
        const int month = local.tm_mon - local.tm_mon % (int)(step_s / MONTH_S);
        return timegm(&(struct tm){.tm_year = local.tm_year, .tm_mon = month, .tm_mday = 1});
    }
    return (time_t)(floor_divide(timegm(&local) - MONDAY_S, step_s) * step_s + MONDAY_S);
}

bool axis_time_label(int64_t from_ms, int64_t to_ms, int columns, int column, char out[WORDS_SIZE])
{
    const int64_t span_ms = to_ms - from_ms;
    const int64_t step_s = time_step_s(span_ms, columns);
    const time_t round = round_down(from_ms + span_ms * (column + 1) / columns - 1, step_s);
    if (round <= round_down(from_ms + span_ms * column / columns - 1, step_s)) {
        return false;
    }
    struct tm shown = {0};
    gmtime_r(&round, &shown);
    if (step_s >= MONTH_S) {
        strftime(out, WORDS_SIZE, shown.tm_mon == 0 ? "%Y" : "%b", &shown);
    } else if (step_s < MINUTE_S) {
        strftime(out, WORDS_SIZE, "%H:%M:%S", &shown);
    } else {
        strftime(out, WORDS_SIZE, round % DAY_S == 0 ? "%d %b" : "%H:%M", &shown);
    }
    return true;
}
