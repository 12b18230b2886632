#include "cli/instance.h"
#include "store/folder.h"
#include "ui/theme.h"
#include "ui/ui.h"

/* A slip in the file's `theme` must not keep anyone from an instance that is running. */
static const char *usable_theme(const struct config *config)
{
    struct theme theme;
    return !folder_is_claimed(config->state_dir) || theme_load(&theme, config->theme, stderr)
               ? config->theme
               : THEME_DEFAULT;
}

int command_console(struct invocation *invocation)
{
    const struct arguments *arguments = invocation->arguments;
    const char *theme = arguments->options[OPTION_THEME];
    struct ui *ui = ui_new(
        &(struct ui_options){
            .theme = theme != NULL ? theme : usable_theme(invocation->config),
            .ascii = arguments_has(arguments, OPTION_ASCII),
            .read_only = arguments_has(arguments, OPTION_READ_ONLY),
            .mouse = !arguments_has(arguments, OPTION_NO_MOUSE),
            .bell = invocation->config->bell,
            .fahrenheit = invocation->config->temperature_unit == TEMPERATURE_FAHRENHEIT,
        },
        stderr);
    if (ui == NULL) {
        return EXIT_CANNOT_RUN;
    }
    int code = EXIT_CANNOT_RUN;
    struct instance instance;
    if (instance_open(&instance, invocation, ENGINE_RUN)) {
        code = ui_run(ui, &instance.feed) ? EXIT_WELL : EXIT_CANNOT_RUN;
        instance_close(&instance, invocation);
    }
    ui_free(ui);
    return code;
}
