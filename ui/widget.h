/* Small pieces that screens are drawn from. */
#ifndef UI_WIDGET_H
#define UI_WIDGET_H

#include "alarm/query.h"
#include "live/snapshot.h"
#include "ui/canvas.h"
#include "ui/scroll.h"

#define MARK_SELECTED "▸"
#define MARK_UNACKED "▲"
#define MARK_ACKED "△"
#define MARK_SHELVED "◇"
#define MARK_STALE "?"
#define MARK_MISSING "-"
#define MARK_LOW "↓"
#define MARK_HIGH "↑"
#define MARK_BIT_LOW "⇣"
#define MARK_BIT_HIGH "⇡"
#define WORD_SIMULATED "simulated"

/* `top` and `bottom` write on what is left of the border. */
struct box {
    struct rect inside;
    struct pen top;
    struct pen bottom;
};

/* Draws a titled border around a blank inside. */
struct box widget_box(struct canvas *canvas, struct rect area, bool has_focus, const char *title);
/* Sets text into a border, at its far end. What does not fit whole is left out. */
void widget_tag(struct pen *border, enum role role, const char *text);
/* For a box that shows something of the past, which the demo makes up. */
void widget_simulated(struct box *box, const struct snapshot *snapshot);
/* Writes a value and its label whole, or not at all. */
void widget_offer(struct pen *pen, const char *label, enum role role, const char *value);
/* Says which items show, if not all do. */
void widget_position(struct box *box, const struct scroll *scroll);
/* `area` without `margin` columns on either side. */
struct rect widget_inset(struct rect area, int margin);
/* Wraps `text` into `area` from row `row` on, and returns the row after it. */
int widget_paragraph(struct canvas *canvas, struct rect area, int row, enum role role,
                     const char *text);
/* A paragraph in the middle of an area that has nothing else. */
void widget_centre(struct canvas *canvas, struct rect area, enum role role, const char *text);
/* The rows that a paragraph takes at this width. */
int widget_lines(const struct canvas *canvas, int width, const char *text);
/* Says on the border that a list is filtered, if it is. */
void widget_filter(struct box *box, const char *filter);
/* Marks the selected row of a list, after it has been drawn. */
void widget_select(struct pen row, bool has_focus);

enum role widget_severity_role(enum severity severity, bool is_unacked);
/* C or W, which tells the two apart without colour; empty for neither. */
const char *widget_severity_letter(enum severity severity);
/* Each needs a tally that is not empty. */
enum role widget_tally_role(struct tally tally);
const char *widget_tally_mark(struct tally tally);
/* How many alarms the mark stands for. */
uint32_t widget_tally_count(struct tally tally);
bool widget_tally_is_empty(struct tally tally);

#endif
