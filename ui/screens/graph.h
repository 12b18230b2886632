/* A plot with what goes around it: a line of figures, a legend, a cursor, or why it is empty. */
#ifndef UI_GRAPH_H
#define UI_GRAPH_H

#include "ui/subject.h"

enum {
    GLANCE_LEAST_HEIGHT = 10
};

/* Zeroed has no cursor. Drawing keeps its times and columns up to date. */
struct graph {
    int64_t cursor_ms;
    int64_t from_ms;
    int64_t to_ms;
    int columns;
    /* As for recall_get. */
    bool can_wait;
};

/* How many points to ask for. */
int graph_points(const struct box *box);
/* Fills the inside of `box` and its lower border. */
void graph_draw(struct console *console, struct graph *graph, struct box *box,
                const struct chart_subject *subject, const struct inquiry *inquiry);
/* A chart up to now in a box of its own, for the room that a screen has to spare. */
void graph_draw_glance(struct console *console, struct rect area,
                       const struct chart_subject *subject, enum channel channel,
                       enum time_span span, bool can_wait);
/* Lets each column be clicked, as an item of `pane` for graph_point. */
void graph_add_targets(struct console *console, const struct graph *graph, const struct box *box,
                       int pane);
void graph_point(struct graph *graph, int item);
/* Left or Right. The cursor starts at the right end. False, leaving it, if it is at an edge. */
bool graph_move_cursor(struct graph *graph, enum action action);

/* On a sheet, a sparkline for each channel that tells much. */
void graph_write_trends(struct console *console, const struct chart_subject *subject);
/* A sparkline at the far end of a line, if there is room. */
void graph_draw_sparkline(struct console *console, struct pen *pen,
                          const struct chart_subject *subject, enum channel channel);

#endif
