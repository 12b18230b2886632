/* The commands that need no engine. */
#include <signal.h>

#include "cli/command.h"
#include "config/layout.h"
#include "export/export.h"
#include "ini/value.h"
#include "probe/probe.h"
#include "ui/theme.h"
#include "util/wire.h"

int command_check(struct invocation *invocation)
{
    /* No error: the service needs no theme, and cannot see those in people's own folders. */
    struct theme theme;
    if (!theme_load(&theme, invocation->config->theme, stderr)) {
        complain("warning: the console cannot use this `theme`");
    }
    config_print_numbering(invocation->config, stdout);
    return EXIT_WELL;
}

int command_points(struct invocation *invocation)
{
    export_points(invocation->config, stdout);
    return EXIT_WELL;
}

int command_probe(struct invocation *invocation)
{
    static const struct key unit_key = {"--unit", KEY_INTEGER, .min = 1, .max = WIRE_MAX_UNIT};
    const struct arguments *arguments = invocation->arguments;
    const char *serial = arguments->options[OPTION_SERIAL];
    const char *unit_text = arguments->options[OPTION_UNIT];
    struct probe_options options = {.is_thorough = arguments_has(arguments, OPTION_ALL),
                                    .trace = invocation->trace};
    struct problem problem;
    int32_t unit = 0;
    if (!link_spec_parse(arguments->operands[0], &options.spec, &problem) ||
        (serial != NULL && !serial_parse(serial, &options.spec.serial, &problem)) ||
        (unit_text != NULL && !ini_parse_value(&unit_key, unit_text, &unit, &problem))) {
        complain_of(&problem);
        return EXIT_CANNOT_RUN;
    }
    options.unit = (uint8_t)unit;
    /* libmodbus writes to a tunnel as if it were a serial port. */
    signal(SIGPIPE, SIG_IGN);
    return probe(&options, stdout, stderr) > 0 ? EXIT_WELL : EXIT_UNREACHABLE;
}
