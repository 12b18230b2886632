#include "ui/pane.h"

#include "model/fresh.h"
#include "ui/glyph.h"
#include "ui/summary.h"
#include "util/text.h"

enum {
    MOST_TILE_NAME_WIDTH = 16
};

static const char *site_of(const struct model *model, const struct ups_view *row)
{
    return model->site_count > 1 ? model->sites[row->site].name : "";
}

/* The rows and the strings of the selected one share their columns. */
static struct summary_widths measure(const struct console *console)
{
    const struct outline *outline = &console->outline;
    const bool is_ascii = console->canvas.is_ascii;
    struct summary_widths widths = {0};
    for (int i = 0; i < outline->count; i++) {
        const struct ups_view *row = &outline->rows[i];
        const int site = glyph_text_width(site_of(&console->snapshot.model, row), is_ascii);
        const int name = glyph_text_width(row->name, is_ascii);
        widths = (struct summary_widths){MAX(widths.site, site), MAX(widths.name, name)};
        for (uint16_t j = 0; j < row->member_count; j++) {
            const int string = glyph_text_width(row->members[j].string->name, is_ascii);
            widths.name = MAX(widths.name, string);
        }
    }
    return widths;
}

static struct tally tally_row(const struct console *console, const struct ups_view *row)
{
    const struct alarms *alarms = &console->snapshot.alarms;
    struct tally tally = {0};
    for (size_t at = 0; at < alarms->count;) {
        const struct place place = alarms->items[at].place;
        if (outline_row_has_alarm(&console->outline, row, &alarms->items[at])) {
            tally_add(&tally, &alarms->items[at++]);
        } else if (place.string == 0) {
            at++;
        } else {
            /* None of that string's other alarms is on this row either. */
            at = alarms_seek(alarms, (struct place){.device = place.device,
                                                    .string = (uint16_t)(place.string + 1)});
        }
    }
    return tally;
}

static struct summary summarize_row(const struct console *console, const struct ups_view *row)
{
    const struct snapshot *snapshot = &console->snapshot;
    struct summary summary = {
        .site = site_of(&snapshot->model, row),
        .number = row->number,
        .name = row->name,
        .device = row->device,
        .is_fresh = row->is_fresh,
        .read_ms = row->read_ms,
        .state = row->state,
        .values = row->values,
        .tally = tally_row(console, row),
    };
    int stale = 0;
    for (uint16_t i = 0; i < row->member_count; i++) {
        const struct ups_member *member = &row->members[i];
        stale +=
            reading_is_fresh(member->device, &member->string->reading, snapshot->now_ms) ? 0 : 1;
    }
    summary.is_partial = stale > 0;
    words_count(row->member_count, "string", summary.content);
    if (row->number == 0 && row->member_count > 0) {
        summary.is_fresh = true;
        text_append(summary.content, WORDS_SIZE, " on no UPS%s", stale > 0 ? ", not fresh" : "");
    } else if (stale > 0) {
        text_format(summary.content, WORDS_SIZE, "%d/%u stale", stale, row->member_count);
    }
    return summary;
}

static struct summary summarize_string(const struct snapshot *snapshot,
                                       const struct ups_member *member)
{
    const struct string *string = member->string;
    struct summary summary = {
        .site = "",
        .number = string->number,
        .name = string->name,
        .device = member->device,
        .is_fresh = reading_is_fresh(member->device, &string->reading, snapshot->now_ms),
        .read_ms = string->reading.read_ms,
        .state = string->reading.state,
        .values = string->reading.values,
        .tally = tally_string(&snapshot->model, &snapshot->alarms, member->device, string),
    };
    int fitted = 0;
    for (uint16_t i = 0; i < string->cell_count; i++) {
        fitted += string->cells[i].presence == PRESENCE_ABSENT ? 0 : 1;
    }
    words_count(fitted, "cell", summary.content);
    return summary;
}

/* The header says that something is on battery; this says what, even when it is scrolled away. */
static void tag_discharges(struct pen *border, const struct outline *outline)
{
    const struct ups_view *first = NULL;
    int count = 0;
    for (int i = outline->count - 1; i >= 0; i--) {
        if (outline->rows[i].state == STATE_DISCHARGING && outline->rows[i].is_fresh) {
            first = &outline->rows[i];
            count++;
        }
    }
    if (first != NULL) {
        char text[SENTENCE_SIZE];
        text_format(text, sizeof text, "on battery: %s", first->name);
        widget_tag(border, ROLE_WARNING,
                   count == 1 ? text : text_append(text, sizeof text, " and %d more", count - 1));
    }
}

void pane_draw_ups(struct console *console, struct scroll *scroll, struct rect area)
{
    const struct outline *outline = &console->outline;
    const bool has_focus = outline->level == LEVEL_UPS;
    struct box box = widget_box(&console->canvas, area, has_focus, "UPS");
    const struct summary_widths widths = measure(console);
    scroll_fit(scroll, outline->count, 1, box.inside.height);
    scroll_reveal(scroll, outline->row_at);
    for (int at = scroll_first(scroll); at < scroll_end(scroll); at++) {
        const struct pen pen = pen_at(&console->canvas, box.inside, at - scroll->top);
        const struct summary summary = summarize_row(console, &outline->rows[at]);
        summary_draw_row(pen, &summary, widths, console->snapshot.now_ms);
        if (at == outline->row_at) {
            widget_select(pen, has_focus);
        }
    }
    widget_position(&box, scroll);
    if (scroll->rows < scroll->count) {
        tag_discharges(&box.top, outline);
    }
}

static int tile_name_width(const struct console *console, const struct ups_view *row)
{
    int width = 0;
    for (uint16_t i = 0; i < row->member_count; i++) {
        const int name = glyph_text_width(row->members[i].string->name, console->canvas.is_ascii);
        width = MAX(width, name);
    }
    return MIN(width, MOST_TILE_NAME_WIDTH);
}

void pane_draw_strings(struct console *console, struct scroll *scroll, struct rect area)
{
    const struct outline *outline = &console->outline;
    const struct ups_view *row = outline_row(outline);
    const bool has_focus = outline->level == LEVEL_STRING;
    char title[SENTENCE_SIZE];
    text_format(title, sizeof title, "Strings of %s", row->name);
    struct box box = widget_box(&console->canvas, area, has_focus, title);

    /* Each string gets a whole row while there are enough, and a tile after that. */
    const int name_width = tile_name_width(console, row);
    const int wanted = (row->member_count + box.inside.height - 1) / MAX(box.inside.height, 1);
    const int columns = MIN(wanted, box.inside.width / (name_width + SUMMARY_TILE_WIDTH));
    scroll_fit(scroll, row->member_count, columns, box.inside.height);
    scroll_reveal(scroll, outline->member_at);
    const struct summary_widths widths = measure(console);
    const int pitch = box.inside.width / scroll->columns;
    for (int at = scroll_first(scroll); at < scroll_end(scroll); at++) {
        struct pen line = pen_at(&console->canvas, box.inside, at / scroll->columns - scroll->top);
        pen_take(&line, at % scroll->columns * pitch);
        const struct summary summary = summarize_string(&console->snapshot, &row->members[at]);
        struct pen pen = line;
        if (scroll->columns == 1) {
            summary_draw_row(pen, &summary, widths, console->snapshot.now_ms);
        } else {
            pen = pen_take(&line, name_width + SUMMARY_TILE_WIDTH);
            summary_draw_tile(pen, &summary, name_width);
        }
        if (at == outline->member_at) {
            widget_select(pen, has_focus);
        }
    }
    if (row->member_count == 0) {
        widget_paragraph(&console->canvas, widget_inset(box.inside, 1), 0, ROLE_LABEL,
                         "None found");
    }
    widget_position(&box, scroll);
}
