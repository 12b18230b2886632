#include "cli/scope.h"

#include <stdlib.h>
#include <string.h>

#include "alarm/alarm.h"
#include "cli/instance.h"
#include "config/layout.h"
#include "ini/word.h"
#include "util/moment.h"
#include "util/text.h"

/* Such as "/s2". Leaves both alone if that is not what comes next. */
static void take_part(const char **rest, const char *lead, uint16_t *number)
{
    const char *digits = word_after(*rest, lead);
    const size_t length = digits != NULL ? strspn(digits, WORD_DIGITS) : 0;
    const int64_t value = length > 0 ? strtoll(digits, NULL, 10) : 0;
    if (value >= 1 && value <= UINT16_MAX) {
        *number = (uint16_t)value;
        *rest = digits + length;
    }
}

static bool read_place(const struct model *model, const char *text, struct inquiry *scope)
{
    const struct device *device = NULL;
    const char *rest = text;
    for (uint16_t i = 0; device == NULL && i < model->device_count; i++) {
        const char *after = word_after(text, model->devices[i].id);
        if (after != NULL && (*after == '\0' || *after == '/')) {
            device = &model->devices[i];
            rest = after;
        }
    }
    if (device == NULL) {
        return complain("there is no device \"%.*s\"; `batterytop check` lists them",
                        (int)strcspn(text, "/"), text);
    }
    text_copy(scope->device, sizeof scope->device, device->id);
    take_part(&rest, "/s", &scope->string);
    if (scope->string != 0) {
        take_part(&rest, "/c", &scope->cell);
    } else {
        take_part(&rest, "/u", &scope->ups);
    }
    if (*rest != '\0') {
        return complain("\"%s\" is not a place; write it like %s, %s/s1 or %s/s1/c17", text,
                        device->id, device->id, device->id);
    }
    const struct place place = {.ups = scope->ups, .string = scope->string, .cell = scope->cell};
    return device_has_place(device, place) ||
           complain("there is no %s; see `batterytop check`", text);
}

/* The devices of the instance that is running, since sites.ini cannot tell. */
static bool ask_for_model(struct invocation *invocation, struct snapshot *snapshot)
{
    struct instance instance;
    if (!instance_open(&instance, invocation, ENGINE_READ_STORED)) {
        return false;
    }
    const bool is_known = instance_refresh(&instance, snapshot);
    instance_close(&instance, invocation);
    return is_known;
}

bool scope_read_place(struct invocation *invocation, struct inquiry *scope)
{
    if (invocation->arguments->operand_count == 0) {
        return true;
    }
    struct snapshot known = {0};
    if (!invocation->config->is_faulty) {
        config_make_model(invocation->config, &known.model);
    }
    const bool is_read = (!invocation->config->is_faulty || ask_for_model(invocation, &known)) &&
                         read_place(&known.model, invocation->arguments->operands[0], scope);
    snapshot_free(&known);
    return is_read;
}

static bool read_moment(const char *option, const char *text, int64_t now_wall_ms, int64_t *wall_ms)
{
    struct problem problem;
    char words[PROBLEM_TEXT_SIZE];
    return text == NULL || moment_parse(text, now_wall_ms, wall_ms, &problem) ||
           complain("%s: %s", option, problem_text(&problem, words));
}

bool scope_read_period(const struct arguments *arguments, int64_t usual_ms, struct inquiry *scope)
{
    const int64_t now_wall_ms = clock_wall_ms();
    char from[CLOCK_ISO_SIZE];
    char to[CLOCK_ISO_SIZE];
    scope->to_ms = now_wall_ms;
    if (!read_moment("--to", arguments->options[OPTION_TO], now_wall_ms, &scope->to_ms)) {
        return false;
    }
    scope->from_ms = MAX(scope->to_ms - usual_ms, 0);
    return read_moment("--from", arguments->options[OPTION_FROM], now_wall_ms, &scope->from_ms) &&
           (scope->from_ms < scope->to_ms ||
            complain("the period is empty: %s is not before %s", clock_iso(scope->from_ms, from),
                     clock_iso(scope->to_ms, to)));
}

void scope_mark_demo(const struct arguments *arguments)
{
    if (arguments_has(arguments, OPTION_DEMO)) {
        complain("DEMO: these devices and their past are simulated, and nothing is kept");
    }
}
