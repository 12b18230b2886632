#include "ui/screens/pane.h"

#include <stdlib.h>

#include "model/fresh.h"
#include "ui/heat.h"
#include "ui/layout.h"
#include "ui/screens/graph.h"
#include "ui/units.h"
#include "ui/words.h"
#include "util/number.h"
#include "util/text.h"

enum {
    /* Cells that are read every interval are younger than this, and their age is not worth ink. */
    AGE_SHOWN_FROM_MS = 5000,
    /* The cell's number and its value. */
    CARD_ROWS = 2,
    /* What a card needs for a value with its unit. */
    TALL_CARD_PITCH = 12
};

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
    enum cell_metric others[CELL_METRICS];
    /* The selected cell while the pane has the focus; otherwise 0. */
    uint16_t cursor;
};

/* How one cell looks. */
struct tile {
    enum role role;
    const char *mark;
    int32_t value;
    bool is_stale;
    int level;
};

static bool is_fresh(const struct heatmap *map, const struct cell *cell)
{
    return cell_is_fresh(map->device, map->string, cell->read_ms, map->snapshot->now_ms);
}

static char *text_of(const struct heatmap *map, enum cell_metric metric, int32_t value,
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
    if (tile.value != VALUE_MISSING && is_fresh(map, cell)) {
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

/* Empty where the unit alone tells the metric. */
static const char *label_of(enum cell_metric metric, char out[WORDS_SIZE])
{
    return metric <= CELL_TEMPERATURE_DC
               ? ""
               : text_format(out, WORDS_SIZE, "%s ", cell_metrics[metric].label);
}

/* A tall card also has the cell's other metrics. */
static void draw_card(const struct heatmap *map, struct rect area, uint16_t number, enum role role)
{
    char text[WORDS_SIZE];
    char label[WORDS_SIZE];
    area.width--;
    struct pen pen = pen_at(map->canvas, area, 0);
    pen_left(&pen, role, area.width, text_format(text, sizeof text, " #%u", number));
    for (int row = CARD_ROWS; row < map->tiling.pitch_y - 1; row++) {
        const enum cell_metric metric = map->others[row - CARD_ROWS];
        char value[METRIC_TEXT_SIZE];
        text_of(map, metric, map->string->cells[number - 1].values[metric], value);
        pen = pen_at(map->canvas, area, row);
        pen_left(&pen, role, area.width,
                 text_format(text, sizeof text, " %s%s", label_of(metric, label), value));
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

static void draw_tiles(const struct heatmap *map, const struct scroll *scroll, struct rect area)
{
    const struct tiling *tiling = &map->tiling;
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

static void draw_cell_line(struct console *console, struct pen pen, const struct heatmap *map)
{
    const struct cell *cell = &map->string->cells[map->cursor - 1];
    char text[WORDS_SIZE];
    pen_format(&pen, ROLE_TITLE, " Cell %u ", map->cursor);
    if (!is_fresh(map, cell)) {
        widget_offer(&pen, "", ROLE_WARNING,
                     words_staleness(cell->read_ms, map->snapshot->now_ms, text));
    }
    for (enum cell_metric which = 0; which < CELL_METRICS; which++) {
        char label[WORDS_SIZE];
        if (cell->values[which] == VALUE_MISSING || which == CELL_RISE_PERMILLE) {
            continue;
        }
        text_of(map, which, cell->values[which], text);
        if (which == CELL_RESISTANCE_UOHM && cell->values[CELL_RISE_PERMILLE] != VALUE_MISSING) {
            text_append(text, sizeof text, " (%+d %%)",
                        (int)number_divide(cell->values[CELL_RISE_PERMILLE], 10));
        }
        widget_offer(&pen, label_of(which, label), is_fresh(map, cell) ? ROLE_TEXT : ROLE_STALE,
                     text);
    }
    if (cell->module != NO_MODULE) {
        widget_offer(&pen, "module ", ROLE_TEXT,
                     text_format(text, sizeof text, "%d", cell->module));
    }
    const struct chart_subject subject = subject_selected(&console->outline);
    graph_draw_sparkline(console, &pen, &subject, subject_channel_for(map->scale.metric));
}

static void offer_extreme(struct pen *pen, const struct heatmap *map, const char *label,
                          uint16_t cell)
{
    const enum cell_metric metric = map->scale.metric;
    char value[METRIC_TEXT_SIZE];
    char text[WORDS_SIZE];
    text_of(map, metric, map->string->cells[cell - 1].values[metric], value);
    widget_offer(pen, label, ROLE_TEXT, text_format(text, sizeof text, "%s #%u", value, cell));
}

static void draw_spread_line(struct pen pen, const struct heatmap *map)
{
    const struct reading *reading = &map->string->reading;
    char text[SENTENCE_SIZE];
    if (!reading_is_fresh(map->device, reading, map->snapshot->now_ms)) {
        pen_format(&pen, ROLE_WARNING, " %s",
                   problem_text(words_reason(map->snapshot, map->device, reading->read_ms), text));
    } else if (map->scale.is_fresh) {
        offer_extreme(&pen, map, "lowest ", map->scale.lowest);
        widget_offer(&pen, " median ", ROLE_TEXT,
                     text_of(map, map->scale.metric, map->scale.median, text));
        offer_extreme(&pen, map, " highest ", map->scale.highest);
    }
}

static void draw_legend(struct pen *border, const struct heatmap *map)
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

static void tag_age(struct pen *border, const struct heatmap *map)
{
    const int64_t now_ms = map->snapshot->now_ms;
    int64_t oldest_ms = NEVER;
    int stale = 0;
    for (uint16_t i = 0; i < map->string->cell_count; i++) {
        const struct cell *cell = &map->string->cells[i];
        if (cell->presence != PRESENCE_ABSENT && cell->read_ms != NEVER) {
            oldest_ms = oldest_ms == NEVER ? cell->read_ms : MIN(oldest_ms, cell->read_ms);
            stale += is_fresh(map, cell) ? 0 : 1;
        }
    }
    char text[WORDS_SIZE];
    char age[WORDS_SIZE];
    /* Cells are no fresher than their string. */
    oldest_ms = MIN(oldest_ms, map->string->reading.read_ms);
    words_age(oldest_ms, now_ms, age);
    if (oldest_ms == NEVER || (stale > 0 && !map->scale.is_fresh)) {
        widget_tag(border, ROLE_WARNING, words_staleness(oldest_ms, now_ms, text));
    } else if (stale > 0) {
        widget_tag(border, ROLE_WARNING,
                   text_format(text, sizeof text, "%d stale, %s", stale, age));
    } else if (now_ms - oldest_ms >= AGE_SHOWN_FROM_MS) {
        widget_tag(border, ROLE_LABEL, text_format(text, sizeof text, "%s old", age));
    }
}

static void explain_absence(struct console *console, struct rect area)
{
    const struct ups_member *member = outline_member(&console->outline);
    const struct device *device = outline_device(&console->outline);
    const int64_t read_ms =
        member != NULL ? member->string->reading.read_ms : outline_row(&console->outline)->read_ms;
    struct canvas *canvas = &console->canvas;
    const struct rect inside = widget_inset(widget_box(canvas, area, false, "Cells").inside, 1);
    if (read_ms != NEVER && !problem_is_set(&device->contact.problem)) {
        widget_paragraph(canvas, inside, 0, ROLE_LABEL, "No cells are reported");
        return;
    }
    const struct problem *problem = words_reason(&console->snapshot, device, read_ms);
    char text[SENTENCE_SIZE];
    text_format(text, sizeof text, "NO DATA from %s (%s)", device->name, device->address);
    int row = widget_paragraph(canvas, inside, 0, ROLE_WARNING, text);
    row = widget_paragraph(canvas, inside, row, ROLE_TEXT, problem->what);
    widget_paragraph(canvas, inside, row, ROLE_LABEL, problem->advice);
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
            map->others[count++] = metric;
            tiling->pitch_y++;
        }
    }
}

bool pane_has_cells(const struct outline *outline)
{
    return outline->cell != 0 && (outline_member(outline)->string->reading.read_ms != NEVER ||
                                  outline->level == OUTLINE_CELL);
}

void pane_draw_cells(struct console *console, struct scroll *scroll, struct rect area)
{
    const struct outline *outline = &console->outline;
    const struct ups_member *member = outline_member(outline);
    if (!pane_has_cells(outline)) {
        explain_absence(console, area);
        return;
    }
    const enum cell_metric metric = heat_metric_shown(member->string, console->metric);
    char title[SENTENCE_SIZE];
    text_format(title, sizeof title, "Cells of %s", member->string->name);
    struct box box = widget_box(&console->canvas, area, outline->level == OUTLINE_CELL, title);
    const struct metric shown = units_metric(console->canvas.is_fahrenheit, &cell_metrics[metric]);
    pen_format(&box.top, ROLE_LABEL, "· %s%s, %s ", shown.label,
               metric == CELL_RISE_PERMILLE ? " over baseline" : "", shown.unit);
    targets_add_item(&console->targets, area, OUTLINE_CELL, TARGET_NO_ITEM);

    struct rect tiles = box.inside;
    tiles.height--;
    struct heatmap map = {
        .canvas = &console->canvas,
        .targets = &console->targets,
        .shown = shown,
        .snapshot = &console->snapshot,
        .device = member->device,
        .string = member->string,
        .scale = heat_scale_make(member->device, member->string, metric, console->snapshot.now_ms),
        .steady = &console->steady,
        .tiling = layout_tiles(member->string->cell_count, tiles.width, tiles.height),
        .cursor = outline->level == OUTLINE_CELL ? outline->cell : 0,
    };
    steady_follow(map.steady, map.device, map.string, &map.scale, console->snapshot.now_ms);
    grow_cards(&map, tiles.height);
    const int pitch_y = map.tiling.pitch_y;
    scroll_fit(scroll, member->string->cell_count, map.tiling.columns,
               (tiles.height + (pitch_y > 1 ? 1 : 0)) / pitch_y);
    scroll_reveal(scroll, outline->cell - 1);
    draw_tiles(&map, scroll, tiles);
    const struct pen line = pen_at(map.canvas, box.inside, tiles.height);
    if (map.cursor != 0) {
        draw_cell_line(console, line, &map);
    } else {
        draw_spread_line(line, &map);
    }
    tag_age(&box.top, &map);
    if (map.cursor != 0 || metric == CELL_RISE_PERMILLE) {
        widget_simulated(&box, &console->snapshot);
    }
    widget_position(&box, scroll);
    draw_legend(&box.bottom, &map);
}
