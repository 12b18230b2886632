/* Bar charts of a string's cells, and the small curve of a discharge, in SVG. */
#ifndef REPORT_CHART_H
#define REPORT_CHART_H

#include <stdio.h>

#include "report/table.h"

struct bar {
    /* Either may be missing. The mark is a tick across the bar. */
    int32_t value;
    int32_t mark;
    enum tone tone;
};

/* Values are in the units of `metric`. */
struct chart {
    const char *title;
    const char *legend;
    const struct metric *metric;
    /* The scale, at whose ends a bar is cut off. */
    int32_t low;
    int32_t high;
    /* Dashed lines; 0 is none. */
    int32_t limits[2];
    /* Cell c is at [c - 1]. */
    struct bar bars[STRING_MAX_CELLS];
    uint16_t count;
};

void chart_draw(FILE *out, const struct chart *charts, size_t count);
void chart_draw_curve(FILE *out, const int32_t values[CURVE_POINTS]);

#endif
