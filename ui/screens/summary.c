#include "ui/screens/summary.h"

#include <stdlib.h>

#include "ui/units.h"
#include "util/text.h"

enum {
    NUMBER_WIDTH = 3,
    STATE_WIDTH = 13,
    VOLTAGE_WIDTH = 8,
    CURRENT_WIDTH = 9,
    SOC_WIDTH = 5,
    CONTENT_WIDTH = 11,
    TALLY_WIDTH = 7,
    /* The columns from the state to the SOC, with the stale marks between them. */
    VALUES_WIDTH = STATE_WIDTH + VOLTAGE_WIDTH + CURRENT_WIDTH + SOC_WIDTH + 2,
    LEAST_NAME_WIDTH = 12,
    LEAST_GAUGE_WIDTH = 5,
    GAUGE_WIDTH = 10,
    MOST_GAUGE_WIDTH = 30,
    EXTRA_WIDTH = 11,
    LOW_SOC_PERMILLE = 200
};

/* Rounded to what a glance needs, and followed by a column for the stale mark. */
static void draw_value(struct pen *pen, int width, const struct row_summary *summary,
                       enum battery_metric which)
{
    const bool is_fahrenheit = pen->canvas->is_fahrenheit;
    const struct metric metric = units_metric(is_fahrenheit, &battery_metrics[which]);
    const int32_t value =
        units_value(is_fahrenheit, &battery_metrics[which], summary->values[which]);
    char text[METRIC_TEXT_SIZE] = MARK_MISSING;
    if (value != VALUE_MISSING) {
        const bool is_large = abs(value) >= (which == BATTERY_VOLTAGE_MV ? 100000 : 1000000);
        const int decimals = which == BATTERY_VOLTAGE_MV   ? 2 - is_large
                             : which == BATTERY_CURRENT_MA ? 1 - is_large
                                                           : metric.decimals;
        text_decimal(text, sizeof text, value, metric.scale, (uint8_t)decimals);
        text_append(text, sizeof text, "%s%s", metric.unit[0] == '%' ? "" : " ", metric.unit);
    }
    pen_right(pen, summary->is_fresh ? ROLE_TEXT : ROLE_STALE, width - 1, text);
    pen_left(pen, ROLE_STALE, 1, summary->is_fresh || value == VALUE_MISSING ? "" : MARK_STALE);
}

static void draw_gauge(struct pen *pen, int width, int32_t soc_permille)
{
    if (soc_permille == VALUE_MISSING) {
        pen_take(pen, width);
        return;
    }
    const int full = (CLAMP(soc_permille, 0, 1000) * width + 500) / 1000;
    pen_repeat(pen, soc_permille < LOW_SOC_PERMILLE ? ROLE_CRITICAL : ROLE_GAUGE, full, "■");
    pen_repeat(pen, ROLE_GAUGE_EMPTY, width - full, "∙");
}

static void draw_tally(struct pen *pen, const struct row_summary *summary, bool is_tight)
{
    const struct tally tally = summary->tally;
    char text[WORDS_SIZE];
    if (!widget_tally_is_empty(tally)) {
        const uint32_t count = widget_tally_count(tally);
        const char *pad = count > (is_tight ? 9 : 999) ? "" : " ";
        text_format(text, sizeof text, "%s%s%s%u%s", pad, widget_tally_mark(tally),
                    is_tight ? "" : " ", count, pad);
        pen_put_last(pen, widget_tally_role(tally), text);
    } else if (summary->is_fresh && !summary->is_partial) {
        pen_put_last(pen, ROLE_GOOD, "ok ");
    }
}

static void draw_state(struct pen *pen, const struct row_summary *summary, int64_t now_ms)
{
    struct pen column = pen_take(pen, STATE_WIDTH);
    char text[WORDS_SIZE];
    if (!summary->is_fresh) {
        pen_put(&column, ROLE_WARNING, words_staleness(summary->read_ms, now_ms, text));
    } else if (summary->state == STATE_DISCHARGING) {
        /* A column of badges like the header's would outshine the alarms. */
        pen_put(&column, ROLE_WARNING, state_name(summary->state));
    } else {
        const bool is_bad = summary->state == STATE_ABNORMAL || summary->state == STATE_OPEN;
        pen_put(&column, is_bad ? ROLE_CRITICAL : ROLE_TEXT,
                summary->state == STATE_UNKNOWN ? MARK_MISSING : state_name(summary->state));
    }
}

/* Where there is room, and the device has them. */
static void draw_extras(struct pen *pen, const struct row_summary *summary)
{
    static const enum battery_metric extras[] = {BATTERY_SOH_PERMILLE, BATTERY_AMBIENT_DC};

    for (size_t i = 0; i < COUNT_OF(extras); i++) {
        const char *label = battery_metrics[extras[i]].label;
        if (summary->values[extras[i]] != VALUE_MISSING &&
            pen_room(pen) >= pen_measure(pen, label) + EXTRA_WIDTH + 1) {
            pen_format(pen, ROLE_LABEL, "   %s", label);
            draw_value(pen, extras[i] == BATTERY_AMBIENT_DC ? 9 : 6, summary, extras[i]);
        }
    }
}

/* One that begins with a serial port's long path has its news at the end. */
static void draw_reason(struct pen *pen, const char *reason)
{
    (reason[0] == '/' ? pen_put_tail : pen_put)(pen, ROLE_TEXT, reason);
}

static void draw_values(struct pen *pen, const struct row_summary *summary)
{
    static const struct {
        enum battery_metric which;
        int width;
    } columns[] = {{BATTERY_VOLTAGE_MV, VOLTAGE_WIDTH + 1},
                   {BATTERY_CURRENT_MA, CURRENT_WIDTH + 1},
                   {BATTERY_SOC_PERMILLE, SOC_WIDTH}};

    /* Old values give way to the reason why they are old. */
    const int kept = summary->is_fresh ? 0 : pen_measure(pen, summary->reason) + 1;
    for (size_t i = 0; i < COUNT_OF(columns) && columns[i].width + kept <= pen_room(pen); i++) {
        draw_value(pen, columns[i].width, summary, columns[i].which);
    }
    if (!summary->is_fresh) {
        pen_take(pen, 1);
        draw_reason(pen, summary->reason);
        return;
    }
    const int32_t soc_permille = summary->values[BATTERY_SOC_PERMILLE];
    const int spare = pen_room(pen) - CONTENT_WIDTH;
    if (spare >= LEAST_GAUGE_WIDTH) {
        draw_gauge(pen, MIN(spare, CLAMP(spare / 2, GAUGE_WIDTH, MOST_GAUGE_WIDTH)), soc_permille);
    } else if (!summary->is_partial) {
        /* With room for only one, the charge matters more than the count. */
        draw_gauge(pen, MIN(pen_room(pen), GAUGE_WIDTH), soc_permille);
        return;
    }
    pen_right(pen, summary->is_partial ? ROLE_WARNING : ROLE_LABEL, CONTENT_WIDTH,
              summary->content);
    draw_extras(pen, summary);
}

void summary_draw_row(struct pen pen, const struct row_summary *summary,
                      struct summary_widths widths, int64_t now_ms)
{
    struct pen tally = pen_take_last(&pen, TALLY_WIDTH);
    draw_tally(&tally, summary, false);

    char number[WORDS_SIZE] = "";
    if (summary->number != 0) {
        text_format(number, sizeof number, "%u", summary->number);
    }
    pen_take(&pen, 1);
    pen_right(&pen, ROLE_LABEL, NUMBER_WIDTH, number);
    pen_take(&pen, 1);
    int room = MAX(pen_room(&pen) - VALUES_WIDTH - CONTENT_WIDTH - 1, LEAST_NAME_WIDTH);
    if (widths.site > 0) {
        const int width = MIN(widths.site, MAX(room - widths.name - 1, room * 2 / 5));
        pen_left(&pen, ROLE_LABEL, width, summary->site);
        pen_take(&pen, 1);
        room -= width + 1;
    }
    pen_left(&pen, ROLE_TITLE, MIN(widths.name + 1, room), summary->name);
    pen_take(&pen, 1);

    if (summary->read_ms != NEVER) {
        draw_state(&pen, summary, now_ms);
        draw_values(&pen, summary);
    } else if (summary->is_fresh) {
        pen_put(&pen, ROLE_LABEL, summary->content);
    } else {
        draw_state(&pen, summary, now_ms);
        draw_reason(&pen, summary->reason);
    }
}

void summary_draw_tile(struct pen pen, const struct row_summary *summary, int name_width)
{
    pen_take(&pen, 1);
    pen_left(&pen, ROLE_TITLE, name_width, summary->name);
    if (summary->read_ms == NEVER) {
        pen_put(&pen, ROLE_WARNING, " NO DATA");
    } else {
        draw_value(&pen, VOLTAGE_WIDTH + 1, summary, BATTERY_VOLTAGE_MV);
        draw_value(&pen, CURRENT_WIDTH, summary, BATTERY_CURRENT_MA);
    }
    struct pen tally = pen_take_last(&pen, pen_room(&pen));
    tally.end = MIN(tally.end, tally.x + TALLY_WIDTH - 2);
    draw_tally(&tally, summary, true);
}
