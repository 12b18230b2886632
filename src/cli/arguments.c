#include "cli/arguments.h"

#include <getopt.h>
#include <string.h>

#include "cli/command.h"
#include "util/text.h"

static const struct {
    const char *name;
    /* NULL if it takes none. */
    const char *operands;
    size_t min_operands;
    size_t max_operands;
    const char *help;
} commands[COMMANDS] = {
    [COMMAND_CONSOLE] = {"", .help = "the console"},
    [COMMAND_SERVE] = {"serve", .help = "poll, alarm and serve with no screen"},
    [COMMAND_STATUS] = {"status", .help = "print one whole reading"},
    [COMMAND_ALARMS] = {"alarms", .help = "list the alarms, or the journal"},
    [COMMAND_ACK] = {"ack", "ID...", 0, SIZE_MAX, "acknowledge these alarms, or --all"},
    [COMMAND_SHELVE] = {"shelve", "ID...", 1, SIZE_MAX, "set alarms aside; needs --for and --note"},
    [COMMAND_UNSHELVE] = {"unshelve", "ID...", 0, SIZE_MAX, "end these shelves early, or --all"},
    [COMMAND_ACCEPT] = {"accept", "DEVICE", 1, 1, "forget the parts that a device no longer has"},
    [COMMAND_BASELINE] = {"baseline", "[PLACE]", 0, 1, "store the cells' resistances as baselines"},
    [COMMAND_HISTORY] = {"history", "[PLACE]", 0, 1, "print stored readings as CSV"},
    [COMMAND_REPORT] = {"report", .help = "write the inspection report, as HTML or CSV"},
    [COMMAND_CHECK] = {"check", .help = "check sites.ini and print the SCADA numbering"},
    [COMMAND_POINTS] = {"points", .help = "print the served map as a CSV point list"},
    [COMMAND_PROBE] = {"probe", "CONNECT", 1, 1, "find what answers there; print its section"},
};

#define FOR(command) (1U << COMMAND_##command)
#define FOR_ALL UINT32_MAX
#define FOR_POLLING (FOR(CONSOLE) | FOR(SERVE) | FOR(STATUS))
#define FOR_PAST (FOR(HISTORY) | FOR(REPORT))

static const struct {
    const char *name;
    char letter;
    /* NULL for a switch. */
    const char *value;
    /* Options that only shape the console are harmless anywhere, so that an alias can hold them. */
    uint32_t commands;
    const char *help;
} options[OPTIONS] = {
    [OPTION_CONFIG] = {"config", 'c', "FILE", FOR_ALL, "use this sites.ini"},
    [OPTION_DEMO] = {"demo", 0, NULL,
                     FOR_POLLING | FOR_PAST | FOR(BASELINE) | FOR(CHECK) | FOR(POINTS),
                     "use simulated devices instead"},
    [OPTION_LISTEN] = {"listen", 0, "ADDRESS", FOR_POLLING,
                       "where the demo serves (127.0.0.1:1502), or off"},
    [OPTION_TRACE] = {"trace", 0, "FILE", FOR_POLLING | FOR(PROBE),
                      "append every frame to this file"},
    [OPTION_THEME] = {"theme", 0, "NAME", FOR_ALL, "default, light, colorblind, mono, or your own"},
    [OPTION_ASCII] = {"ascii", 0, NULL, FOR_ALL, "draw with ASCII alone"},
    [OPTION_NO_MOUSE] = {"no-mouse", 0, NULL, FOR_ALL, "leave the mouse to the terminal"},
    [OPTION_READ_ONLY] = {"read-only", 0, NULL, FOR_ALL, "look, but do not acknowledge"},
    [OPTION_JSON] = {"json", 0, NULL, FOR(STATUS) | FOR(ALARMS), "status, alarms: as JSON"},
    [OPTION_CSV] = {"csv", 0, NULL, FOR(STATUS) | FOR_PAST, "status, report: as CSV"},
    [OPTION_HISTORY] = {"history", 0, NULL, FOR(ALARMS), "alarms: the journal"},
    [OPTION_NOTE] = {"note", 0, "TEXT",
                     FOR(ACK) | FOR(SHELVE) | FOR(UNSHELVE) | FOR(ACCEPT) | FOR(BASELINE),
                     "a remark for the journal; for a shelf, the reason"},
    [OPTION_FOR] = {"for", 0, "DURATION", FOR(SHELVE), "shelve: how long, such as 8h"},
    [OPTION_LIST] = {"list", 0, NULL, FOR(BASELINE), "baseline: list them instead, old ones too"},
    [OPTION_FROM] = {"from", 0, "TIME", FOR_PAST, "history, report: the start of the period"},
    [OPTION_TO] = {"to", 0, "TIME", FOR(HISTORY), "history: the end of the period"},
    [OPTION_STEP] = {"step", 0, "STEP", FOR(HISTORY), "history: minute, hour or day"},
    [OPTION_OUTPUT] = {"output", 'o', "FILE", FOR(REPORT), "report: write it to this file"},
    [OPTION_UNIT] = {"unit", 0, "N", FOR(PROBE), "probe: this unit alone"},
    [OPTION_SERIAL] = {"serial", 0, "SETTINGS", FOR(PROBE),
                       "probe: these alone, such as \"9600 8N1\""},
    [OPTION_ALL] = {"all", 0, NULL, FOR(ACK) | FOR(UNSHELVE) | FOR(PROBE),
                    "every alarm; probe: every unit and setting"},
    [OPTION_HELP] = {"help", 'h', NULL, FOR_ALL, "show this text"},
    [OPTION_VERSION] = {"version", 'V', NULL, FOR_ALL, "show the version"},
};

enum {
    /* Past every letter. */
    FIRST_LONG = 256
};

bool arguments_has(const struct arguments *arguments, enum option_id option)
{
    return arguments->options[option] != NULL;
}

static bool read_options(int argc, char **argv, struct arguments *arguments)
{
    struct option table[OPTIONS + 1] = {0};
    char letters[2 * OPTIONS + 2] = ":";
    for (int32_t id = 0; id < OPTIONS; id++) {
        const bool has_value = options[id].value != NULL;
        table[id] = (struct option){options[id].name, has_value ? required_argument : no_argument,
                                    NULL, FIRST_LONG + id};
        if (options[id].letter != 0) {
            text_append(letters, sizeof letters, "%c%s", options[id].letter, has_value ? ":" : "");
        }
    }
    for (int found; (found = getopt_long(argc, argv, letters, table, NULL)) != -1;) {
        int32_t id = 0;
        while (id < OPTIONS && found != FIRST_LONG + id && found != options[id].letter) {
            id++;
        }
        if (found == ':') {
            return complain("%s needs a value", argv[optind - 1]);
        }
        if (id == OPTIONS) {
            return optopt > 0 && optopt < FIRST_LONG
                       ? complain("unknown option -%c; see batterytop --help", optopt)
                       : complain("unknown option %s; see batterytop --help", argv[optind - 1]);
        }
        arguments->options[id] = options[id].value != NULL ? optarg : "";
    }
    return true;
}

static bool read_command(int argc, char **argv, struct arguments *arguments)
{
    if (optind == argc) {
        return true;
    }
    enum command command = COMMAND_SERVE;
    while (command < COMMANDS && strcmp(commands[command].name, argv[optind]) != 0) {
        command++;
    }
    if (command == COMMANDS) {
        return complain("unknown command \"%s\"; see batterytop --help", argv[optind]);
    }
    arguments->command = command;
    arguments->operands = argv + optind + 1;
    arguments->operand_count = (size_t)(argc - optind - 1);
    if (arguments->operand_count < commands[command].min_operands) {
        return complain("%s needs %s; see batterytop --help", commands[command].name,
                        commands[command].operands);
    }
    return arguments->operand_count <= commands[command].max_operands ||
           complain("%s does not take \"%s\"", commands[command].name,
                    arguments->operands[commands[command].max_operands]);
}

static bool check_together(const struct arguments *arguments)
{
    static const enum option_id rivals[][2] = {
        {OPTION_JSON, OPTION_CSV}, {OPTION_CONFIG, OPTION_DEMO}, {OPTION_LIST, OPTION_NOTE}};
    const enum command command = arguments->command;
    for (enum option_id id = 0; id < OPTIONS; id++) {
        if (arguments_has(arguments, id) && (options[id].commands & 1U << command) == 0) {
            return complain("--%s does not go with %s", options[id].name,
                            command == COMMAND_CONSOLE ? "the console" : commands[command].name);
        }
    }
    for (size_t i = 0; i < COUNT_OF(rivals); i++) {
        if (arguments_has(arguments, rivals[i][0]) && arguments_has(arguments, rivals[i][1])) {
            return complain("give --%s or --%s, not both", options[rivals[i][0]].name,
                            options[rivals[i][1]].name);
        }
    }
    return !arguments_has(arguments, OPTION_LISTEN) || arguments_has(arguments, OPTION_DEMO) ||
           complain("--listen is for --demo; a site's address is `listen` in sites.ini");
}

bool arguments_parse(int argc, char **argv, struct arguments *arguments)
{
    *arguments = (struct arguments){0};
    return read_options(argc, argv, arguments) &&
           (arguments_has(arguments, OPTION_HELP) || arguments_has(arguments, OPTION_VERSION) ||
            (read_command(argc, argv, arguments) && check_together(arguments)));
}

static void print_row(FILE *out, const char *lead, const char *name, const char *value,
                      const char *help)
{
    char left[64];
    text_format(left, sizeof left, "%s%s %s", lead, name, value != NULL ? value : "");
    fprintf(out, "  %-27s %s\n", left, help);
}

void arguments_print_help(FILE *out)
{
    fputs("batterytop watches stationary batteries over Modbus and serves them to SCADA.\n\n"
          "Usage: batterytop [OPTION]... [COMMAND]\n\nCommands:\n",
          out);
    for (size_t i = 0; i < COMMANDS; i++) {
        print_row(out, i == COMMAND_CONSOLE ? "(none)" : "", commands[i].name, commands[i].operands,
                  commands[i].help);
    }
    fputs("\nOptions:\n", out);
    for (size_t i = 0; i < OPTIONS; i++) {
        char lead[8] = "    --";
        if (options[i].letter != 0) {
            text_format(lead, sizeof lead, "-%c, --", options[i].letter);
        }
        print_row(out, lead, options[i].name, options[i].value, options[i].help);
    }
    fputs("\nCONNECT is tcp://HOST[:PORT], rtu+tcp://HOST:PORT or a serial port's path.\n"
          "PLACE is DEVICE, DEVICE/s2 or DEVICE/s2/c17, and for history also DEVICE/u1.\n"
          "TIME is an ISO date or time, in UTC unless it has an offset, or an age like 7d.\n"
          "Without -c: $XDG_CONFIG_HOME/batterytop/sites.ini, then /etc/batterytop/sites.ini.\n"
          "Exit codes: 0 all well, 1 warning, 2 critical or unreachable, 3 could not run.\n",
          out);
}
