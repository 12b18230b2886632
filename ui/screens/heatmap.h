/* The selected string's cells as tiles, coloured by one metric. */
#ifndef UI_HEATMAP_H
#define UI_HEATMAP_H

#include "ui/console.h"
#include "ui/heat.h"
#include "ui/layout.h"
#include "ui/words.h"

/* Holds for one drawing. */
struct heatmap {
    struct canvas *canvas;
    struct targets *targets;
    const struct snapshot *snapshot;
    const struct device *device;
    const struct string *string;
    struct heat_scale scale;
    struct steady *steady;
    /* The scale's metric in the unit that is shown. */
    struct metric shown;
    struct tiling tiling;
    /* For the further rows of tall cards. */
    struct heat_scale others[CELL_METRICS];
    /* The selected cell while the pane has the focus; otherwise 0. */
    uint16_t cursor;
};

/* With the richest tiles that fit that room. A string must be selected. */
struct heatmap heatmap_make(struct console *console, int width, int height);
/* Scrolls to show `cell`. */
void heatmap_draw(const struct heatmap *map, struct scroll *scroll, uint16_t cell,
                  struct rect area);
void heatmap_draw_legend(const struct heatmap *map, struct pen *border);

bool heatmap_is_fresh(const struct heatmap *map, const struct cell *cell);
/* A value with its unit, and what goes before it: nothing where the unit tells the metric. */
char *heatmap_text(const struct heatmap *map, enum cell_metric metric, int32_t value,
                   char out[METRIC_TEXT_SIZE]);
const char *heatmap_label(enum cell_metric metric, char out[WORDS_SIZE]);

#endif
