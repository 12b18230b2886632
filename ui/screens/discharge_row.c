#include "ui/screens/discharge_row.h"

#include "ui/subject.h"
#include "ui/units.h"
#include "util/text.h"
#include "weak/weak.h"

enum discharge_column {
    COLUMN_DURATION,
    COLUMN_CHARGE,
    COLUMN_PEAK,
    COLUMN_LOWEST,
    COLUMN_WEAKEST,
    COLUMNS
};

enum {
    /* "2026-03-02 03:14" */
    START_LENGTH = 16,
    MOST_PLACE_WIDTH = 40,
    WIDE_FROM = 110,
    NARROW_UNDER = 76,
    /* A sag under this share of the median is noise, and must not get a full bar. */
    LEAST_FULL_BAR_PERCENT = 5
};

static const struct {
    const char *heading;
    /* On a narrow, a usual and a wide terminal; 0 leaves it out. */
    int widths[3];
} columns[COLUMNS] = {
    [COLUMN_DURATION] = {"lasted", {8, 8, 11}}, [COLUMN_CHARGE] = {"removed", {17, 17, 21}},
    [COLUMN_PEAK] = {"peak", {0, 0, 13}},       [COLUMN_LOWEST] = {"lowest", {0, 11, 13}},
    [COLUMN_WEAKEST] = {"weakest", {0, 8, 20}},
};

static char *figure(enum battery_metric which, int32_t value, char out[WORDS_SIZE])
{
    return metric_text(&battery_metrics[which], units_round(&battery_metrics[which], value), out);
}

static char *text_of(const struct discharge_row *row, enum discharge_column column, bool is_wide,
                     char out[WORDS_SIZE])
{
    char number[METRIC_TEXT_SIZE];
    const uint8_t decimals = row->removed_mah < 10000 ? 2 : row->removed_mah < 100000 ? 1 : 0;
    switch (column) {
    case COLUMN_DURATION:
        return words_elapsed(row->duration_ms, out);
    case COLUMN_CHARGE:
        /* With no current ever read, the sum is not 0 but unknown. */
        return row->peak_ma == VALUE_MISSING
                   ? text_copy(out, WORDS_SIZE, MARK_MISSING)
                   : text_format(
                         out, WORDS_SIZE, "%s%s Ah", row->is_whole ? "" : "at least ",
                         text_decimal(number, sizeof number, row->removed_mah, 3, decimals));
    case COLUMN_PEAK:
        return figure(BATTERY_CURRENT_MA, row->peak_ma, out);
    case COLUMN_LOWEST:
        return figure(BATTERY_VOLTAGE_MV, row->lowest_mv, out);
    default:
        if (row->weakest_cell == VALUE_MISSING) {
            return text_copy(out, WORDS_SIZE, MARK_MISSING);
        }
        metric_text(&cell_metrics[CELL_VOLTAGE_MV], row->weakest_mv, number);
        return text_format(out, WORDS_SIZE, "#%d%s%s", row->weakest_cell, is_wide ? " at " : "",
                           is_wide ? number : "");
    }
}

static void draw_start(struct pen pen, const struct discharge_row *row, int64_t now_wall_ms)
{
    char text[WORDS_SIZE];
    if (row == NULL) {
        pen_put(&pen, ROLE_LABEL, "began");
    } else if (row->is_running) {
        pen_put(&pen, ROLE_WARNING, "RUNNING");
        pen_format(&pen, ROLE_TEXT, " %s", words_time(row->start_ms, now_wall_ms, text));
    } else {
        pen_format(&pen, ROLE_TEXT, "%.*s", START_LENGTH, words_date(row->start_ms, true, text));
    }
}

void discharge_row_draw(const struct console *console, struct pen pen,
                        const struct discharge_row *row)
{
    const int size = pen_room(&pen) >= WIDE_FROM ? 2 : pen_room(&pen) >= NARROW_UNDER ? 1 : 0;
    char text[SENTENCE_SIZE];
    pen_take(&pen, 1);
    pen_take_last(&pen, 1);
    draw_start(pen_take(&pen, START_LENGTH + 1), row, console->snapshot.wall_ms);
    int place_width = pen_room(&pen);
    for (enum discharge_column column = 0; column < COLUMNS; column++) {
        place_width -= columns[column].widths[size];
    }
    struct pen place = pen_take(&pen, MIN(place_width, MOST_PLACE_WIDTH));
    if (row == NULL) {
        pen_put(&place, ROLE_LABEL, "string");
    } else {
        const struct chart_subject subject =
            subject_at(&console->snapshot.model, row->device, row->string, 0);
        pen_put_tail(&place, ROLE_TITLE, subject_name(console, &subject, text));
    }
    for (enum discharge_column column = 0; column < COLUMNS; column++) {
        pen_right(&pen, row == NULL ? ROLE_LABEL : ROLE_TEXT, columns[column].widths[size],
                  row == NULL ? columns[column].heading : text_of(row, column, size == 2, text));
    }
}

/* The space before it stays plain, since a role may underline. */
static void put_figure(struct pen *pen, enum role role, int width, const char *text)
{
    struct pen part = pen_take(pen, width);
    pen_put_last(&part, role, text);
}

void discharge_row_draw_sag(struct pen pen, const struct sag_row *row, int32_t deepest_mv)
{
    static const enum role roles[] = {
        [WEAK_NONE] = ROLE_TEXT, [WEAK_WATCH] = ROLE_WARNING, [WEAK_BAD] = ROLE_CRITICAL};

    const enum role role = row == NULL ? ROLE_LABEL : roles[weak_level_of_sag(row)];
    const struct metric *metric = &cell_metrics[CELL_VOLTAGE_MV];
    char text[METRIC_TEXT_SIZE];
    put_figure(&pen, role, 5,
               row == NULL ? "cell" : text_format(text, sizeof text, "%d", row->cell));
    put_figure(&pen, role, 10, row == NULL ? "lowest" : metric_text(metric, row->lowest_mv, text));
    put_figure(&pen, role, 10, row == NULL ? "sag" : metric_text(metric, row->sag_mv, text));
    pen_take(&pen, 1);
    pen_take_last(&pen, 1);
    if (row != NULL && row->sag_mv > 0) {
        const int64_t full_mv =
            MAX(deepest_mv, (int64_t)row->median_mv * LEAST_FULL_BAR_PERCENT / 100);
        pen_repeat(&pen, ROLE_PLOT_BAND, (int)(pen_room(&pen) * (int64_t)row->sag_mv / full_mv),
                   "■");
    }
}
