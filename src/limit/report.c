#include "limit/report.h"

#include <string.h>

#include "util/text.h"

/* No device's code starts so. */
#define CODE_PREFIX "limit_"

/* All that is wrong at one place. */
struct statement {
    struct condition conditions[CHECKS * LEVELS];
    size_t count;
};

static enum level level_of(const struct alarm *alarm)
{
    return alarm->condition.name.severity == SEVERITY_WARNING ? LEVEL_WARNING : LEVEL_CRITICAL;
}

static const char *after(const char *text, const char *start)
{
    const size_t length = strlen(start);
    return text != NULL && strncmp(text, start, length) == 0 ? text + length : NULL;
}

/* CHECKS for a code that this version does not know. */
static enum check check_of(const struct alarm *alarm)
{
    const struct flag_name *name = &alarm->condition.name;
    const char *middle = after(name->code, CODE_PREFIX);
    for (enum check check = 0; check < CHECKS; check++) {
        const char *end = after(after(middle, check_types[check].name), "_");
        if (end != NULL && strcmp(end, severity_name(name->severity)) == 0) {
            return check;
        }
    }
    return CHECKS;
}

static void describe(enum check check, enum level level, int32_t value, struct condition *out)
{
    const struct check_type *type = &check_types[check];
    struct flag_name *name = &out->name;
    name->severity = level_severity(level);
    name->kind = check == CHECK_DEVIATION && value < 0 ? KIND_VOLTAGE_LOW : type->kind;
    text_format(name->code, sizeof name->code, CODE_PREFIX "%s_%s", type->name,
                severity_name(name->severity));
    text_copy(name->text, sizeof name->text, type->text);
    char text[METRIC_TEXT_SIZE];
    text_format(out->value, sizeof out->value, "%s%s",
                type->measure->is_difference && value > 0 ? "+" : "",
                metric_text(&type->measure->metric, value, text));
}

static bool is_active_limit(const struct alarm *alarm)
{
    return alarm->is_active && alarm->source == SOURCE_LIMIT;
}

/* The first active limit alarm at `place` from `*at` on, which moves past it; or NULL. */
static const struct alarm *next_at(const struct alarms *alarms, struct place place, size_t *at)
{
    while (*at < alarms->count && place_compare(alarms->items[*at].place, place) == 0) {
        const struct alarm *alarm = &alarms->items[(*at)++];
        if (is_active_limit(alarm)) {
            return alarm;
        }
    }
    return NULL;
}

bool report_has_alarms(const struct watch *watch, struct place place)
{
    size_t at = alarms_seek(watch->alarms, place);
    return next_at(watch->alarms, place, &at) != NULL;
}

void report_findings(const struct watch *watch, struct place place,
                     const struct finding findings[CHECKS])
{
    const struct alarms *alarms = watch->alarms;
    struct statement statement;
    statement.count = 0;
    bool holds[CHECKS][LEVELS] = {0};
    bool has_changed = false;
    size_t at = alarms_seek(alarms, place);
    for (const struct alarm *alarm = next_at(alarms, place, &at); alarm != NULL;
         alarm = next_at(alarms, place, &at)) {
        const enum check check = check_of(alarm);
        if (check == CHECKS || findings[check].rulings[level_of(alarm)] == RULING_CLEAR) {
            has_changed = true;
        } else {
            holds[check][level_of(alarm)] = true;
            statement.conditions[statement.count++] = alarm->condition;
        }
    }
    for (enum check check = 0; check < CHECKS; check++) {
        /* Beside its critical alarm, a new warning would tell nobody anything. */
        const enum level level =
            findings[check].rulings[LEVEL_CRITICAL] == RULING_RAISE || holds[check][LEVEL_CRITICAL]
                ? LEVEL_CRITICAL
                : LEVEL_WARNING;
        if (findings[check].rulings[level] == RULING_RAISE && !holds[check][level]) {
            describe(check, level, findings[check].value, &statement.conditions[statement.count++]);
            has_changed = true;
        }
    }
    if (has_changed) {
        alarms_report(watch->alarms, place, SOURCE_LIMIT, statement.conditions, statement.count,
                      watch->wall_ms);
    }
}

void report_retired(const struct watch *watch, const struct limits *limits)
{
    struct finding findings[CHECKS] = {0};
    for (enum check check = 0; check < CHECKS; check++) {
        for (enum level level = 0; level < LEVELS; level++) {
            const bool is_set = limits != NULL && limits->of[check].levels[level] != LEVEL_OFF;
            findings[check].rulings[level] = is_set ? RULING_KEEP : RULING_CLEAR;
        }
    }
    const struct alarms *alarms = watch->alarms;
    size_t at = alarms_seek(alarms, (struct place){.device = watch->position});
    while (at < alarms->count && alarms->items[at].place.device == watch->position) {
        if (!is_active_limit(&alarms->items[at])) {
            at++;
            continue;
        }
        struct place place = alarms->items[at].place;
        report_findings(watch, place, findings);
        /* The list may have shrunk. The module is the last part of its order. */
        place.module++;
        at = alarms_seek(alarms, place);
    }
}
