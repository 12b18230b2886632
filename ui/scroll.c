#include "ui/scroll.h"

#include "util/macros.h"

static int row_count(const struct scroll *scroll)
{
    return (scroll->count + scroll->columns - 1) / scroll->columns;
}

static void move_top(struct scroll *scroll, int top)
{
    scroll->top = MAX(MIN(top, row_count(scroll) - scroll->rows), 0);
}

void scroll_fit(struct scroll *scroll, int count, int columns, int rows)
{
    *scroll = (struct scroll){count, MAX(columns, 1), MAX(rows, 1), scroll->top};
    move_top(scroll, scroll->top);
}

void scroll_reveal(struct scroll *scroll, int at)
{
    const int row = at / scroll->columns;
    move_top(scroll, CLAMP(scroll->top, row - scroll->rows + 1, row));
}

int scroll_first(const struct scroll *scroll)
{
    return scroll->top * scroll->columns;
}

int scroll_end(const struct scroll *scroll)
{
    return MIN((scroll->top + scroll->rows) * scroll->columns, scroll->count);
}

static int distance(const struct scroll *scroll, enum action action)
{
    switch (action) {
    case ACTION_LEFT:
        return -1;
    case ACTION_RIGHT:
        return 1;
    case ACTION_UP:
        return -scroll->columns;
    case ACTION_DOWN:
        return scroll->columns;
    case ACTION_PAGE_UP:
        return -scroll->columns * scroll->rows;
    case ACTION_PAGE_DOWN:
        return scroll->columns * scroll->rows;
    case ACTION_FIRST:
        return -scroll->count;
    case ACTION_LAST:
        return scroll->count;
    default:
        return 0;
    }
}

bool scroll_is_move(enum action action)
{
    return distance(&(struct scroll){.count = 1, .columns = 1, .rows = 1}, action) != 0;
}

int scroll_step(const struct scroll *scroll, int at, enum action action)
{
    if (scroll->count == 0) {
        return at;
    }
    const int row = at / scroll->columns;
    if ((action == ACTION_UP && row == 0) ||
        (action == ACTION_DOWN && row == row_count(scroll) - 1)) {
        return at;
    }
    return CLAMP(at + distance(scroll, action), 0, scroll->count - 1);
}

void scroll_pan(struct scroll *scroll, enum action action)
{
    if (scroll->count > 0) {
        move_top(scroll, scroll->top + distance(scroll, action) / scroll->columns);
    }
}
