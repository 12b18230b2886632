/* Sets the stage for a command (its file, the demo, the trace) and clears it afterwards. */
#include "cli/cli.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>

#include "cli/command.h"
#include "cli/log.h"
#include "config/paths.h"
#include "sim/demo.h"
#include "store/folder.h"
#include "util/glyph.h"
#include "util/mem.h"

bool complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("batterytop: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return false;
}

bool complain_of(const struct problem *problem)
{
    char text[PROBLEM_TEXT_SIZE];
    return complain("%s", problem_text(problem, text));
}

static const char *find_config(const struct arguments *arguments, const struct demo *demo,
                               char found[PATH_MAX])
{
    const char *path = demo != NULL ? demo_config_path(demo) : arguments->options[OPTION_CONFIG];
    if (path == NULL && !config_locate(found)) {
        complain("there is no sites.ini in ~/.config/batterytop or /etc/batterytop.\n\n"
                 "To make one, let batterytop find the device and write its section:\n"
                 "  mkdir -p ~/.config/batterytop\n"
                 "  batterytop probe /dev/ttyUSB0 >> ~/.config/batterytop/sites.ini\n"
                 "For a device on the network, give tcp://HOST in place of the port.\n\n"
                 "To use a file elsewhere: batterytop -c FILE\n"
                 "To look around with no hardware: batterytop --demo");
        return NULL;
    }
    return path != NULL ? path : found;
}

/* One slip, such as -o for -c, must not cost a site its configuration or its journal. */
static bool may_write(const struct invocation *invocation, const char *path)
{
    if (path == NULL) {
        return true;
    }
    char real[PATH_MAX];
    char real_config[PATH_MAX] = "";
    path_resolve(path, real);
    if (invocation->config_path != NULL) {
        path_resolve(invocation->config_path, real_config);
    }
    const char *ending = strrchr(real, '.');
    const bool is_precious =
        strcmp(real, real_config) == 0 ||
        (ending != NULL && (strcasecmp(ending, ".ini") == 0 || strcmp(ending, ".db") == 0));
    return !is_precious ||
           complain("will not write to %s, which looks like a sites.ini or a database; "
                    "choose another name",
                    path);
}

static int run_traced(struct invocation *invocation)
{
    static int (*const runners[COMMANDS])(struct invocation *) = {
        [COMMAND_CONSOLE] = command_console, [COMMAND_SERVE] = command_serve,
        [COMMAND_STATUS] = command_status,   [COMMAND_ALARMS] = command_alarms,
        [COMMAND_ACK] = command_order,       [COMMAND_SHELVE] = command_order,
        [COMMAND_UNSHELVE] = command_order,  [COMMAND_ACCEPT] = command_order,
        [COMMAND_CHECK] = command_check,     [COMMAND_POINTS] = command_points,
        [COMMAND_PROBE] = command_probe,     [COMMAND_BASELINE] = command_baseline,
        [COMMAND_HISTORY] = command_history, [COMMAND_REPORT] = command_report,
    };
    const char *path = invocation->arguments->options[OPTION_TRACE];
    if (!may_write(invocation, path) ||
        !may_write(invocation, invocation->arguments->options[OPTION_OUTPUT])) {
        return EXIT_CANNOT_RUN;
    }
    struct problem problem;
    if (path != NULL && (invocation->trace = trace_open(path, &problem)) == NULL) {
        complain_of(&problem);
        return EXIT_CANNOT_RUN;
    }
    const int code = runners[invocation->arguments->command](invocation);
    log_unstored(&invocation->unstored);
    batch_free(&invocation->unstored);
    if (!invocation->is_abandoned && !trace_close(invocation->trace)) {
        complain("the trace in %s is incomplete: some of it could not be written", path);
    }
    return code;
}

/* An instance goes on with the file that it has read, so a slip since then must lock nobody out. */
static bool can_do_with(const struct config *config, enum command command)
{
    if (!config->is_faulty) {
        return true;
    }
    if (command == COMMAND_SERVE || command == COMMAND_CHECK || command == COMMAND_POINTS ||
        !folder_is_claimed(config->state_dir)) {
        return false;
    }
    complain("attaching all the same; the running batterytop could not restart with this file");
    return true;
}

static int run(const struct arguments *arguments)
{
    struct invocation invocation = {.arguments = arguments};
    if (arguments->command == COMMAND_PROBE) {
        return run_traced(&invocation);
    }
    struct demo *demo = NULL;
    struct problem problem;
    if (arguments_has(arguments, OPTION_DEMO) &&
        (demo = demo_start(arguments->options[OPTION_LISTEN], &problem)) == NULL) {
        complain_of(&problem);
        return EXIT_CANNOT_RUN;
    }
    char found[PATH_MAX];
    invocation.config_path = find_config(arguments, demo, found);
    if (invocation.config_path != NULL) {
        invocation.config = config_salvage(invocation.config_path, stderr);
    }
    const int code = invocation.config != NULL && can_do_with(invocation.config, arguments->command)
                         ? run_traced(&invocation)
                         : EXIT_CANNOT_RUN;
    if (invocation.config != NULL && !invocation.is_abandoned) {
        config_free(invocation.config);
    }
    if (demo != NULL) {
        demo_stop(demo);
    }
    return code;
}

int cli_main(int argc, char **argv)
{
    /* Only the character set: numbers read and print the same everywhere. */
    glyph_set_locale();
    /* A limit on file size is a full disk, not a reason to stop. */
    signal(SIGXFSZ, SIG_IGN);
    /* Left ignored by a parent, it would hide how on_alarm's program has ended. */
    signal(SIGCHLD, SIG_DFL);
    mem_tune();
    struct arguments arguments;
    if (!arguments_parse(argc, argv, &arguments)) {
        return EXIT_CANNOT_RUN;
    }
    int code = EXIT_WELL;
    if (arguments_has(&arguments, OPTION_HELP)) {
        arguments_print_help(stdout);
    } else if (arguments_has(&arguments, OPTION_VERSION)) {
        puts("batterytop " BATTERYTOP_VERSION);
    } else {
        code = run(&arguments);
    }
    /* A console's terminal may be gone by now, which is no failure. */
    if (arguments.command != COMMAND_CONSOLE && (fflush(stdout) != 0 || ferror(stdout))) {
        complain("cannot write the output: %s", strerror(errno));
        return EXIT_CANNOT_RUN;
    }
    return code;
}
