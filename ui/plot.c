#include "ui/plot.h"

#include <stdlib.h>

#include "ui/axis.h"
#include "ui/units.h"
#include "util/mem.h"
#include "util/number.h"
#include "util/text.h"

enum {
    DOTS_A_ROW = 4,
    FULL_PERMILLE = 1000
};

/* A plot spans at least the larger of these, so that noise looks flat. */
static const struct {
    int32_t amount;
    int32_t percent;
} least_spans[CHANNELS] = {
    [CHANNEL_VOLTAGE] = {20, 2},     [CHANNEL_CURRENT] = {2000, 10},  [CHANNEL_SOC] = {100, 0},
    [CHANNEL_SOH] = {100, 0},        [CHANNEL_TEMPERATURE] = {40, 0}, [CHANNEL_AMBIENT] = {40, 0},
    [CHANNEL_RESISTANCE] = {20, 20},
};

/* Each has a pattern of its own, so that none needs its colour. */
static const struct {
    enum role role;
    const char *ascii;
    const char *sample;
} looks[LAYERS] = {
    [LAYER_BAND] = {ROLE_PLOT_BAND, ":", "⢕⢕"},
    [LAYER_BASELINE] = {ROLE_PLOT_BASELINE, "=", "⠒ ⠒"},
    [LAYER_MEDIAN] = {ROLE_PLOT_MEDIAN, "o", "⠂⠂⠂"},
    [LAYER_MEAN] = {ROLE_PLOT_LINE, "*", "⠶⠶⠶"},
};

struct bounds {
    int64_t low;
    int64_t high;
};

/* The dots of each layer, as braille numbers them, for each spot from the bottom left. */
struct raster {
    uint8_t (*spots)[LAYERS];
    int columns;
    int rows;
    struct axis axis;
    const struct metric *metric;
    bool is_ascii;
    bool is_fahrenheit;
};

struct trend_point plot_part(const struct plot *plot, int parts, int part)
{
    const size_t first = plot->count * (size_t)part / (size_t)parts;
    const size_t end = MAX(plot->count * (size_t)(part + 1) / (size_t)parts, first + 1);
    struct trend_point merged = {plot->from_ms + (plot->to_ms - plot->from_ms) * part / parts,
                                 {VALUE_MISSING, VALUE_MISSING, VALUE_MISSING},
                                 VALUE_MISSING};
    int64_t sum = 0;
    int64_t count = 0;
    int64_t median_sum = 0;
    int64_t median_count = 0;
    for (size_t i = first; i < MIN(end, plot->count); i++) {
        const struct trend_point *point = &plot->points[i];
        if (point->range.mean != VALUE_MISSING) {
            sum += point->range.mean;
            merged.range = (struct range){
                count == 0 ? point->range.low : MIN(merged.range.low, point->range.low),
                (int32_t)number_divide(sum, count + 1), MAX(merged.range.high, point->range.high)};
            count++;
        }
        if (point->median != VALUE_MISSING) {
            median_sum += point->median;
            merged.median = (int32_t)number_divide(median_sum, ++median_count);
        }
    }
    return merged;
}

int plot_cursor_column(const struct plot *plot, int columns)
{
    return plot->cursor_ms >= plot->from_ms && plot->cursor_ms < plot->to_ms
               ? (int)((plot->cursor_ms - plot->from_ms) * columns / (plot->to_ms - plot->from_ms))
               : -1;
}

static void include(struct bounds *bounds, int32_t value)
{
    if (value != VALUE_MISSING) {
        *bounds = (struct bounds){MIN(bounds->low, value), MAX(bounds->high, value)};
    }
}

static struct bounds bounds_of(const struct plot *plot, bool only_means)
{
    struct bounds bounds = {INT32_MAX, -INT32_MAX};
    for (const struct trend_point *point = plot->points; point < plot->points + plot->count;
         point++) {
        include(&bounds, point->range.mean);
        if (!only_means) {
            include(&bounds, point->range.low);
            include(&bounds, point->range.high);
            include(&bounds, point->median);
        }
    }
    if (!only_means && plot->baseline != NULL) {
        include(&bounds, plot->baseline->resistance_uohm);
    }
    return bounds;
}

static struct bounds widen(struct bounds bounds, enum channel channel)
{
    const int64_t least =
        MAX(least_spans[channel].amount, llabs(bounds.high) * least_spans[channel].percent / 100);
    const int64_t margin = MAX(least - (bounds.high - bounds.low), 0) / 2;
    return (struct bounds){bounds.low - margin, bounds.high + margin};
}

static int64_t shown(const struct raster *raster, int64_t value)
{
    /* No temperature is near these, and its conversion stays in range. */
    const int64_t most = raster->is_fahrenheit ? INT32_MAX / 2 : INT32_MAX;
    return units_value(raster->is_fahrenheit, raster->metric, (int32_t)CLAMP(value, -most, most));
}

static void fit_axis(struct raster *raster, const struct plot *plot)
{
    const struct bounds seen = bounds_of(plot, false);
    const struct bounds wide = widen(seen, plot->channel);
    const bool is_share = plot->channel == CHANNEL_SOC || plot->channel == CHANNEL_SOH;
    const int64_t ceiling = is_share ? MAX(FULL_PERMILLE, seen.high) : INT32_MAX;
    /* What would reach past an end of the scale goes to the other side. */
    const int64_t lift = seen.low >= 0 && plot->channel != CHANNEL_CURRENT ? MAX(-wide.low, 0) : 0;
    const int64_t shift = lift - MAX(wide.high - ceiling, 0);
    raster->axis = axis_fit(shown(raster, wide.low + shift), shown(raster, wide.high + shift),
                            ceiling, raster->rows);
}

static int height_of(const struct raster *raster, int32_t value)
{
    const int y = axis_place(&raster->axis, shown(raster, value), DOTS_A_ROW);
    return CLAMP(y, 0, raster->rows * DOTS_A_ROW - 1);
}

static void put_dot(const struct raster *raster, enum plot_layer layer, int x, int y)
{
    static const uint8_t bits[PLOT_POINTS_A_COLUMN][DOTS_A_ROW] = {{0x40, 0x04, 0x02, 0x01},
                                                                   {0x80, 0x20, 0x10, 0x08}};

    raster->spots[y / DOTS_A_ROW * raster->columns + x / PLOT_POINTS_A_COLUMN][layer] |=
        bits[(unsigned)x % PLOT_POINTS_A_COLUMN][(unsigned)y % DOTS_A_ROW];
}

/* Two dots thick. Each of two neighbours takes half of the climb, and nothing crosses a gap. */
static void put_line(const struct raster *raster, int x, int32_t before, int32_t value)
{
    const int y = height_of(raster, value);
    const int from = before != VALUE_MISSING ? height_of(raster, before) : y;
    if (!raster->is_ascii) {
        put_dot(raster, LAYER_MEAN, x, MAX(y - 1, 0));
    }
    for (int at = MIN(from, y); at <= MAX(from, y); at++) {
        put_dot(raster, LAYER_MEAN, abs(at - from) < abs(at - y) ? x - 1 : x, at);
    }
}

static void put_points(const struct raster *raster, const struct plot *plot)
{
    const int width = raster->columns * PLOT_POINTS_A_COLUMN;
    int32_t before = VALUE_MISSING;
    for (int x = 0; x < width; x++) {
        const struct trend_point point = plot_part(plot, width, x);
        if (point.range.mean != VALUE_MISSING) {
            const int low = height_of(raster, point.range.low);
            const int high = height_of(raster, point.range.high);
            /* One that is hardly wider than the line would only fray it. */
            for (int y = low; y <= high && high - low > 2; y++) {
                if ((x + y) % 2 != 0 || y == low || y == high) {
                    put_dot(raster, LAYER_BAND, x, y);
                }
            }
            put_line(raster, x, before, point.range.mean);
        }
        if (point.median != VALUE_MISSING && (x % 2 == 0 || before == VALUE_MISSING)) {
            put_dot(raster, LAYER_MEDIAN, x, height_of(raster, point.median));
        }
        if (plot->baseline != NULL && x % 4 < 2) {
            put_dot(raster, LAYER_BASELINE, x, height_of(raster, plot->baseline->resistance_uohm));
        }
        before = point.range.mean;
    }
}

/* A spot has one colour, that of its front layer. False if it is empty. */
static bool draw_spot(struct pen *pen, const uint8_t dots[LAYERS])
{
    const unsigned lines = dots[LAYER_BASELINE] | dots[LAYER_MEDIAN] | dots[LAYER_MEAN];
    const unsigned bits = lines != 0 ? lines : dots[LAYER_BAND];
    const char braille[] = {(char)0xE2, (char)(0xA0 | bits >> 6), (char)(0x80 | (bits & 0x3F)), 0};
    for (int layer = LAYERS - 1; layer >= 0; layer--) {
        if (dots[layer] != 0) {
            pen_put(pen, looks[layer].role, pen->canvas->is_ascii ? looks[layer].ascii : braille);
            return true;
        }
    }
    return false;
}

static void draw_rows(struct canvas *canvas, struct rect area, const struct raster *raster,
                      const bool *ticks, int cursor)
{
    for (int row = 0; row < raster->rows; row++) {
        struct pen pen = pen_at(canvas, area, raster->rows - 1 - row);
        char label[WORDS_SIZE];
        const bool has_label = axis_label(&raster->axis, row, raster->metric->scale, label);
        pen_right(&pen, ROLE_LABEL, PLOT_GUTTER - 2, has_label ? label : "");
        pen_put(&pen, ROLE_BORDER, has_label ? " ┤" : " │");
        for (int column = 0; column < raster->columns; column++) {
            if (!draw_spot(&pen, raster->spots[row * raster->columns + column])) {
                const char *grid = !has_label || !ticks[column] ? " "
                                   : canvas->is_ascii           ? "."
                                                                : "·";
                pen_put(&pen, column == cursor ? ROLE_FOCUS : ROLE_BORDER,
                        column == cursor ? "│" : grid);
            }
        }
    }
}

/* Notes in `ticks` which columns have one. */
static void draw_times(struct canvas *canvas, struct rect area, const struct plot *plot,
                       bool *ticks)
{
    const int columns = area.width - PLOT_GUTTER;
    struct pen line = pen_at(canvas, area, area.height - 2);
    struct pen labels = pen_at(canvas, area, area.height - 1);
    pen_right(&line, ROLE_BORDER, PLOT_GUTTER, "╰");
    for (int column = 0; column < columns; column++) {
        char label[WORDS_SIZE];
        ticks[column] = axis_time_label(plot->from_ms, plot->to_ms, columns, column, label);
        if (ticks[column]) {
            const int width = pen_measure(&labels, label);
            const int start = MIN(line.x - width / 2, labels.end - width);
            if (start > labels.x) {
                labels.x = start;
                pen_put(&labels, ROLE_LABEL, label);
            }
        }
        if (column == plot_cursor_column(plot, columns)) {
            pen_put(&line, ROLE_FOCUS, "┴");
        } else {
            pen_put(&line, ROLE_BORDER, ticks[column] ? "┬" : "─");
        }
    }
}

void plot_draw(struct canvas *canvas, struct rect area, const struct plot *plot)
{
    struct raster raster = {.columns = area.width - PLOT_GUTTER,
                            .rows = area.height - PLOT_FOOT,
                            .metric = channel_metric(plot->channel, plot->is_cell),
                            .is_ascii = canvas->is_ascii,
                            .is_fahrenheit = canvas->is_fahrenheit};
    if (raster.columns < 1 || area.height < PLOT_LEAST_HEIGHT) {
        return;
    }
    bool *ticks = mem_new((size_t)raster.columns, sizeof *ticks);
    raster.spots = mem_new((size_t)raster.columns * (size_t)raster.rows, sizeof *raster.spots);
    fit_axis(&raster, plot);
    put_points(&raster, plot);
    draw_times(canvas, area, plot, ticks);
    draw_rows(canvas, area, &raster, ticks, plot_cursor_column(plot, raster.columns));
    free(raster.spots);
    free(ticks);
}

void plot_draw_sample(struct pen *pen, enum plot_layer layer)
{
    if (pen->canvas->is_ascii) {
        pen_repeat(pen, looks[layer].role, 2, looks[layer].ascii);
    } else {
        pen_put(pen, looks[layer].role, looks[layer].sample);
    }
}

char *plot_sparkline(const struct plot *plot, char out[SPARKLINE_SIZE])
{
    /* An odd number, so that a flat line lies in the middle of one and not between two. */
    static const char *const blocks[] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇"};

    out[0] = '\0';
    if (plot->count == 0) {
        return out;
    }
    const struct bounds bounds = widen(bounds_of(plot, true), plot->channel);
    for (size_t i = 0; i < plot->count; i++) {
        const int32_t mean = plot->points[i].range.mean;
        text_append(out, SPARKLINE_SIZE, "%s",
                    mean == VALUE_MISSING ? " "
                                          : blocks[(mean - bounds.low) * (int64_t)COUNT_OF(blocks) /
                                                   (bounds.high - bounds.low + 1)]);
    }
    return out;
}
