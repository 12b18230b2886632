#include "cli/handover.h"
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
    struct instance instance;
    bool has_run = instance_open(&instance, invocation, ENGINE_RUN);
    if (has_run) {
        /* An attached instance is its feed and no more. */
        const struct feed feed =
            instance.engine != NULL ? handover_feed(&instance, invocation) : instance.feed;
        has_run = ui_run(ui, &feed);
        feed.close(feed.context);
    }
    ui_free(ui);
    return has_run ? EXIT_WELL : EXIT_CANNOT_RUN;
}
