#include "ui/screens/alarm_row.h"

#include "ui/units.h"
#include "util/text.h"

enum {
    TIME_WIDTH = 9,
    /* From this width on, a row has room for its severity in full. */
    SEVERITY_FROM_WIDTH = 96,
    SEVERITY_WIDTH = 10,
    LEAST_WHERE_WIDTH = 23
};

struct fold alarm_row_member(const struct fold *fold, size_t at)
{
    return (struct fold){&fold->members[at], 1, fold->members[at]};
}

const char *alarm_row_mark(const struct alarm *alarm)
{
    return alarm_is_shelved(alarm) ? MARK_SHELVED : alarm->is_acked ? MARK_ACKED : MARK_UNACKED;
}

enum role alarm_row_role(const struct alarm *alarm)
{
    return alarm_is_shelved(alarm) ? ROLE_LABEL
                                   : widget_severity_role(alarm->condition.name.severity, false);
}

const char *alarm_row_state(const struct alarm *alarm)
{
    if (!alarm_is_waiting(alarm)) {
        return alarm_is_shelved(alarm) ? "shelved" : "acknowledged";
    }
    return alarm->is_active ? "UNACKED" : "cleared, UNACKED";
}

char *alarm_row_describe(const struct canvas *canvas, const struct model *model,
                         const struct fold *fold, char out[SENTENCE_SIZE])
{
    char where[ALARM_WHERE_SIZE];
    char what[FOLD_TEXT_SIZE];
    char shown[FOLD_TEXT_SIZE];
    units_reword(canvas->is_fahrenheit, fold_what(fold, what), shown, sizeof shown);
    return text_format(out, SENTENCE_SIZE, "%s: %s", fold_where(model, fold, where), shown);
}

static void draw_state(struct pen *pen, const struct alarm *alarm, int64_t now_ms)
{
    char text[SENTENCE_SIZE];
    char left[WORDS_SIZE];
    text_copy(text, sizeof text, alarm_row_state(alarm));
    if (alarm_is_shelved(alarm)) {
        text_append(text, sizeof text, " %s", words_left(alarm->shelf.until_ms, now_ms, left));
    }
    const bool is_badge = alarm_is_waiting(alarm) && alarm->is_active;
    const enum role role = is_badge ? widget_severity_role(alarm->condition.name.severity, true)
                           : alarm_is_waiting(alarm) ? alarm_row_role(alarm)
                                                     : ROLE_LABEL;
    /* Other roles may underline, which must not reach into the gaps. */
    pen_put_last(pen, is_badge ? role : ROLE_TEXT, " ");
    pen_put_last(pen, role, text);
    pen_put_last(pen, is_badge ? role : ROLE_TEXT, " ");
    if (alarm->is_chattering && !alarm_is_shelved(alarm)) {
        pen_put_last(pen, ROLE_TITLE,
                     text_format(text, sizeof text, " chatter ×%u ", alarm->raises));
    }
}

static void draw_place(struct pen *pen, const struct model *model, const struct fold *fold,
                       int least_width)
{
    char text[SENTENCE_SIZE] = "";
    char where[ALARM_WHERE_SIZE];
    if (model->site_count > 1) {
        text_format(text, sizeof text, "%s / ",
                    model->sites[model->devices[fold->lead->place.device].site].name);
    }
    text_append(text, sizeof text, "%s", fold_where(model, fold, where));
    /* A long place loses its start, since its end names the cell. */
    const int spare = pen_room(pen) - pen_measure(pen, fold->lead->condition.name.text) - 2;
    const int least = CLAMP(spare, (int)sizeof " / 120 cells", least_width);
    struct pen place = pen_take(pen, CLAMP(pen_measure(pen, text), least, MAX(spare, least)));
    pen_put_tail(&place,
                 alarm_is_shelved(fold->lead) ? ROLE_LABEL
                 : fold->count > 1            ? ROLE_TITLE
                                              : ROLE_TEXT,
                 text);
    pen_take(pen, 2);
}

static void draw_remark(struct pen *pen, const struct alarm *alarm)
{
    char text[SENTENCE_SIZE];
    char value[SENTENCE_SIZE];
    pen_take(pen, 1);
    /* It is the reading that raised the alarm, and must not pass for the present one. */
    units_reword(pen->canvas->is_fahrenheit, alarm->condition.value, value, sizeof value);
    text_format(text, sizeof text, "%s%s", value[0] != '\0' ? "at " : "", value);
    if (alarm->raises > 1 && !alarm->is_chattering) {
        text_append(text, sizeof text, "%s %u times", value[0] != '\0' ? "," : "", alarm->raises);
    }
    if (pen_measure(pen, text) <= pen_room(pen)) {
        pen_put(pen, ROLE_LABEL, text);
    }
}

void alarm_row_draw(struct pen *pen, const struct snapshot *snapshot, const struct fold *fold)
{
    const struct alarm alarm = fold_summary(fold);
    const struct flag_name *name = &alarm.condition.name;
    const enum role role = alarm_row_role(&alarm);
    const bool is_wide = pen_room(pen) >= SEVERITY_FROM_WIDTH;
    char text[SENTENCE_SIZE];

    pen_put(pen, role, alarm_row_mark(&alarm));
    pen_take(pen, 1);
    pen_left(pen, ROLE_LABEL, TIME_WIDTH, words_time(alarm.since_wall_ms, snapshot->wall_ms, text));
    struct pen severity = pen_take(pen, is_wide ? SEVERITY_WIDTH : 2);
    pen_put(&severity, role,
            is_wide ? severity_name(name->severity) : widget_severity_letter(name->severity));
    const int where_width = MAX(pen_room(pen) / 4, LEAST_WHERE_WIDTH);
    draw_state(pen, &alarm, snapshot->now_ms);
    draw_place(pen, &snapshot->model, fold, where_width);
    pen_put(pen, alarm.is_active || alarm_is_shelved(&alarm) ? role : ROLE_TEXT,
            units_reword(pen->canvas->is_fahrenheit, name->text, text, sizeof text));
    draw_remark(pen, &alarm);
}
