#include "ui/screens/heatmap.h"

#include <stdlib.h>

#include "model/fresh.h"
#include "ui/units.h"
#include "util/text.h"

enum {
    /* The cell's number and its value. */
    CARD_ROWS = 2,
    /* What a card needs for a value with its unit. */
    TALL_CARD_PITCH = 12
};

/* How one cell looks. */
struct tile {
    enum role role;
    const char *mark;
    int32_t value;
    bool is_stale;
    int level;
};

bool heatmap_is_fresh(const struct heatmap *map, const struct cell *cell)
{
    return cell_is_fresh(map->device, map->string, cell->read_ms, map->snapshot->now_ms);
}

char *heatmap_text(const struct heatmap *map, enum cell_metric metric, int32_t value,
                   char out[METRIC_TEXT_SIZE])
{
    return units_text(map->canvas->is_fahrenheit, &cell_metrics[metric], value, out);
}

static char *number_of(const struct heatmap *map, int32_t value, int width,
                       char out[METRIC_TEXT_SIZE])
{
    const struct metric *metric = &cell_metrics[map->scale.metric];
    return heat_number(&map->shown, units_value(map->canvas->is_fahrenheit, metric, value), width,
                       out);
}

/* A block has no number, so without colour its glyph must tell even the first level. */
static const char *block_glyph(int level)
{
    if (abs(level) >= HEAT_MARKED) {
        return heat_mark(level);
    }
    return level == 0 ? "▪" : level < 0 ? MARK_BIT_LOW : MARK_BIT_HIGH;
}

static struct tile look_at(const struct heatmap *map, uint16_t number)
{
    const struct cell *cell = &map->string->cells[number - 1];
    struct tile tile = {ROLE_STALE, "", .value = cell->values[map->scale.metric]};
    if (tile.value != VALUE_MISSING && heatmap_is_fresh(map, cell)) {
        tile.level = heat_level(&map->scale, tile.value);
        tile.role = heat_role(tile.level);
        tile.mark = heat_mark(tile.level);
        /* A tile agrees with the line below the map, which names these. */
        if (number != map->cursor && number != map->scale.lowest && number != map->scale.highest) {
            tile.value = steady_value(map->steady, number, tile.value);
        }
    } else {
        tile.is_stale = tile.value != VALUE_MISSING;
    }
    const struct tally tally =
        tally_cell(&map->snapshot->model, &map->snapshot->alarms, map->device, map->string, number);
    if (!widget_tally_is_empty(tally)) {
        /* A shelved alarm leaves the colour to the value. */
        tile.role = tally.unacked + tally.acked > 0 ? widget_tally_role(tally) : tile.role;
        tile.mark = widget_tally_mark(tally);
    }
    tile.role = number == map->cursor ? ROLE_CURSOR : tile.role;
    return tile;
}

static void draw_block(struct pen pen, const struct tile *tile)
{
    const char *glyph = tile->mark[0] != '\0'          ? tile->mark
                        : tile->value == VALUE_MISSING ? MARK_MISSING
                        : tile->is_stale               ? MARK_STALE
                                                       : block_glyph(tile->level);
    const int width = MAX(pen_room(&pen) - 1, 1);
    pen_repeat(&pen, tile->role, (width - 1) / 2, " ");
    pen_left(&pen, tile->role, width - (width - 1) / 2, glyph);
}

/* The stale mark follows the number; on the narrowest tile it takes the gap to the next. */
static void draw_number(struct pen pen, const struct heatmap *map, const struct tile *tile)
{
    struct pen face = pen;
    pen_repeat(&face, tile->role, pen_room(&pen) - 1, " ");
    pen_left(&pen, tile->role, 1, tile->mark);
    const int width = MAX(pen_room(&pen) - 2, HEAT_NUMBER_WIDTH);
    char text[METRIC_TEXT_SIZE] = MARK_MISSING;
    if (tile->value != VALUE_MISSING) {
        number_of(map, tile->value, width, text);
    }
    if (map->tiling.style == TILE_CARD) {
        pen_put(&pen, tile->role, text);
        const char *unit = map->shown.unit;
        if (tile->value != VALUE_MISSING && pen_measure(&pen, unit) + 2 < pen_room(&pen)) {
            pen_format(&pen, tile->role, " %s", unit);
        }
    } else {
        pen_right(&pen, tile->role, width, text);
    }
    pen_put(&pen, ROLE_STALE, tile->is_stale ? MARK_STALE : "");
}

const char *heatmap_label(enum cell_metric metric, char out[WORDS_SIZE])
{
    return metric <= CELL_TEMPERATURE_DC
               ? ""
               : text_format(out, WORDS_SIZE, "%s ", cell_metrics[metric].label);
}

/* It has its own mark and colour, or a good voltage would vouch for a bad resistance. */
static void draw_other(struct pen pen, const struct heatmap *map, const struct heat_scale *scale,
                       const struct cell *cell, enum role card_role)
{
    const int32_t value = cell->values[scale->metric];
    const bool is_stale = value != VALUE_MISSING && !heatmap_is_fresh(map, cell);
    const int level = value == VALUE_MISSING || is_stale ? 0 : heat_level(scale, value);
    const bool is_calm =
        card_role >= heat_role(1 - HEAT_MARKED) && card_role <= heat_role(HEAT_MARKED - 1);
    char text[WORDS_SIZE];
    char label[WORDS_SIZE];
    char number[METRIC_TEXT_SIZE];
    const enum role role = is_calm && abs(level) >= HEAT_MARKED ? heat_role(level) : card_role;
    text_format(text, sizeof text, "%s%s%s", heatmap_label(scale->metric, label),
                heatmap_text(map, scale->metric, value, number), is_stale ? MARK_STALE : "");
    pen_left(&pen, role, 1, heat_mark(level));
    pen_left(&pen, role, pen_room(&pen), text);
}

/* A tall card also has the cell's other metrics. */
static void draw_card(const struct heatmap *map, struct rect area, uint16_t number, enum role role)
{
    char text[WORDS_SIZE];
    area.width--;
    struct pen pen = pen_at(map->canvas, area, 0);
    pen_left(&pen, role, area.width, text_format(text, sizeof text, " #%u", number));
    for (int row = CARD_ROWS; row < map->tiling.pitch_y - 1; row++) {
        draw_other(pen_at(map->canvas, area, row), map, &map->others[row - CARD_ROWS],
                   &map->string->cells[number - 1], role);
    }
}

static void draw_tile(const struct heatmap *map, struct rect area, uint16_t number)
{
    const struct tile tile = look_at(map, number);
    const struct pen pen = pen_at(map->canvas, area, map->tiling.style == TILE_CARD ? 1 : 0);
    if (map->tiling.style == TILE_CARD) {
        draw_card(map, area, number, tile.role);
    }
    if (map->tiling.style == TILE_BLOCK) {
        draw_block(pen, &tile);
    } else {
        draw_number(pen, map, &tile);
    }
    /* In the gap before the tile, if there is one and no stale mark has it. */
    struct pen before = {map->canvas, pen.x - 1, pen.y, pen.x};
    if (number == map->cursor && pen_room(&pen) > 1 &&
        canvas_spot(map->canvas, before.x, before.y)->text[0] == L' ') {
        pen_put(&before, ROLE_FOCUS, MARK_SELECTED);
    }
}

void heatmap_draw(const struct heatmap *map, struct scroll *scroll, uint16_t cell, struct rect area)
{
    const struct tiling *tiling = &map->tiling;
    scroll_fit(scroll, map->string->cell_count, tiling->columns,
               (area.height + (tiling->pitch_y > 1 ? 1 : 0)) / tiling->pitch_y);
    scroll_reveal(scroll, cell - 1);
    for (int at = scroll_first(scroll); at < scroll_end(scroll); at++) {
        const int column = at % tiling->columns;
        const int y = (at / tiling->columns - scroll->top) * tiling->pitch_y;
        if (column == 0 && tiling->style != TILE_CARD) {
            struct pen label = pen_at(map->canvas, area, y);
            pen_format(&label, ROLE_LABEL, "%*d", tiling->margin - 1, at + 1);
        }
        if (map->string->cells[at].presence != PRESENCE_ABSENT) {
            const struct rect place = {area.x + tiling->margin + column * tiling->pitch_x,
                                       area.y + y, tiling->pitch_x, area.height - y};
            draw_tile(map, place, (uint16_t)(at + 1));
            targets_add_item(
                map->targets,
                (struct rect){place.x, place.y, place.width, MIN(place.height, tiling->pitch_y)},
                OUTLINE_CELL, at);
        }
    }
}

void heatmap_draw_legend(const struct heatmap *map, struct pen *border)
{
    const struct heat_scale *scale = &map->scale;
    char text[METRIC_TEXT_SIZE];
    if (scale->is_fresh) {
        pen_format(border, ROLE_LABEL, " ≤%s ",
                   number_of(map, heat_threshold(scale, -HEAT_LEVELS), 6, text));
        for (int level = -HEAT_LEVELS; level <= HEAT_LEVELS; level++) {
            pen_left(border, heat_role(level), 2, block_glyph(level));
        }
        pen_format(border, ROLE_LABEL, " ≥%s ",
                   number_of(map, heat_threshold(scale, HEAT_LEVELS), 6, text));
    }
    widget_tag(border, ROLE_LABEL,
               MARK_UNACKED " alarm  " MARK_ACKED " acked  " MARK_STALE " stale  " MARK_MISSING
                            " missing");
}

static void grow_cards(struct heatmap *map, int height)
{
    struct tiling *tiling = &map->tiling;
    if (tiling->style != TILE_CARD || tiling->pitch_x < TALL_CARD_PITCH) {
        return;
    }
    size_t count = 0;
    /* The later ones have names too long for a card. */
    for (enum cell_metric metric = 0; metric <= CELL_SOH_PERMILLE; metric++) {
        if (metric != map->scale.metric && heat_has_metric(map->string, metric) &&
            tiling->rows * (tiling->pitch_y + 1) - 1 <= height) {
            map->others[count++] =
                heat_scale_make(map->device, map->string, metric, map->snapshot->now_ms);
            tiling->pitch_y++;
        }
    }
}

struct heatmap heatmap_make(struct console *console, int width, int height)
{
    const struct outline *outline = &console->outline;
    const struct ups_member *member = outline_member(outline);
    const enum cell_metric metric = heat_metric_shown(member->string, console->metric);
    struct heatmap map = {
        .canvas = &console->canvas,
        .targets = &console->targets,
        .shown = units_metric(console->canvas.is_fahrenheit, &cell_metrics[metric]),
        .snapshot = &console->snapshot,
        .device = member->device,
        .string = member->string,
        .scale = heat_scale_make(member->device, member->string, metric, console->snapshot.now_ms),
        .steady = &console->steady,
        .tiling = layout_tiles(member->string->cell_count, width, height),
        .cursor = outline->level == OUTLINE_CELL ? outline->cell : 0,
    };
    steady_follow(map.steady, map.device, map.string, &map.scale, console->snapshot.now_ms);
    grow_cards(&map, height);
    return map;
}
