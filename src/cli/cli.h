/* The command line. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

/* Returns the exit code. */
int cli_main(int argc, char **argv);

#endif
