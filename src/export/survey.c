#include "export/survey.h"

#include <stdlib.h>

#include "export/export.h"
#include "model/fresh.h"
#include "util/mem.h"
#include "util/text.h"

const struct metric survey_age = {"age_s", "age", "s", .scale = 1, .decimals = 1};

bool survey_next_ups(const struct snapshot *snapshot, struct ups_view *ups)
{
    uint16_t number = ups->number;
    for (uint16_t site = ups->site; site < snapshot->model.site_count; site++, number = 0) {
        while (++number <= SITE_MAX_UPS) {
            if (ups_view_make(&snapshot->model, site, number, snapshot->now_ms, ups) &&
                ups->presence == PRESENCE_PRESENT) {
                return true;
            }
        }
    }
    return false;
}

bool survey_next_string(const struct snapshot *snapshot, struct ups_member *member)
{
    uint16_t number = member->string != NULL ? member->string->number : 0;
    uint16_t site = member->device != NULL ? member->device->site : 0;
    for (; site < snapshot->model.site_count; site++, number = 0) {
        while (++number <= SITE_MAX_STRINGS) {
            const struct device *device = model_string_owner(&snapshot->model, site, number);
            const struct string *string =
                device != NULL ? &device->strings[number - device->strings[0].number] : NULL;
            if (string != NULL && string->presence == PRESENCE_PRESENT) {
                *member = (struct ups_member){device, string};
                return true;
            }
        }
    }
    return false;
}

static int compare_urgency(const void *a, const void *b)
{
    return alarm_compare_urgency(a, b);
}

struct alarm *survey_alarms(const struct snapshot *snapshot)
{
    const struct alarms *alarms = &snapshot->alarms;
    struct alarm *sorted = mem_assign(NULL, alarms->items, alarms->count, sizeof *sorted);
    qsort(sorted, alarms->count, sizeof *sorted, compare_urgency);
    return sorted;
}

const char *survey_trouble(const struct device *device, int64_t now_ms,
                           char buffer[SURVEY_TROUBLE_SIZE])
{
    if (problem_is_set(&device->contact.problem)) {
        return device->contact.problem.what;
    }
    if (device_is_online(device, now_ms)) {
        return NULL;
    }
    if (device->contact.answered_ms == NEVER) {
        return "no answer yet";
    }
    char silence[METRIC_TEXT_SIZE];
    text_duration(silence, sizeof silence, now_ms - device->contact.answered_ms);
    return text_format(buffer, SURVEY_TROUBLE_SIZE, "no answer for %s", silence);
}

int32_t survey_age_ds(const struct snapshot *snapshot, int64_t read_ms)
{
    return read_ms == NEVER ? VALUE_MISSING
                            : value_narrow(number_divide(snapshot->now_ms - read_ms, 100));
}

static enum severity judge_device(const struct device *device, int64_t now_ms)
{
    if (!device_is_online(device, now_ms)) {
        return SEVERITY_CRITICAL;
    }
    enum severity verdict = SEVERITY_WARNING;
    for (uint16_t i = 0; i < device->string_count; i++) {
        const struct string *string = &device->strings[i];
        if (string->presence == PRESENCE_PRESENT) {
            if (!reading_is_fresh(device, &string->reading, now_ms)) {
                return SEVERITY_CRITICAL;
            }
            verdict = SEVERITY_NONE;
        }
    }
    return verdict;
}

/* The exit codes are the severities' own numbers. */
int export_exit_code(const struct snapshot *snapshot)
{
    enum severity worst = tally_all(&snapshot->alarms).worst_active;
    for (uint16_t i = 0; i < snapshot->model.device_count; i++) {
        const enum severity verdict = judge_device(&snapshot->model.devices[i], snapshot->now_ms);
        worst = MAX(worst, verdict);
    }
    return (int)worst;
}

const char *survey_alarm_state(const struct alarm *alarm)
{
    if (alarm_is_shelved(alarm)) {
        return "shelved";
    }
    return alarm->is_acked ? "acked" : alarm->is_active ? "UNACKED" : "cleared";
}
