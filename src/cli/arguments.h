/* Options and commands, each declared once, for parsing and for --help. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum command {
    COMMAND_CONSOLE,
    COMMAND_SERVE,
    COMMAND_STATUS,
    COMMAND_ALARMS,
    COMMAND_ACK,
    COMMAND_SHELVE,
    COMMAND_UNSHELVE,
    COMMAND_ACCEPT,
    COMMAND_BASELINE,
    COMMAND_HISTORY,
    COMMAND_REPORT,
    COMMAND_CHECK,
    COMMAND_POINTS,
    COMMAND_PROBE,
    COMMANDS
};

enum option_id {
    OPTION_CONFIG,
    OPTION_DEMO,
    OPTION_LISTEN,
    OPTION_TRACE,
    OPTION_THEME,
    OPTION_ASCII,
    OPTION_NO_MOUSE,
    OPTION_READ_ONLY,
    OPTION_JSON,
    OPTION_CSV,
    OPTION_HISTORY,
    OPTION_NOTE,
    OPTION_FOR,
    OPTION_LIST,
    OPTION_FROM,
    OPTION_TO,
    OPTION_STEP,
    OPTION_OUTPUT,
    OPTION_UNIT,
    OPTION_SERIAL,
    OPTION_ALL,
    OPTION_HELP,
    OPTION_VERSION,
    OPTIONS
};

struct arguments {
    enum command command;
    /* NULL if not given, and empty for a switch that is. */
    const char *options[OPTIONS];
    /* What follows the command. */
    char *const *operands;
    size_t operand_count;
};

/* False after saying on stderr what is wrong. */
bool arguments_parse(int argc, char **argv, struct arguments *arguments);
bool arguments_has(const struct arguments *arguments, enum option_id option);
void arguments_print_help(FILE *out);

#endif
