/* Only LC_CTYPE is ever set, so a %f here always has a point. */
#include "report/chart.h"

#include <math.h>

#include "report/markup.h"
#include "util/text.h"

/* In the drawing's own units, which are about a pixel. */
enum {
    FULL_WIDTH = 704,
    HALF_WIDTH = 342,
    LEFT = 42,
    TOP = 26,
    BOTTOM = 92,
    HEIGHT = 106,
    WIDEST_BAR = 40,
    SHORTEST_BAR = 3,
    /* The room that a cell's number needs. */
    LABEL_WIDTH = 19,
    MOST_CELLS_IN_HALF = 48,
    CURVE_WIDTH = 64,
    CURVE_HEIGHT = 24,
    CURVE_MARGIN = 2
};

struct bar_area {
    const struct chart *chart;
    int width;
    /* From one bar to the next. */
    double pitch;
};

static double x_of(const struct bar_area *plot, uint16_t number)
{
    return LEFT + plot->pitch * (number - 0.5);
}

static double y_of(const struct bar_area *plot, int32_t value)
{
    const struct chart *chart = plot->chart;
    const double share = ((double)CLAMP(value, chart->low, chart->high) - chart->low) /
                         MAX((double)chart->high - chart->low, 1);
    return BOTTOM - share * (BOTTOM - TOP);
}

static void draw_level(FILE *out, const struct bar_area *plot, int32_t value)
{
    /* Four figures, whatever the size of the cell. */
    const int32_t high = plot->chart->high;
    const uint8_t decimals = high < 10000 ? 3 : high < 100000 ? 2 : 1;
    char number[METRIC_TEXT_SIZE];
    fprintf(out,
            "<path class=\"axis\" d=\"M%d %.1fH%d\"/>"
            "<text class=\"end\" x=\"%d\" y=\"%.1f\">%s</text>",
            LEFT, y_of(plot, value), plot->width, LEFT - 5, y_of(plot, value) + 3,
            text_decimal(number, sizeof number, value, plot->chart->metric->scale, decimals));
}

static void draw_frame(FILE *out, const struct bar_area *plot)
{
    static const uint16_t strides[] = {1, 2, 5, 10, 20, 50};
    const struct chart *chart = plot->chart;
    fprintf(out,
            "<text class=\"title\" y=\"9\">%s, %s</text>"
            "<text class=\"end\" x=\"%d\" y=\"9\">%s</text>",
            chart->title, chart->metric->unit, plot->width, chart->legend);
    draw_level(out, plot, chart->low);
    draw_level(out, plot, chart->low + (chart->high - chart->low + 1) / 2);
    draw_level(out, plot, chart->high);
    size_t at = 0;
    while (at + 1 < COUNT_OF(strides) && strides[at] * plot->pitch < LABEL_WIDTH * 3 / 2.0) {
        at++;
    }
    for (uint16_t number = strides[at]; number <= chart->count; number += strides[at]) {
        fprintf(out, "<text class=\"middle\" x=\"%.1f\" y=\"%d\">%u</text>",
                fmin(x_of(plot, number), plot->width - LABEL_WIDTH / 2.0), HEIGHT - 2, number);
    }
}

static bool is_flagged(enum tone tone)
{
    return tone == TONE_WATCH || tone == TONE_BAD;
}

static double bar_width(const struct bar_area *plot)
{
    return fmin(plot->pitch * (plot->pitch < 3 ? 1 : 0.72), WIDEST_BAR);
}

static void draw_bars(FILE *out, const struct bar_area *plot, enum tone tone)
{
    /* One cell among hundreds must still be seen. */
    const double width = fmax(bar_width(plot), is_flagged(tone) ? 3 : 0);
    fprintf(out, "<path class=\"bar %s\" d=\"", markup_tone(tone));
    for (uint16_t number = 1; number <= plot->chart->count; number++) {
        const struct bar *bar = &plot->chart->bars[number - 1];
        if (bar->tone == tone && bar->value != VALUE_MISSING) {
            /* Never flat, so that a dead cell differs from a missing one. */
            fprintf(out, "M%.1f %.1fh%.1fV%dh-%.1fz", x_of(plot, number) - width / 2,
                    fmin(y_of(plot, bar->value), BOTTOM - SHORTEST_BAR), width, BOTTOM, width);
        }
    }
    fputs("\"/>", out);
}

static void draw_marks(FILE *out, const struct bar_area *plot)
{
    const struct chart *chart = plot->chart;
    const double width = fmin(bar_width(plot) + 2, plot->pitch);
    for (uint16_t number = 1; number <= chart->count; number++) {
        const struct bar *bar = &chart->bars[number - 1];
        if (bar->mark != VALUE_MISSING && bar->mark <= chart->high) {
            fprintf(out, "<path class=\"%s\" d=\"M%.1f %.1fh%.1f\"/>",
                    bar->tone == TONE_BAD && bar->mark < bar->value ? "notch" : "mark",
                    x_of(plot, number) - width / 2, y_of(plot, bar->mark), width);
        }
    }
    for (size_t i = 0; i < COUNT_OF(chart->limits); i++) {
        if (chart->limits[i] != 0) {
            fprintf(out, "<path class=\"limit\" d=\"M%d %.1fH%d\"/>", LEFT,
                    y_of(plot, chart->limits[i]), plot->width);
        }
    }
}

/* Numbers the bars that stand out, as far as there is room. An arrow is for one that is cut off. */
static void draw_flags(FILE *out, const struct bar_area *plot)
{
    const struct chart *chart = plot->chart;
    double free_x = 0;
    for (uint16_t number = 1; number <= chart->count; number++) {
        const struct bar *bar = &chart->bars[number - 1];
        const double x = fmin(x_of(plot, number), plot->width - LABEL_WIDTH / 2.0);
        const bool is_cut =
            bar->value != VALUE_MISSING && (bar->value < chart->low || bar->value > chart->high);
        if (!is_flagged(bar->tone) && !is_cut) {
            continue;
        }
        fprintf(out, "<path class=\"lead\" d=\"M%.1f %dV%d\"/>", x_of(plot, number), TOP - 2,
                BOTTOM);
        if (x >= free_x) {
            const char *arrow = bar->value < chart->low ? "↓" : "↑";
            fprintf(out, "<text class=\"flag middle\" x=\"%.1f\" y=\"%d\">%u%s</text>", x, TOP - 4,
                    number, is_cut ? arrow : "");
            free_x = x + LABEL_WIDTH;
        }
    }
}

void chart_draw(FILE *out, const struct chart *charts, size_t count)
{
    fputs("<div class=\"charts\">\n", out);
    for (const struct chart *chart = charts; chart < charts + count; chart++) {
        const bool is_half = count > 1 && chart->count <= MOST_CELLS_IN_HALF;
        const int width = is_half ? HALF_WIDTH : FULL_WIDTH;
        const struct bar_area plot = {chart, width, (double)(width - LEFT) / chart->count};
        fprintf(out, "<svg%s viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s of each cell\">",
                is_half ? " class=\"half\"" : "", width, HEIGHT, chart->title);
        draw_frame(out, &plot);
        draw_flags(out, &plot);
        for (enum tone tone = TONE_PLAIN; tone < TONES; tone++) {
            draw_bars(out, &plot, tone);
        }
        draw_marks(out, &plot);
        fputs("</svg>\n", out);
    }
    fputs("</div>\n", out);
}

void chart_draw_curve(FILE *out, const int32_t values[CURVE_POINTS])
{
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < CURVE_POINTS; i++) {
        low = values[i] != VALUE_MISSING ? fmin(low, values[i]) : low;
        high = values[i] != VALUE_MISSING ? fmax(high, values[i]) : high;
    }
    /* At least 4 % of the voltage, so that noise does not look like a collapse. */
    const double span = fmax(high - low, fmax(fabs(high) / 25, 1));
    fprintf(out, "<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"string voltage\"><path d=\"",
            CURVE_WIDTH, CURVE_HEIGHT);
    for (size_t i = 0; i < CURVE_POINTS; i++) {
        const bool starts = i == 0 || values[i - 1] == VALUE_MISSING;
        if (values[i] != VALUE_MISSING) {
            fprintf(out, starts ? "M%.1f %.1fh0" : "L%.1f %.1f",
                    CURVE_MARGIN + (double)i * (CURVE_WIDTH - 2 * CURVE_MARGIN) / CURVE_POINTS,
                    CURVE_HEIGHT / 2.0 +
                        ((high + low) / 2 - values[i]) / span * (CURVE_HEIGHT - 2 * CURVE_MARGIN));
        }
    }
    fputs("\"/></svg>", out);
}
