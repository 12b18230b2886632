#include "ui/layout.h"

#include "ui/heat.h"

enum {
    BORDERS = 2,
    /* Three digits, and a column for the cursor. */
    ROW_LABEL_WIDTH = 4,
    /* With a mark before the number and a gap after it. */
    NUMBER_PITCH = HEAT_NUMBER_WIDTH + 2,
    CARD_PITCH = NUMBER_PITCH + 3,
    /* The line under the tiles, and room for a device's problem in their place. */
    CELL_LINE_ROWS = 1,
    LEAST_CELL_ROWS = 5,
    ALARM_PANE_FROM_HEIGHT = 30
};

/* The richest first. */
static const struct tile_size {
    enum tile_style style;
    int least_pitch_x;
    int most_pitch_x;
    int pitch_y;
} tile_sizes[] = {
    {TILE_CARD, CARD_PITCH, 15, 3},
    {TILE_NUMBER, NUMBER_PITCH, 10, 2},
    {TILE_NUMBER, NUMBER_PITCH, 10, 1},
    {TILE_BLOCK, 3, 4, 2},
    {TILE_BLOCK, 3, 4, 1},
    {TILE_BLOCK, 2, 2, 1},
    {TILE_BLOCK, 1, 1, 1},
};

/* A row holds a multiple of `multiple` cells where it can, so that they are easy to count. */
static struct tiling arrange(const struct tile_size *size, int count, int width, int multiple)
{
    struct tiling tiling = {.style = size->style, .pitch_y = size->pitch_y};
    tiling.margin = size->style == TILE_CARD ? 1 : ROW_LABEL_WIDTH;
    const int room = MAX(width - tiling.margin, size->least_pitch_x);
    const int most = room / size->least_pitch_x;
    tiling.columns = count <= most     ? MAX(count, 1)
                     : most < multiple ? most
                                       : most - most % multiple;
    tiling.rows = (count + tiling.columns - 1) / tiling.columns;
    tiling.pitch_x = MIN(room / tiling.columns, size->most_pitch_x);
    return tiling;
}

int tiling_height(struct tiling tiling)
{
    return tiling.rows * tiling.pitch_y - (tiling.pitch_y > 1 ? 1 : 0);
}

struct tiling layout_tiles(int count, int width, int height)
{
    static const int multiples[] = {10, 5, 1};

    struct tiling tiling = {0};
    for (size_t i = 0; i < COUNT_OF(tile_sizes); i++) {
        for (size_t j = 0; j < COUNT_OF(multiples); j++) {
            tiling = arrange(&tile_sizes[i], count, width, multiples[j]);
            /* Cells are found by counting along a row, so only a gain in numbers is worth an odd
             * length. Blank rows between them are not. */
            const bool is_round = tiling.columns % 5 == 0 || tiling.rows <= 1;
            const bool may_be_odd =
                multiples[j] == 1 &&
                (tiling.style == TILE_CARD || (tiling.style == TILE_NUMBER && tiling.pitch_y == 1));
            if (tiling_height(tiling) <= height && (is_round || may_be_odd)) {
                return tiling;
            }
        }
    }
    return tiling;
}

/* The fewest rows, up to `most`, that show every cell; with its number if wanted and possible. */
static int cell_rows_needed(int count, int width, int most, bool wants_numbers)
{
    const int tile_rows = most - CELL_LINE_ROWS;
    const bool needs_numbers =
        wants_numbers && layout_tiles(count, width, tile_rows).style != TILE_BLOCK;
    int rows = LEAST_CELL_ROWS - CELL_LINE_ROWS;
    for (; rows < tile_rows; rows++) {
        const struct tiling tiling = layout_tiles(count, width, rows);
        if (tiling_height(tiling) <= rows && (tiling.style != TILE_BLOCK || !needs_numbers)) {
            break;
        }
    }
    return rows + CELL_LINE_ROWS;
}

/* A list that has to scroll anyway gives up part of its share while it is out of focus. */
static int list_rows(int count, int share, bool has_focus)
{
    return MAX(count <= share ? count : has_focus ? share : share * 3 / 4, 1);
}

struct layout layout_panes(struct rect area, const int counts[OUTLINE_LEVELS],
                           enum outline_level focus, bool has_table)
{
    const int alarm_height = area.height >= ALARM_PANE_FROM_HEIGHT ? area.height / 6 : 1;
    const int total = area.height - alarm_height - OUTLINE_LEVELS * BORDERS;
    int rows[OUTLINE_LEVELS] = {
        list_rows(counts[OUTLINE_UPS], total * 2 / 5, focus == OUTLINE_UPS),
        list_rows(counts[OUTLINE_STRING], total * 3 / 10, focus == OUTLINE_STRING)};
    /* The lists give way, the longer first, until every cell is on screen. */
    int needed = cell_rows_needed(counts[OUTLINE_CELL], area.width - BORDERS, total - 2,
                                  focus == OUTLINE_CELL);
    if (has_table && focus == OUTLINE_CELL) {
        needed = MAX(needed, MIN(counts[OUTLINE_CELL] + 1, total * 3 / 4));
    }
    while (total - rows[OUTLINE_UPS] - rows[OUTLINE_STRING] < needed &&
           rows[OUTLINE_UPS] + rows[OUTLINE_STRING] > 2) {
        rows[rows[OUTLINE_UPS] > rows[OUTLINE_STRING] ? OUTLINE_UPS : OUTLINE_STRING]--;
    }
    rows[OUTLINE_CELL] = MAX(total - rows[OUTLINE_UPS] - rows[OUTLINE_STRING], 0);

    struct layout layout;
    int y = area.y;
    for (int level = OUTLINE_UPS; level < OUTLINE_LEVELS; level++) {
        layout.panes[level] = (struct rect){area.x, y, area.width, rows[level] + BORDERS};
        y += layout.panes[level].height;
    }
    layout.alarms = (struct rect){area.x, y, area.width, area.y + area.height - y};
    return layout;
}
