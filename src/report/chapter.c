#include "report/chapter.h"

#include "model/fresh.h"
#include "util/text.h"

void dossier_chapter(const struct dossier *dossier, const char *title, const char *aside)
{
    dossier->format->heading(dossier->out, RANK_CHAPTER, title, aside);
}

void dossier_note(const struct dossier *dossier, enum tone tone, const char *format, ...)
{
    char text[2 * PROBLEM_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    dossier->format->note(dossier->out, tone, text_vformat(text, sizeof text, format, arguments));
    va_end(arguments);
}

void dossier_table(const struct dossier *dossier, struct table *table, const char *otherwise)
{
    if (table->count > 0) {
        dossier->format->table(dossier->out, table);
    } else if (otherwise != NULL) {
        dossier_note(dossier, TONE_PLAIN, "%s", otherwise);
    }
    table_free(table);
}

char *dossier_where(const struct dossier *dossier, struct place place, char out[DOSSIER_WHERE_SIZE])
{
    const struct model *model = &dossier->snapshot->model;
    char where[ALARM_WHERE_SIZE];
    out[0] = '\0';
    if (model->site_count > 1) {
        text_format(out, DOSSIER_WHERE_SIZE, "%s / ",
                    model->sites[model->devices[place.device].site].name);
    }
    return text_append(out, DOSSIER_WHERE_SIZE, "%s",
                       alarm_where(model, &(struct alarm){.place = place}, where));
}

struct place dossier_place(const struct dossier *dossier, struct ups_member member)
{
    return (struct place){.device = (uint16_t)(member.device - dossier->snapshot->model.devices),
                          .string = member.string->index};
}

enum tone dossier_add_state(const struct dossier *dossier, struct ups_member member,
                            struct table *table)
{
    const struct reading *reading = &member.string->reading;
    const int64_t now_ms = dossier->snapshot->now_ms;
    char age[METRIC_TEXT_SIZE];
    if (reading_is_fresh(member.device, reading, now_ms)) {
        table_add_text(table, TONE_PLAIN, "%s", state_name(reading->state));
        return TONE_PLAIN;
    }
    if (reading->read_ms == NEVER) {
        table_add_text(table, TONE_WATCH, "no data");
    } else {
        table_add_text(table, TONE_WATCH, "stale, read %s ago",
                       text_duration(age, sizeof age, now_ms - reading->read_ms));
    }
    return TONE_STALE;
}

enum tone tone_of_severity(enum severity severity)
{
    static const enum tone tones[] = {[SEVERITY_NONE] = TONE_PLAIN,
                                      [SEVERITY_WARNING] = TONE_WATCH,
                                      [SEVERITY_CRITICAL] = TONE_BAD};
    return tones[severity];
}

enum tone tone_of_level(enum weak_level level)
{
    return level == WEAK_BAD ? TONE_BAD : level == WEAK_WATCH ? TONE_WATCH : TONE_PLAIN;
}
