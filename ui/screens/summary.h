/* A UPS or a string on one row, or in one tile of a grid. */
#ifndef UI_SUMMARY_H
#define UI_SUMMARY_H

#include "ui/widget.h"
#include "ui/words.h"

enum {
    /* A tile, without its name. */
    SUMMARY_TILE_WIDTH = 23
};

struct row_summary {
    /* Empty where there is only one. */
    const char *site;
    /* The served number, or 0. */
    uint16_t number;
    const char *name;
    bool is_fresh;
    /* Why not. */
    const char *reason;
    int64_t read_ms;
    enum state state;
    const int32_t *values;
    /* What it holds: "4 strings", "120 cells". */
    char content[WORDS_SIZE];
    /* Part of that is stale, and `content` says so. */
    bool is_partial;
    struct tally tally;
};

/* The widest of each among the rows, so that they line up. */
struct summary_widths {
    int site;
    int name;
};

void summary_draw_row(struct pen pen, const struct row_summary *summary,
                      struct summary_widths widths, int64_t now_ms);
void summary_draw_tile(struct pen pen, const struct row_summary *summary, int name_width);

#endif
