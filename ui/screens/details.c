/* Everything that is known of the selected UPS, string or cell. */
#include <inttypes.h>
#include <string.h>

#include "model/fresh.h"
#include "ui/screens/alarm_row.h"
#include "ui/screens/graph.h"
#include "ui/units.h"
#include "util/text.h"

enum {
    MOST_ALARMS_LISTED = 4
};

/* A sheet being written, and whether the values that go on it are fresh. */
struct details_page {
    struct console *console;
    struct sheet *sheet;
    const struct snapshot *snapshot;
    const struct device *device;
    bool is_fresh;
};

static enum role value_role(const struct details_page *page)
{
    return page->is_fresh ? ROLE_TEXT : ROLE_STALE;
}

static void write_alarm(const struct details_page *page, const struct console *console,
                        const struct fold *fold, int *count)
{
    const struct alarm *alarm = fold->lead;
    char text[SENTENCE_SIZE];
    if (++*count == 1) {
        sheet_heading(page->sheet, "Alarms");
    }
    if (*count <= MOST_ALARMS_LISTED) {
        sheet_note(page->sheet, alarm_row_role(alarm), "%s %s (%s, %s)", alarm_row_mark(alarm),
                   alarm_row_describe(&console->canvas, &page->snapshot->model, fold, text),
                   severity_name(alarm->condition.name.severity), alarm_row_state(alarm));
    }
}

static void write_alarms(const struct details_page *page, const struct console *console)
{
    const struct outline *outline = &console->outline;
    int count = 0;
    for (size_t rank = 0; rank < console->folds.count; rank++) {
        const struct fold *fold = &console->folds.items[rank];
        if (outline->level != OUTLINE_CELL && console_selects_fold(console, fold)) {
            write_alarm(page, console, fold, &count);
        }
        for (size_t at = 0; outline->level == OUTLINE_CELL && at < fold->count; at++) {
            const struct fold member = alarm_row_member(fold, at);
            if (console_selects_fold(console, &member)) {
                write_alarm(page, console, &member, &count);
            }
        }
    }
    if (count > MOST_ALARMS_LISTED) {
        sheet_note(page->sheet, ROLE_LABEL, "and %d more; L lists them",
                   count - MOST_ALARMS_LISTED);
    }
}

/* On the border, where it stays in sight however far the page is scrolled. */
static void write_freshness(const struct details_page *page, struct box *box, int64_t read_ms)
{
    const int64_t now_ms = page->snapshot->now_ms;
    char text[SENTENCE_SIZE];
    char age[WORDS_SIZE];
    if (page->is_fresh) {
        text_format(text, sizeof text, "%s old", words_age(read_ms, now_ms, age));
        widget_tag(&box->top, ROLE_LABEL, text);
        return;
    }
    widget_tag(&box->top, ROLE_WARNING, words_staleness(read_ms, now_ms, age));
    sheet_note(page->sheet, ROLE_WARNING, "%s: %s", age,
               problem_text(words_reason(page->snapshot, page->device, read_ms), text));
}

static void write_metrics(const struct details_page *page, const struct metric *metrics,
                          const int32_t *values, size_t count)
{
    sheet_heading(page->sheet, page->is_fresh ? "Values" : "Last values");
    for (size_t i = 0; i < count; i++) {
        char text[METRIC_TEXT_SIZE];
        if (values[i] != VALUE_MISSING || !metrics[i].is_detail) {
            sheet_field(page->sheet, value_role(page), metrics[i].label, "%s",
                        units_text(page->sheet->is_fahrenheit, &metrics[i], values[i], text));
        }
    }
}

static void write_state(const struct details_page *page, enum state state, int64_t since_ms)
{
    char age[WORDS_SIZE];
    if (state != STATE_UNKNOWN && page->is_fresh) {
        sheet_field(page->sheet, ROLE_TEXT, "state", "%s for %s", state_name(state),
                    words_age(since_ms, page->snapshot->now_ms, age));
    } else {
        sheet_field(page->sheet, value_role(page), "state", "%s", state_name(state));
    }
}

static void write_status(const struct details_page *page, int32_t status)
{
    static const char *const names[] = {"disabled", "ok", "error"};

    if (status != VALUE_MISSING) {
        sheet_field(page->sheet, value_role(page), "status code", "%d (%s)", status,
                    status >= 0 && status < (int32_t)COUNT_OF(names) ? names[status] : "unknown");
    }
}

static int longest_name(const struct flag_table *table)
{
    size_t longest = 0;
    for (uint8_t bit = 0; bit < table->width; bit++) {
        struct flag_name name;
        if (flag_describe(table, bit, &name)) {
            longest = MAX(longest, strlen(name.text));
        }
    }
    return (int)longest;
}

static void write_word(const struct details_page *page, struct flag_word word)
{
    if (word.table == NULL) {
        return;
    }
    sheet_heading(page->sheet, "%s · 0x%0*" PRIX64, word.table->title, word.table->width / 4,
                  word.bits);
    /* All as wide as the longest, set or not, so that they stay in their columns. */
    const int width = longest_name(word.table) + (int)strlen("  SET");
    for (uint8_t bit = 0; bit < word.table->width; bit++) {
        struct flag_name name;
        const bool is_set = flag_is_set(word.bits, bit);
        if (!flag_describe(word.table, bit, &name) && !is_set) {
            continue;
        }
        enum role role = page->is_fresh ? ROLE_LABEL : ROLE_STALE;
        if (is_set) {
            role = name.severity == SEVERITY_NONE ? ROLE_TITLE
                                                  : widget_severity_role(name.severity, false);
        }
        char label[SENTENCE_SIZE];
        char text[SENTENCE_SIZE];
        text_format(text, sizeof text, "%s%s", name.text, is_set ? "  SET" : "");
        text_format(label, sizeof label, "%s %2u %-*s", is_set ? "●" : "∙", bit, width, text);
        sheet_field(page->sheet, role, label, "%s", "");
    }
}

static void write_trends(const struct details_page *page)
{
    const struct chart_subject subject = subject_selected(&page->console->outline);
    graph_write_trends(page->console, &subject);
}

static void write_report(const struct details_page *page, const struct reading *reading)
{
    write_status(page, reading->native_status);
    if (reading->native_state != VALUE_MISSING) {
        sheet_field(page->sheet, value_role(page), "state code", "%d", reading->native_state);
    }
    write_trends(page);
    if (reading->details.count > 0) {
        sheet_heading(page->sheet, "Also reported");
    }
    sheet_details(page->sheet, value_role(page), &reading->details);
    for (size_t i = 0; i < READING_WORDS; i++) {
        write_word(page, reading->words[i]);
    }
}

static void write_sensors(const struct details_page *page, const struct string *string)
{
    bool has_heading = false;
    for (uint16_t i = 0; i < string->sensor_count; i++) {
        const struct sensor *sensor = &string->sensors[i];
        if (sensor->presence == PRESENCE_ABSENT) {
            continue;
        }
        if (!has_heading) {
            sheet_heading(page->sheet, "Temperature sensors");
            has_heading = true;
        }
        char label[WORDS_SIZE] = "";
        if (sensor->module != NO_MODULE) {
            text_format(label, sizeof label, "module %d ", sensor->module);
        }
        text_append(label, sizeof label, "sensor %u", sensor->number);
        const bool is_stale =
            sensor->temperature_dc != VALUE_MISSING &&
            !cell_is_fresh(page->device, string, sensor->read_ms, page->snapshot->now_ms);
        char text[METRIC_TEXT_SIZE];
        sheet_field(page->sheet, is_stale ? ROLE_STALE : ROLE_TEXT, label, "%s%s",
                    is_stale ? "stale " : "",
                    units_text(page->sheet->is_fahrenheit, &cell_metrics[CELL_TEMPERATURE_DC],
                               sensor->temperature_dc, text));
    }
}

static void write_source(const struct details_page *page, const char *kind, uint16_t number)
{
    sheet_heading(page->sheet, "Source");
    sheet_note(page->sheet, ROLE_TEXT, "Read from %s (%s) at %s", page->device->name,
               page->device->driver, page->device->address);
    if (number != 0) {
        sheet_note(page->sheet, ROLE_TEXT, "Served as %s %u of %s", kind, number,
                   page->snapshot->model.sites[page->device->site].name);
    }
}

static void write_string(const struct details_page *page, const struct string *string)
{
    if (string->reading.read_ms != NEVER) {
        write_metrics(page, battery_metrics, string->reading.values, BATTERY_METRICS);
        write_state(page, string->reading.state, string->reading.state_since_ms);
        sheet_field(page->sheet, value_role(page), "cells", "%u", string->cell_count);
        write_report(page, &string->reading);
        write_sensors(page, string);
    } else {
        write_trends(page);
    }
    write_source(page, "string", string->number);
}

static void write_ups(const struct details_page *page, const struct ups_view *row)
{
    if (row->reported == NULL && row->member_count == 1 && row->number != 0) {
        /* The string is all there is to this UPS. */
        write_string(page, row->members[0].string);
        return;
    }
    if (row->read_ms != NEVER) {
        write_metrics(page, battery_metrics, row->values, BATTERY_METRICS);
        write_state(page, row->state, row->state_since_ms);
        if (row->reported != NULL) {
            write_report(page, row->reported);
        } else {
            sheet_note(page->sheet, ROLE_LABEL,
                       "Worked out from the strings, each of which has its own details");
        }
    }
    if (row->read_ms == NEVER || row->reported == NULL) {
        write_trends(page);
    }
    write_source(page, "UPS", row->number);
}

static void write_baseline(const struct details_page *page, const struct baseline *baseline)
{
    char text[WORDS_SIZE];
    if (baseline != NULL) {
        sheet_field(
            page->sheet, ROLE_TEXT,
            page->snapshot->health.is_demo ? WORD_SIMULATED " baseline" : "baseline", "%s",
            metric_text(&cell_metrics[CELL_RESISTANCE_UOHM], baseline->resistance_uohm, text));
        sheet_field(page->sheet, ROLE_TEXT, "baseline taken", "%s",
                    words_date(baseline->wall_ms, false, text));
    }
}

static void write_cell(const struct details_page *page, const struct string *string,
                       const struct cell *cell)
{
    if (cell->read_ms != NEVER) {
        write_metrics(page, cell_metrics, cell->values, CELL_METRICS);
        write_baseline(page, string_baseline(string, (uint16_t)(cell - string->cells + 1)));
        write_status(page, cell->native_status);
        if (cell->module != NO_MODULE) {
            sheet_field(page->sheet, ROLE_TEXT, "module", "%d", cell->module);
        }
        write_word(page, (struct flag_word){string->cell_flags, cell->alarm_bits});
    }
    write_trends(page);
    write_source(page, "a cell of string", string->number);
}

static void draw(struct console *console, void *state, struct rect area)
{
    const struct outline *outline = &console->outline;
    const struct ups_view *row = outline_row(outline);
    if (row == NULL) {
        widget_paragraph(&console->canvas, widget_inset(area, 1), 1, ROLE_LABEL,
                         "Nothing is selected");
        return;
    }
    char title[SENTENCE_SIZE];
    const struct chart_subject subject = subject_selected(outline);
    struct box box =
        widget_box(&console->canvas, area, true,
                   subject.device != NULL ? subject_name(console, &subject, title) : row->name);
    const int64_t now_ms = console->snapshot.now_ms;
    struct details_page page = {console, &console->sheet, &console->snapshot,
                                outline_device(outline), row->is_fresh};
    sheet_begin(page.sheet, &box);
    if (outline->level == OUTLINE_UPS) {
        if (row->number != 0 || row->member_count == 0) {
            write_freshness(&page, &box, row->read_ms);
        }
        write_alarms(&page, console);
        write_ups(&page, row);
    } else {
        const struct string *string = outline_member(outline)->string;
        const struct cell *cell =
            outline->level == OUTLINE_CELL ? &string->cells[outline->cell - 1] : NULL;
        const int64_t read_ms = cell != NULL ? cell->read_ms : string->reading.read_ms;
        page.is_fresh = cell_is_fresh(page.device, string, read_ms, now_ms);
        write_freshness(&page, &box, read_ms);
        write_alarms(&page, console);
        if (cell != NULL) {
            write_cell(&page, string, cell);
        } else {
            write_string(&page, string);
        }
    }
    struct sheet_view *view = state;
    sheet_draw(page.sheet, view, &box);
    struct rect spare = widget_inset(box.inside, 1);
    spare.y += view->scroll.count + 1;
    spare.height -= view->scroll.count + 1;
    if (subject.device != NULL && spare.height >= GLANCE_LEAST_HEIGHT) {
        graph_draw_glance(console, spare, &subject, CHANNEL_VOLTAGE,
                          subject_first_span(&subject, CHANNEL_VOLTAGE), false);
    }
}

static bool act(struct console *console, void *state, enum action action)
{
    struct outline *outline = &console->outline;
    if (action == ACTION_LEFT || action == ACTION_RIGHT) {
        outline_move(outline,
                     outline_position(outline, outline->level) + (action == ACTION_LEFT ? -1 : 1));
    } else if (action == ACTION_OPEN && outline->level != OUTLINE_CELL &&
               outline_focus(outline, outline->level + 1)) {
        *(struct sheet_view *)state = (struct sheet_view){0};
    }
    return sheet_act(state, action);
}

const struct screen details_screen = {
    .state_size = sizeof(struct sheet_view),
    .actions = (const enum action[]){ACTION_BACK, ACTION_ACK, ACTION_CHART, ACTION_LEFT,
                                     ACTION_RIGHT, ACTION_PAGE_DOWN, ACTION_FIND, ACTION_NEXT_ALARM,
                                     ACTION_ACK_WITH_NOTE, ACTION_SHELVE, ACTION_UNSHELVE,
                                     ACTION_BASELINE, ACTION_NONE},
    .draw = draw,
    .act = act,
    .find = console_sheet_find,
    .selection_has_alarm = console_outline_has_alarm,
    .selected_device = console_outline_device,
};
