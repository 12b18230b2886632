#include "cli/command.h"
#include "engine/engine.h"
#include "ui/ui.h"

int command_console(struct invocation *invocation)
{
    const struct arguments *arguments = invocation->arguments;
    const char *theme = arguments->options[OPTION_THEME];
    struct ui *ui = ui_new(
        &(struct ui_options){
            .theme = theme != NULL ? theme : invocation->config->theme,
            .ascii = arguments_has(arguments, OPTION_ASCII),
            .read_only = arguments_has(arguments, OPTION_READ_ONLY),
            .is_demo = arguments_has(arguments, OPTION_DEMO),
        },
        stderr);
    if (ui == NULL) {
        return EXIT_CANNOT_RUN;
    }
    struct engine *engine =
        engine_start(invocation->config, &(struct engine_options){.trace = invocation->trace});
    const struct feed feed = engine_feed(engine);
    const int code = ui_run(ui, &feed);
    invocation->is_abandoned = !engine_stop(engine);
    ui_free(ui);
    return code;
}
