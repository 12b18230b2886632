#include "ui/widget.h"

#include "ui/words.h"
#include "util/glyph.h"
#include "util/text.h"

/* Returns a pen for the line between the corners. */
static struct pen draw_edge(struct pen pen, enum role role, const char *left, const char *right)
{
    pen_put(&pen, role, left);
    pen_put_last(&pen, role, right);
    struct pen line = pen;
    pen_repeat(&pen, role, pen_room(&pen), "─");
    pen_take(&line, 1);
    pen_take_last(&line, 1);
    return line;
}

struct box widget_box(struct canvas *canvas, struct rect area, bool has_focus, const char *title)
{
    const enum role role = has_focus ? ROLE_FOCUS : ROLE_BORDER;
    struct box box = {
        .inside = {area.x + 1, area.y + 1, area.width - 2, area.height - 2},
        .top = draw_edge(pen_at(canvas, area, 0), role, "╭", "╮"),
        .bottom = draw_edge(pen_at(canvas, area, area.height - 1), role, "╰", "╯"),
    };
    for (int row = 1; row < area.height - 1; row++) {
        struct pen pen = pen_at(canvas, area, row);
        pen_put(&pen, role, "│");
        pen_put_last(&pen, role, "│");
        pen_repeat(&pen, ROLE_TEXT, pen_room(&pen), " ");
    }
    /* Part of the border stays free for tags. */
    struct pen heading =
        pen_take(&box.top, MIN(pen_measure(&box.top, title) + 2, area.width * 3 / 5));
    pen_put_last(&heading, ROLE_TEXT, " ");
    pen_format(&heading, ROLE_TITLE, " %s", title);
    return box;
}

void widget_tag(struct pen *border, enum role role, const char *text)
{
    const int width = pen_measure(border, text) + 2;
    if (width < pen_room(border)) {
        struct pen tag = pen_take_last(border, width);
        pen_format(&tag, role, " %s ", text);
        pen_take_last(border, 1);
    }
}

void widget_simulated(struct box *box, const struct snapshot *snapshot)
{
    if (snapshot->health.is_demo) {
        widget_tag(&box->top, ROLE_FOCUS, WORD_SIMULATED);
    }
}

void widget_offer(struct pen *pen, const char *label, enum role role, const char *value)
{
    if (pen_measure(pen, label) + pen_measure(pen, value) + 2 <= pen_room(pen)) {
        pen_format(pen, ROLE_LABEL, " %s", label);
        pen_format(pen, role, "%s ", value);
    }
}

void widget_position(struct box *box, const struct scroll *scroll)
{
    if (scroll_first(scroll) > 0 || scroll_end(scroll) < scroll->count) {
        char text[WORDS_SIZE];
        text_format(text, sizeof text, "%s%s %d-%d of %d", scroll_first(scroll) > 0 ? "↑" : "",
                    scroll_end(scroll) < scroll->count ? "↓" : "", scroll_first(scroll) + 1,
                    scroll_end(scroll), scroll->count);
        widget_tag(&box->bottom, ROLE_LABEL, text);
    }
}

struct rect widget_inset(struct rect area, int margin)
{
    return (struct rect){area.x + margin, area.y, area.width - 2 * margin, area.height};
}

int widget_paragraph(struct canvas *canvas, struct rect area, int row, enum role role,
                     const char *text)
{
    for (; *text != '\0'; row++) {
        struct pen pen = pen_at(canvas, area, row);
        const size_t length = glyph_wrap(text, canvas->is_ascii, area.width);
        /* The last row takes all the rest, so that it ends in an ellipsis. */
        pen_format(&pen, role, "%.*s", row == area.height - 1 ? -1 : (int)length, text);
        text += length + (text[length] == ' ' ? 1 : 0);
    }
    return row;
}

int widget_lines(const struct canvas *canvas, int width, const char *text)
{
    /* An area with no rows takes no text, which leaves only the count. */
    struct canvas blank = {.is_ascii = canvas->is_ascii};
    return widget_paragraph(&blank, (struct rect){.width = width}, 0, ROLE_TEXT, text);
}

void widget_centre(struct canvas *canvas, struct rect area, enum role role, const char *text)
{
    const int width = MAX(MIN(glyph_text_width(text, canvas->is_ascii), area.width - 4), 1);
    const int row = MAX((area.height - widget_lines(canvas, width, text)) / 2, 0);
    widget_paragraph(canvas,
                     (struct rect){area.x + (area.width - width) / 2, area.y, width, area.height},
                     row, role, text);
}

void widget_filter(struct box *box, const char *filter)
{
    if (filter[0] != '\0') {
        char text[SENTENCE_SIZE];
        text_format(text, sizeof text, " filter: %s ", filter);
        struct pen tag =
            pen_take_last(&box->top, MIN(pen_measure(&box->top, text), pen_room(&box->top) / 2));
        pen_put(&tag, ROLE_NOTICE, text);
        pen_take_last(&box->top, 1);
    }
}

void widget_select(struct pen row, bool has_focus)
{
    struct pen mark = row;
    pen_put(&mark, ROLE_FOCUS, MARK_SELECTED);
    if (has_focus) {
        pen_highlight(row);
    }
}

enum role widget_severity_role(enum severity severity, bool is_unacked)
{
    if (severity == SEVERITY_CRITICAL) {
        return is_unacked ? ROLE_CRITICAL_UNACKED : ROLE_CRITICAL;
    }
    return is_unacked ? ROLE_WARNING_UNACKED : ROLE_WARNING;
}

const char *widget_severity_letter(enum severity severity)
{
    return severity == SEVERITY_CRITICAL ? "C" : severity == SEVERITY_WARNING ? "W" : "";
}

enum role widget_tally_role(struct tally tally)
{
    const enum severity worst = MAX(tally.worst_unacked, tally.worst_unshelved);
    return worst == SEVERITY_NONE ? ROLE_LABEL : widget_severity_role(worst, tally.unacked > 0);
}

const char *widget_tally_mark(struct tally tally)
{
    return tally.unacked > 0 ? MARK_UNACKED : tally.acked > 0 ? MARK_ACKED : MARK_SHELVED;
}

uint32_t widget_tally_count(struct tally tally)
{
    return tally.unacked > 0 ? tally.unacked : tally.acked > 0 ? tally.acked : tally.shelved;
}

bool widget_tally_is_empty(struct tally tally)
{
    return widget_tally_count(tally) == 0;
}
