/* A trend as a picture: with axes in braille dots or ASCII, or as a sparkline. */
#ifndef UI_PLOT_H
#define UI_PLOT_H

#include "live/past.h"
#include "ui/canvas.h"

enum {
    /* The columns of the labels and the axis, and the rows of those for time. */
    PLOT_GUTTER = 9,
    PLOT_FOOT = 2,
    PLOT_LEAST_HEIGHT = PLOT_FOOT + 4,
    PLOT_POINTS_A_COLUMN = 2,
    SPARKLINE_MOST_POINTS = 96,
    SPARKLINE_SIZE = 3 * SPARKLINE_MOST_POINTS + 1
};

/* From the back to the front. */
enum plot_layer {
    LAYER_BAND,
    LAYER_BASELINE,
    LAYER_MEDIAN,
    LAYER_MEAN,
    LAYERS
};

struct plot {
    /* Evenly from `from_ms` to `to_ms`, in the model's units. */
    const struct trend_point *points;
    size_t count;
    int64_t from_ms;
    int64_t to_ms;
    enum channel channel;
    bool is_cell;
    /* A level line; may be NULL. */
    const struct baseline *baseline;
    /* There is no cursor unless this lies in the plot. */
    int64_t cursor_ms;
};

/* Part `part` of `parts` equal stretches as one point; missing if it is all gap. */
struct trend_point plot_part(const struct plot *plot, int parts, int part);
/* The column of the cursor, or -1. */
int plot_cursor_column(const struct plot *plot, int columns);

/* For a plot that is not all gap. Draws nothing in an area too small for it. */
void plot_draw(struct canvas *canvas, struct rect area, const struct plot *plot);
/* A piece of a layer, for a legend. */
void plot_draw_sample(struct pen *pen, enum plot_layer layer);
/* The means, a column each, blank in a gap. Returns `out`. */
char *plot_sparkline(const struct plot *plot, char out[SPARKLINE_SIZE]);

#endif
