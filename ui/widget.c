#include "ui/widget.h"

#include "ui/glyph.h"
#include "ui/words.h"
#include "util/text.h"

enum {
    TIME_WIDTH = 9,
    /* From this width on, an alarm's row has room for its severity in full. */
    SEVERITY_FROM_WIDTH = 96,
    SEVERITY_WIDTH = 10,
    LEAST_WHERE_WIDTH = 22
};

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

enum role widget_tally_role(struct tally tally)
{
    return widget_severity_role(tally.worst_active, tally.unacked > 0);
}

const char *widget_tally_mark(struct tally tally)
{
    return tally.unacked > 0 ? MARK_UNACKED : MARK_ACKED;
}

bool widget_tally_is_empty(struct tally tally)
{
    return tally.active == 0 && tally.unacked == 0;
}

const char *widget_alarm_state(const struct alarm *alarm)
{
    if (alarm->is_acked) {
        return "acknowledged";
    }
    return alarm->is_active ? "UNACKED" : "cleared, UNACKED";
}

static void draw_alarm_state(struct pen *pen, const struct alarm *alarm, enum role role)
{
    const char *state = widget_alarm_state(alarm);
    if (alarm->is_active && !alarm->is_acked) {
        char badge[WORDS_SIZE];
        pen_put_last(pen, widget_severity_role(alarm->condition.name.severity, true),
                     text_format(badge, sizeof badge, " %s ", state));
    } else {
        pen_put_last(pen, ROLE_TEXT, " ");
        pen_put_last(pen, alarm->is_acked ? ROLE_LABEL : role, state);
    }
    pen_take_last(pen, 1);
}

void widget_alarm(struct pen *pen, const struct snapshot *snapshot, const struct alarm *alarm)
{
    const struct model *model = &snapshot->model;
    const struct condition *condition = &alarm->condition;
    const enum role role = widget_severity_role(condition->name.severity, false);
    const bool is_wide = pen_room(pen) >= SEVERITY_FROM_WIDTH;
    char text[SENTENCE_SIZE] = "";

    pen_left(pen, role, 2, alarm->is_acked ? MARK_ACKED : MARK_UNACKED);
    pen_left(pen, ROLE_LABEL, TIME_WIDTH,
             words_time(alarm->since_wall_ms, snapshot->wall_ms, text));
    /* Narrow rows tell the two apart by C and W, which needs no colour. */
    const bool is_critical = condition->name.severity == SEVERITY_CRITICAL;
    pen_left(pen, role, is_wide ? SEVERITY_WIDTH : 2,
             is_wide       ? severity_name(condition->name.severity)
             : is_critical ? "C"
                           : "W");
    const int where_column = MAX(pen_room(pen) / 4, LEAST_WHERE_WIDTH);
    draw_alarm_state(pen, alarm, role);

    text[0] = '\0';
    if (model->site_count > 1) {
        text_format(text, sizeof text, "%s / ",
                    model->sites[model->devices[alarm->place.device].site].name);
    }
    char where[ALARM_WHERE_SIZE];
    text_append(text, sizeof text, "%s", alarm_where(model, alarm, where));
    /* A long place loses its start, since its end names the cell. */
    const int most = MAX(pen_room(pen) - pen_measure(pen, condition->name.text) - 2, where_column);
    struct pen place = pen_take(pen, CLAMP(pen_measure(pen, text), where_column, most));
    pen_put_tail(&place, ROLE_TEXT, text);
    pen_take(pen, 2);
    pen_put(pen, alarm->is_active ? role : ROLE_TEXT, condition->name.text);

    text_format(text, sizeof text, "%s%s", condition->value[0] == '\0' ? "" : "  ",
                condition->value);
    if (alarm->raises > 1) {
        text_append(text, sizeof text, "  %u times", alarm->raises);
    }
    if (pen_measure(pen, text) <= pen_room(pen)) {
        pen_put(pen, ROLE_LABEL, text);
    }
}
