#include "ui/screens/cell_table.h"

#include <stdlib.h>

#include "model/fresh.h"
#include "ui/heat.h"
#include "ui/screens/alarm_row.h"
#include "ui/sort.h"
#include "ui/units.h"
#include "util/text.h"

enum {
    NUMBER_COLUMN = 0,
    ALARM_COLUMN = TABLE_COLUMNS - 1,
    LEAST_ALARM_WIDTH = 14
};

/* In the order in which they are shown, and dropped from the end. */
static const struct cell_column {
    enum cell_metric metric;
    /* With the marks on either side. */
    int width;
    /* Sorting puts the worst first. */
    bool is_high_bad;
} columns[TABLE_COLUMNS] = {
    {CELL_METRICS, 6, false},         {CELL_VOLTAGE_MV, 11, false},
    {CELL_RESISTANCE_UOHM, 12, true}, {CELL_RISE_PERMILLE, 10, true},
    {CELL_TEMPERATURE_DC, 11, true},  {CELL_PARAMETRIC_MV, 12, true},
    {CELL_SOC_PERMILLE, 7, false},    {CELL_SOH_PERMILLE, 7, false},
    {CELL_REMAINING_DH, 11, false},   {CELL_METRICS, 0, false},
};

static const struct ups_member *member_of(const struct console *console)
{
    return outline_member(&console->outline);
}

static bool is_fresh(const struct console *console, const struct cell *cell)
{
    const struct ups_member *member = member_of(console);
    return cell_is_fresh(member->device, member->string, cell->read_ms, console->snapshot.now_ms);
}

static bool is_descending(const struct cell_table *table)
{
    return columns[table->sort_column].is_high_bad != table->is_reversed;
}

static void sort_cells(const struct console *console, struct cell_table *table)
{
    const struct snapshot *snapshot = &console->snapshot;
    const struct ups_member *member = member_of(console);
    const enum cell_metric metric = columns[table->sort_column].metric;
    struct sort_entry entries[STRING_MAX_CELLS];
    const int count = MIN(member->string->cell_count, STRING_MAX_CELLS);
    for (int at = 0; at < count; at++) {
        const struct cell *cell = &member->string->cells[at];
        const struct tally tally = tally_cell(&snapshot->model, &snapshot->alarms, member->device,
                                              member->string, (uint16_t)(at + 1));
        const bool is_filtered = console->outline.arrangement.only_alarms &&
                                 widget_tally_is_empty(tally) && at + 1 != console->outline.cell;
        entries[at] =
            (struct sort_entry){at, cell->presence == PRESENCE_ABSENT || is_filtered, .value = at};
        if (metric != CELL_METRICS) {
            entries[at].value = is_fresh(console, cell) ? cell->values[metric] : VALUE_MISSING;
        } else if (table->sort_column == ALARM_COLUMN) {
            entries[at].value = sort_value_of_tally(tally);
        }
    }
    table->count = sort_entries(entries, count, is_descending(table));
    for (int at = 0; at < table->count; at++) {
        table->cells[at] = (uint16_t)(entries[at].position + 1);
    }
}

static bool has_values(const struct string *string, enum cell_metric metric)
{
    for (uint16_t at = 0; at < string->cell_count; at++) {
        if (string->cells[at].values[metric] != VALUE_MISSING) {
            return true;
        }
    }
    return false;
}

static int position_of_sort(const struct cell_table *table)
{
    int at = table->column_count - 1;
    while (at > 0 && table->columns[at] != table->sort_column) {
        at--;
    }
    return at;
}

static void choose_columns(const struct string *string, struct cell_table *table, int width)
{
    table->column_count = 0;
    for (int column = 0; column < TABLE_COLUMNS; column++) {
        if (columns[column].metric == CELL_METRICS ||
            (has_values(string, columns[column].metric) &&
             columns[column].width + LEAST_ALARM_WIDTH <= width)) {
            table->columns[table->column_count++] = column;
            width -= columns[column].width;
        }
    }
    table->sort_column = table->columns[position_of_sort(table)];
}

static int row_of(const struct cell_table *table, uint16_t cell)
{
    int at = table->count - 1;
    while (at > 0 && table->cells[at] != cell) {
        at--;
    }
    return at;
}

static const char *heading_of(int column)
{
    const enum cell_metric metric = columns[column].metric;
    return column == NUMBER_COLUMN         ? "cell"
           : column == ALARM_COLUMN        ? " alarm"
           : metric == CELL_TEMPERATURE_DC ? "temp."
                                           : cell_metrics[metric].label;
}

static void draw_headings(struct console *console, const struct cell_table *table, struct pen pen)
{
    for (int at = 0; at < table->column_count; at++) {
        const int column = table->columns[at];
        const bool is_sorted = column == table->sort_column;
        struct pen part =
            pen_take(&pen, column == ALARM_COLUMN ? pen_room(&pen) : columns[column].width);
        targets_add_item(&console->targets, pen_area(&part), OUTLINE_CELL,
                         TARGET_NO_ITEM - 1 - column);
        char text[WORDS_SIZE];
        text_format(text, sizeof text, "%s%s", heading_of(column),
                    !is_sorted             ? " "
                    : is_descending(table) ? MARK_LOW
                                           : MARK_HIGH);
        (column == ALARM_COLUMN ? pen_put : pen_put_last)(&part, is_sorted ? ROLE_KEY : ROLE_LABEL,
                                                          text);
    }
}

/* `scale` is zeroed for a metric that the heatmap lacks. */
static void draw_value(struct pen pen, const struct heat_scale *scale, enum cell_metric metric,
                       int32_t value, bool is_fresh_cell)
{
    const bool is_good = is_fresh_cell && value != VALUE_MISSING;
    const int level = is_good && scale->step > 0 ? heat_level(scale, value) : 0;
    const enum role role = !is_good                   ? ROLE_STALE
                           : abs(level) < HEAT_MARKED ? ROLE_TEXT
                                                      : heat_role(level);
    char number[METRIC_TEXT_SIZE];
    char text[WORDS_SIZE];
    units_text(pen.canvas->is_fahrenheit, &cell_metrics[metric], value, number);
    pen_put_last(&pen, ROLE_STALE, is_good || value == VALUE_MISSING ? " " : MARK_STALE);
    pen_put_last(&pen, role, text_format(text, sizeof text, "%s%s", heat_mark(level), number));
}

static void draw_alarm(struct pen pen, const struct console *console, uint16_t cell)
{
    const struct snapshot *snapshot = &console->snapshot;
    const struct alarms *alarms = &snapshot->alarms;
    const struct ups_member *member = member_of(console);
    struct place place = {(uint16_t)(member->device - snapshot->model.devices),
                          .string = member->string->index};
    const struct alarm *first = NULL;
    size_t at = alarms_seek(alarms, place);
    place.cell = (uint16_t)(cell + 1);
    for (const size_t end = alarms_seek(alarms, place); at < end; at++) {
        const struct alarm *alarm = &alarms->items[at];
        if (alarm_concerns_cell(&snapshot->model, alarm, member->device, member->string, cell) &&
            (first == NULL || alarm_compare_urgency(alarm, first) < 0)) {
            first = alarm;
        }
    }
    if (first != NULL) {
        pen_take(&pen, 1);
        pen_format(&pen, alarm_row_role(first), "%s%s", alarm_row_mark(first),
                   first->condition.name.text);
    }
}

static void draw_row(struct pen pen, const struct console *console, const struct cell_table *table,
                     const struct heat_scale *scales, uint16_t number)
{
    const struct cell *cell = &member_of(console)->string->cells[number - 1];
    char text[WORDS_SIZE];
    pen_right(&pen, ROLE_LABEL, columns[NUMBER_COLUMN].width,
              text_format(text, sizeof text, "%u ", number));
    for (int at = 1; at < table->column_count - 1; at++) {
        const struct cell_column *column = &columns[table->columns[at]];
        draw_value(pen_take(&pen, column->width), &scales[at], column->metric,
                   cell->values[column->metric], is_fresh(console, cell));
    }
    draw_alarm(pen, console, number);
}

void cell_table_draw(struct console *console, struct cell_table *table, struct rect area)
{
    const struct outline *outline = &console->outline;
    const struct ups_member *member = member_of(console);
    const bool has_focus = outline->level == OUTLINE_CELL;
    char title[SENTENCE_SIZE];
    text_format(title, sizeof title, "Cells of %s", member->string->name);
    struct box box = widget_box(&console->canvas, area, has_focus, title);
    targets_add_item(&console->targets, area, OUTLINE_CELL, TARGET_NO_ITEM);
    choose_columns(member->string, table, box.inside.width);
    sort_cells(console, table);
    struct heat_scale scales[TABLE_COLUMNS] = {0};
    for (int at = 1; at < table->column_count - 1; at++) {
        scales[at] = heat_scale_make(member->device, member->string,
                                     columns[table->columns[at]].metric, console->snapshot.now_ms);
    }

    draw_headings(console, table, pen_at(&console->canvas, box.inside, 0));
    struct scroll *scroll = &table->scroll;
    scroll_fit(scroll, table->count, 1, box.inside.height - 1);
    scroll_reveal(scroll, has_focus ? row_of(table, outline->cell) : 0);
    for (int at = scroll_first(scroll); at < scroll_end(scroll); at++) {
        const struct pen pen = pen_at(&console->canvas, box.inside, 1 + at - scroll->top);
        draw_row(pen, console, table, scales, table->cells[at]);
        targets_add_item(&console->targets, pen_area(&pen), OUTLINE_CELL, table->cells[at] - 1);
        if (has_focus && table->cells[at] == outline->cell) {
            widget_select(pen, true);
        }
    }
    widget_position(&box, scroll);
    if (member_of(console)->string->baseline_count > 0) {
        widget_simulated(&box, &console->snapshot);
    }
    if (outline->arrangement.only_alarms) {
        widget_tag(&box.top, ROLE_NOTICE, "only in alarm");
    }
    pen_put(&box.bottom, ROLE_KEY, " ← →");
    pen_put(&box.bottom, ROLE_LABEL, " sort ");
}

/* The selection goes to the top, since that is what the person wants to see. */
static void sort_by(struct console *console, struct cell_table *table, int column, bool is_reversed)
{
    table->sort_column = column;
    table->is_reversed = is_reversed;
    sort_cells(console, table);
    outline_move(&console->outline, table->cells[0] - 1);
}

bool cell_table_act(struct console *console, struct cell_table *table, enum action action)
{
    if (action == ACTION_SORT || action == ACTION_RIGHT || action == ACTION_LEFT) {
        const int step = action == ACTION_LEFT ? table->column_count - 1 : 1;
        sort_by(console, table,
                table->columns[(position_of_sort(table) + step) % table->column_count], false);
    } else if (action == ACTION_REVERSE) {
        sort_by(console, table, table->sort_column, !table->is_reversed);
    } else if (scroll_is_move(action)) {
        const int row = scroll_step(&table->scroll, row_of(table, console->outline.cell), action);
        outline_move(&console->outline, table->cells[row] - 1);
    } else {
        return false;
    }
    return true;
}

void cell_table_point_at_heading(struct console *console, struct cell_table *table, int item)
{
    const int column = TARGET_NO_ITEM - 1 - item;
    sort_by(console, table, column, column == table->sort_column && !table->is_reversed);
}
