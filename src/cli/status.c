/* The commands that print what an engine knows. */
#include <stdlib.h>

#include "cli/instance.h"
#include "drivers/vet.h"
#include "export/export.h"

/* Or a device that has just been added would be left out of the reading without a word. */
static void name_unpolled_devices(const struct config *config, const struct model *model)
{
    for (uint16_t i = 0; !config->is_faulty && i < config->device_count; i++) {
        if (model_find_device(model, config->devices[i].id) == NULL) {
            complain("%s is in sites.ini, but the running batterytop does not poll it; "
                     "reload or restart that",
                     config->devices[i].id);
        }
    }
}

/* In the table they are dashes, as if the device lacked them. */
static void name_impossible_values(const struct model *model)
{
    for (uint16_t i = 0; i < model->device_count; i++) {
        const struct device *device = &model->devices[i];
        const struct detail *last = details_find(&device->contact.details, VET_LAST_KEY);
        if (last != NULL) {
            complain("%s gave an impossible value, %s; " VET_ADVICE, device->id, last->text);
        }
    }
}

int command_status(struct invocation *invocation)
{
    struct instance instance;
    if (!instance_open(&instance, invocation, ENGINE_READ_ONCE)) {
        return EXIT_CANNOT_RUN;
    }
    struct snapshot snapshot = {0};
    const bool is_there = instance_settle(&instance, &snapshot);
    void (*print)(const struct snapshot *, FILE *) = export_table;
    if (arguments_has(invocation->arguments, OPTION_JSON)) {
        print = export_json;
    } else if (arguments_has(invocation->arguments, OPTION_CSV)) {
        print = export_csv;
    }
    if (is_there) {
        name_unpolled_devices(invocation->config, &snapshot.model);
        print(&snapshot, stdout);
    }
    if (is_there && print == export_table) {
        name_impossible_values(&snapshot.model);
    }
    const int code = is_there ? export_exit_code(&snapshot) : EXIT_CANNOT_RUN;
    instance_close(&instance, invocation);
    snapshot_free(&snapshot);
    return code;
}

static bool print_history(const struct feed *feed, bool is_json)
{
    struct journal_query query = {.is_forward = true, .limit = JOURNAL_PAGE_MAX};
    struct journal_page page = {0};
    struct problem problem;
    size_t printed = 0;
    bool is_read = true;
    while ((is_read = feed->journal(feed->context, &query, &page, &problem)) && page.count > 0) {
        for (size_t i = 0; i < page.count; i++) {
            (is_json ? export_event_json : export_event_line)(&page.events[i], printed++, stdout);
        }
        query.from_id = page.events[page.count - 1].id;
    }
    if (is_read) {
        (is_json ? export_event_json : export_event_line)(NULL, printed, stdout);
    }
    free(page.events);
    return is_read || complain_of(&problem);
}

static bool print_alarms(const struct instance *instance, bool is_json)
{
    struct snapshot snapshot = {0};
    bool is_known = instance_refresh(instance, &snapshot);
    if (is_known && instance->engine != NULL) {
        is_known =
            !problem_is_set(&snapshot.health.storing) || complain_of(&snapshot.health.storing);
        complain("nothing is monitoring this site; its alarms are as they were when that stopped");
    }
    if (is_known) {
        (is_json ? export_alarms_json : export_alarms_table)(&snapshot, stdout);
    }
    snapshot_free(&snapshot);
    return is_known;
}

int command_alarms(struct invocation *invocation)
{
    const bool is_json = arguments_has(invocation->arguments, OPTION_JSON);
    struct instance instance;
    if (!instance_open(&instance, invocation, ENGINE_READ_STORED)) {
        return EXIT_CANNOT_RUN;
    }
    const bool is_printed = arguments_has(invocation->arguments, OPTION_HISTORY)
                                ? print_history(&instance.feed, is_json)
                                : print_alarms(&instance, is_json);
    instance_close(&instance, invocation);
    return is_printed ? EXIT_WELL : EXIT_CANNOT_RUN;
}
