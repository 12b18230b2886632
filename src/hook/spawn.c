#include "hook/spawn.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/mem.h"
#include "util/text.h"

#define PREFIX "BATTERYTOP_"

static int spawn(char *path, char **environment, pid_t *pid)
{
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    /* Nothing may print over a console. */
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        posix_spawn_file_actions_addopen(&files, fd, "/dev/null", O_RDWR, 0);
    }
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
    /* Our threads block every signal, and the program would inherit that. */
    sigset_t none;
    sigset_t all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes,
                             POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSID);
    const int error =
        posix_spawn(pid, path, &files, &attributes, (char *[]){path, NULL}, environment);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return error;
}

int spawn_for_event(char *path, const struct event *event, pid_t *pid)
{
    char time[CLOCK_ISO_SIZE];
    const char *const variables[][2] = {
        {"EVENT", event_name(event->type)},
        {"TIME", clock_iso(event->wall_ms, time)},
        {"ID", event->alarm_id},
        {"DEVICE", event->device},
        {"PLACE", event->where},
        {"TEXT", event->text},
        {"SEVERITY", severity_name(event->severity)},
        {"VALUE", event->value},
        {"USER", event->user},
        {"NOTE", event->note},
    };
    size_t inherited = 0;
    while (environ[inherited] != NULL) {
        inherited++;
    }
    char **environment = mem_new(COUNT_OF(variables) + inherited + 1, sizeof *environment);
    char settings[COUNT_OF(variables)][ALARM_WHERE_SIZE + 32];
    size_t count = 0;
    for (; count < COUNT_OF(variables); count++) {
        environment[count] = text_format(settings[count], sizeof settings[count], PREFIX "%s=%s",
                                         variables[count][0], variables[count][1]);
    }
    for (size_t i = 0; i < inherited; i++) {
        if (strncmp(environ[i], PREFIX, strlen(PREFIX)) != 0) {
            environment[count++] = environ[i];
        }
    }
    const int error = spawn(path, environment, pid);
    free(environment);
    return error;
}
