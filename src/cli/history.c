/* Prints stored readings as CSV. */
#include "cli/instance.h"
#include "cli/scope.h"
#include "export/past.h"
#include "ini/value.h"

static bool read_step(const char *text, enum tier *tier)
{
    static const char *const names[TIERS + 1] = {
        [TIER_MINUTE] = "minute", [TIER_HOUR] = "hour", [TIER_DAY] = "day"};
    static const struct key step_key = {"--step", KEY_CHOICE, .choices = names};
    struct problem problem;
    int32_t choice = TIER_MINUTE;
    const bool is_read = text == NULL || ini_parse_value(&step_key, text, &choice, &problem);
    *tier = (enum tier)choice;
    return is_read || complain_of(&problem);
}

int command_history(struct invocation *invocation)
{
    const struct arguments *arguments = invocation->arguments;
    struct inquiry scope = {.kind = INQUIRY_SAMPLES};
    /* A site remembers which UPS each string is on. The demo must first be asked. */
    const bool is_demo = arguments_has(arguments, OPTION_DEMO);
    struct instance instance;
    if (!scope_read_place(invocation, &scope) ||
        !scope_read_period(arguments, tier_step_ms[TIER_DAY], &scope) ||
        !read_step(arguments->options[OPTION_STEP], &scope.tier) ||
        !instance_open(&instance, invocation, is_demo ? ENGINE_READ_ONCE : ENGINE_READ_STORED)) {
        return EXIT_CANNOT_RUN;
    }
    scope_mark_demo(arguments);
    struct snapshot snapshot = {0};
    struct problem problem;
    size_t count = 0;
    const bool is_printed =
        (is_demo ? instance_settle : instance_refresh)(&instance, &snapshot) &&
        (export_history(&instance.feed, &snapshot.model, &scope, stdout, &count, &problem) ||
         complain_of(&problem));
    if (is_printed && count == 0) {
        complain("nothing is stored for that place and period");
    }
    instance_close(&instance, invocation);
    snapshot_free(&snapshot);
    return is_printed ? EXIT_WELL : EXIT_CANNOT_RUN;
}
