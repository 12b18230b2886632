#include "ui/screens/pane.h"

#include "model/fresh.h"
#include "ui/screens/graph.h"
#include "ui/screens/heatmap.h"
#include "ui/words.h"
#include "util/number.h"
#include "util/text.h"

enum {
    /* Cells that are read every interval are younger than this, and their age is not worth ink. */
    AGE_SHOWN_FROM_MS = 5000,
    /* The borders, and the line under the tiles. */
    FRAME_ROWS = 3,
    LEAST_TILE_ROWS = 2
};

static void draw_cell_line(struct console *console, struct pen pen, const struct heatmap *map)
{
    const struct cell *cell = &map->string->cells[map->cursor - 1];
    char text[WORDS_SIZE];
    pen_format(&pen, ROLE_TITLE, " Cell %u ", map->cursor);
    if (!heatmap_is_fresh(map, cell)) {
        widget_offer(&pen, "", ROLE_WARNING,
                     words_staleness(cell->read_ms, map->snapshot->now_ms, text));
    }
    for (enum cell_metric which = 0; which < CELL_METRICS; which++) {
        char label[WORDS_SIZE];
        if (cell->values[which] == VALUE_MISSING || which == CELL_RISE_PERMILLE) {
            continue;
        }
        heatmap_text(map, which, cell->values[which], text);
        if (which == CELL_RESISTANCE_UOHM && cell->values[CELL_RISE_PERMILLE] != VALUE_MISSING) {
            text_append(text, sizeof text, " (%+d %%)",
                        (int)number_divide(cell->values[CELL_RISE_PERMILLE], 10));
        }
        widget_offer(&pen, heatmap_label(which, label),
                     heatmap_is_fresh(map, cell) ? ROLE_TEXT : ROLE_STALE, text);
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
    heatmap_text(map, metric, map->string->cells[cell - 1].values[metric], value);
    widget_offer(pen, label, ROLE_TEXT, text_format(text, sizeof text, "%s #%u", value, cell));
}

static void draw_spread_line(struct pen pen, const struct heatmap *map)
{
    char text[METRIC_TEXT_SIZE];
    offer_extreme(&pen, map, "lowest ", map->scale.lowest);
    widget_offer(&pen, " median ", ROLE_TEXT,
                 heatmap_text(map, map->scale.metric, map->scale.median, text));
    offer_extreme(&pen, map, " highest ", map->scale.highest);
}

/* At the bottom of `area`, in as many rows as the tiles leave. */
static void draw_reason(const struct heatmap *map, struct rect area)
{
    char text[SENTENCE_SIZE];
    problem_text(words_reason(map->snapshot, map->device, map->string->reading.read_ms), text);
    const int rows = MIN(widget_lines(map->canvas, area.width, text),
                         MAX(area.height - tiling_height(map->tiling), 1));
    widget_paragraph(map->canvas, area, area.height - rows, ROLE_WARNING, text);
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
            stale += heatmap_is_fresh(map, cell) ? 0 : 1;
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

bool pane_has_cells(const struct outline *outline)
{
    return outline->cell != 0 && (outline_member(outline)->string->reading.read_ms != NEVER ||
                                  outline->level == OUTLINE_CELL);
}

/* The rows that few cells leave go to the past of the string, or of the selected cell. Returns
 * how many it took from the bottom of `area`. */
static int draw_glance(struct console *console, const struct heatmap *map, struct rect area)
{
    /* Why the cells are stale may take a second row. */
    const int spare = area.height - FRAME_ROWS - MAX(tiling_height(map->tiling), LEAST_TILE_ROWS) -
                      (map->scale.is_fresh ? 0 : 1);
    if (spare < GLANCE_LEAST_HEIGHT) {
        return 0;
    }
    /* A row stays blank under the tiles if it can. */
    const int height = MAX(spare - 1, GLANCE_LEAST_HEIGHT);
    const struct chart_subject subject = {map->device, .string = map->string, .cell = map->cursor};
    enum channel channel = subject_channel_for(map->scale.metric);
    channel = subject_has_channel(&subject, channel) ? channel : CHANNEL_VOLTAGE;
    graph_draw_glance(console,
                      (struct rect){area.x, area.y + area.height - height, area.width, height},
                      &subject, channel, subject_first_span(&subject, channel), true);
    return height;
}

void pane_draw_cells(struct console *console, struct scroll *scroll, struct rect area,
                     bool may_chart)
{
    const struct outline *outline = &console->outline;
    if (!pane_has_cells(outline)) {
        explain_absence(console, area);
        return;
    }
    const struct heatmap map = heatmap_make(console, area.width - 2, area.height - FRAME_ROWS);
    area.height -= may_chart ? draw_glance(console, &map, area) : 0;

    const bool has_rise = map.scale.metric == CELL_RISE_PERMILLE;
    char title[SENTENCE_SIZE];
    text_format(title, sizeof title, "Cells of %s", map.string->name);
    struct box box = widget_box(&console->canvas, area, map.cursor != 0, title);
    pen_format(&box.top, ROLE_LABEL, "· %s%s, %s ", map.shown.label,
               has_rise ? " over baseline" : "", map.shown.unit);
    targets_add_item(&console->targets, area, OUTLINE_CELL, TARGET_NO_ITEM);
    struct rect tiles = box.inside;
    tiles.height--;
    heatmap_draw(&map, scroll, outline->cell, tiles);

    const struct pen line = pen_at(map.canvas, box.inside, tiles.height);
    if (map.cursor != 0) {
        draw_cell_line(console, line, &map);
    } else if (!reading_is_fresh(map.device, &map.string->reading, console->snapshot.now_ms)) {
        draw_reason(&map, widget_inset(box.inside, 1));
    } else if (map.scale.is_fresh) {
        draw_spread_line(line, &map);
    }
    tag_age(&box.top, &map);
    if (map.cursor != 0 || has_rise) {
        widget_simulated(&box, &console->snapshot);
    }
    widget_position(&box, scroll);
    heatmap_draw_legend(&map, &box.bottom);
}
