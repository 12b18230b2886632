#include "ui/screens/pane.h"

#include "model/fresh.h"
#include "ui/screens/summary.h"
#include "util/glyph.h"
#include "util/text.h"

enum {
    MOST_TILE_NAME_WIDTH = 16
};

static const char *site_of(const struct console *console, const struct ups_view *row)
{
    const struct model *model = &console->snapshot.model;
    return model->site_count > 1 && arrangement_site(&console->outline.arrangement, model) < 0
               ? model->sites[row->site].name
               : "";
}

/* The rows and the strings of the selected one share their columns. */
static struct summary_widths measure(const struct console *console)
{
    const struct outline *outline = &console->outline;
    const bool is_ascii = console->canvas.is_ascii;
    struct summary_widths widths = {0};
    for (int i = 0; i < outline->rows.count; i++) {
        const struct ups_view *row = &outline->rows.items[i];
        const int site = glyph_text_width(site_of(console, row), is_ascii);
        const int name = glyph_text_width(row->name, is_ascii);
        widths = (struct summary_widths){MAX(widths.site, site), MAX(widths.name, name)};
        for (uint16_t j = 0; j < row->member_count; j++) {
            const int string = glyph_text_width(row->members[j].string->name, is_ascii);
            widths.name = MAX(widths.name, string);
        }
    }
    return widths;
}

static struct row_summary summarize_row(const struct console *console, const struct ups_view *row)
{
    const struct snapshot *snapshot = &console->snapshot;
    struct row_summary summary = {
        .site = site_of(console, row),
        .number = row->number,
        .name = row->name,
        .reason = words_reason(snapshot, row->device, row->read_ms)->what,
        .is_fresh = row->is_fresh,
        .read_ms = row->read_ms,
        .state = row->state,
        .values = row->values,
        .tally = row_tally(snapshot, row),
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

static struct row_summary summarize_string(const struct snapshot *snapshot,
                                           const struct ups_member *member)
{
    const struct string *string = member->string;
    struct row_summary summary = {
        .site = "",
        .number = string->number,
        .name = string->name,
        .reason = words_reason(snapshot, member->device, string->reading.read_ms)->what,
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
    for (int i = outline->rows.total - 1; i >= 0; i--) {
        if (outline->rows.items[i].state == STATE_DISCHARGING && outline->rows.items[i].is_fresh) {
            first = &outline->rows.items[i];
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

static void tag_hidden(struct box *box, int shown, int total)
{
    char text[WORDS_SIZE];
    if (shown < total) {
        widget_tag(&box->bottom, ROLE_LABEL,
                   text_format(text, sizeof text, "%d hidden", total - shown));
    }
}

static void tag_arrangement(struct box *box, const struct arrangement *arrangement)
{
    char text[WORDS_SIZE];
    widget_filter(box, arrangement->filter);
    if (arrangement->only_alarms) {
        widget_tag(&box->top, ROLE_NOTICE, "only in alarm");
    }
    if (arrangement->sort != SORT_NUMBER || arrangement->is_reversed) {
        text_format(text, sizeof text, "by %s%s", sort_key_name(arrangement->sort),
                    arrangement->is_reversed ? ", reversed" : "");
        widget_tag(&box->bottom, ROLE_TEXT, text);
    }
}

void pane_draw_ups(struct console *console, struct scroll *scroll, struct rect area)
{
    const struct outline *outline = &console->outline;
    const bool has_focus = outline->level == OUTLINE_UPS;
    const int site = arrangement_site(&outline->arrangement, &console->snapshot.model);
    char title[SENTENCE_SIZE] = "UPS";
    if (site >= 0) {
        text_append(title, sizeof title, " of %s", console->snapshot.model.sites[site].name);
    }
    struct box box = widget_box(&console->canvas, area, has_focus, title);
    targets_add_item(&console->targets, area, OUTLINE_UPS, TARGET_NO_ITEM);
    const struct summary_widths widths = measure(console);
    scroll_fit(scroll, outline->rows.count, 1, box.inside.height);
    scroll_reveal(scroll, outline->row_at);
    for (int at = scroll_first(scroll); at < scroll_end(scroll); at++) {
        const struct pen pen = pen_at(&console->canvas, box.inside, at - scroll->top);
        const struct row_summary summary = summarize_row(console, &outline->rows.items[at]);
        summary_draw_row(pen, &summary, widths, console->snapshot.now_ms);
        targets_add_item(&console->targets, pen_area(&pen), OUTLINE_UPS, at);
        if (at == outline->row_at) {
            widget_select(pen, has_focus);
        }
    }
    if (outline->rows.count == 0) {
        widget_paragraph(&console->canvas, widget_inset(box.inside, 1), 0, ROLE_LABEL,
                         "Nothing passes the filter. Esc shows everything again.");
    }
    widget_position(&box, scroll);
    tag_hidden(&box, outline->rows.count, outline->rows.total);
    tag_arrangement(&box, &outline->arrangement);
    if (MIN(scroll->rows, scroll->count) < outline->rows.total) {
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
    const bool has_focus = outline->level == OUTLINE_STRING;
    char title[SENTENCE_SIZE];
    text_format(title, sizeof title, "Strings of %s", row->name);
    struct box box = widget_box(&console->canvas, area, has_focus, title);
    const int count = outline_count(outline, OUTLINE_STRING);
    targets_add_item(&console->targets, area, OUTLINE_STRING, TARGET_NO_ITEM);

    /* Each string gets a whole row while there are enough, and a tile after that. */
    const int name_width = tile_name_width(console, row);
    const int wanted = (count + box.inside.height - 1) / MAX(box.inside.height, 1);
    const int columns = MIN(wanted, box.inside.width / (name_width + SUMMARY_TILE_WIDTH));
    scroll_fit(scroll, count, columns, box.inside.height);
    scroll_reveal(scroll, outline->member_at);
    const struct summary_widths widths = measure(console);
    const int pitch = box.inside.width / scroll->columns;
    for (int at = scroll_first(scroll); at < scroll_end(scroll); at++) {
        struct pen line = pen_at(&console->canvas, box.inside, at / scroll->columns - scroll->top);
        pen_take(&line, at % scroll->columns * pitch);
        const struct row_summary summary = summarize_string(&console->snapshot, &row->members[at]);
        struct pen pen = line;
        if (scroll->columns == 1) {
            summary_draw_row(pen, &summary, widths, console->snapshot.now_ms);
        } else {
            pen = pen_take(&line, name_width + SUMMARY_TILE_WIDTH);
            summary_draw_tile(pen, &summary, name_width);
        }
        targets_add_item(&console->targets, pen_area(&pen), OUTLINE_STRING, at);
        if (at == outline->member_at) {
            widget_select(pen, has_focus);
        }
    }
    if (row->member_count == 0) {
        widget_paragraph(&console->canvas, widget_inset(box.inside, 1), 0, ROLE_LABEL,
                         "None found");
    }
    widget_position(&box, scroll);
    tag_hidden(&box, count, row->member_count);
}
