#include "soak/process.h"

#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utmp.h>

#include "util/clock.h"
#include "util/text.h"

void soak_fail(const char *format, ...)
{
    char text[1000];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    printf("FAILED: %s\n", text);
    exit(EXIT_FAILURE);
}

pid_t process_start(int output, const char *command, const char *option)
{
    const pid_t pid = fork();
    if (pid < 0) {
        soak_fail("cannot start a process");
    }
    if (pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (!isatty(output) || login_tty(output) != 0) {
            dup2(output, STDOUT_FILENO);
        }
        dup2(open("log", O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600), STDERR_FILENO);
        execl("./batterytop", "batterytop", "-c", "sites.ini", command, option, NULL);
        _exit(127);
    }
    return pid;
}

static bool has_ended(pid_t pid, const char *name, int32_t worst_code)
{
    int status = 0;
    if (waitpid(pid, &status, WNOHANG) == 0) {
        return false;
    }
    if (WIFSIGNALED(status)) {
        soak_fail("%s died of signal %d", name, WTERMSIG(status));
    }
    if (WEXITSTATUS(status) > worst_code) {
        soak_fail("%s exited with %d", name, WEXITSTATUS(status));
    }
    return true;
}

void process_check(pid_t pid, const char *name)
{
    has_ended(pid, name, -1);
}

void process_wait(pid_t pid, const char *name, int32_t worst_code)
{
    const int64_t deadline_ms = clock_now_ms() + PATIENCE_MS;
    while (!has_ended(pid, name, worst_code)) {
        if (clock_now_ms() > deadline_ms) {
            soak_fail("%s hangs", name);
        }
        clock_sleep_ms(10);
    }
}

json_t *process_json(const char *command)
{
    const int file = open("output.json", O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    process_wait(process_start(file, command, "--json"), command, 2);
    close(file);
    json_error_t error;
    json_t *document = json_load_file("output.json", JSON_REJECT_DUPLICATES, &error);
    if (document == NULL) {
        soak_fail("%s printed no JSON: %s", command, error.text);
    }
    return document;
}

static int32_t count_entries(pid_t pid, const char *folder)
{
    char path[64];
    DIR *entries = opendir(text_format(path, sizeof path, "/proc/%d/%s", pid, folder));
    if (entries == NULL) {
        soak_fail("cannot read %s", path);
    }
    int32_t count = 0;
    for (const struct dirent *entry; (entry = readdir(entries)) != NULL;) {
        count += entry->d_name[0] != '.';
    }
    closedir(entries);
    return count;
}

/* Counted page by page: the figure in /proc/PID/status is approximate. */
static int32_t resident_kib(pid_t pid)
{
    char line[200];
    FILE *file = fopen(text_format(line, sizeof line, "/proc/%d/smaps_rollup", pid), "re");
    while (file != NULL && fgets(line, sizeof line, file) != NULL) {
        if (strncmp(line, "Rss:", 4) == 0) {
            fclose(file);
            return (int32_t)strtol(line + 4, NULL, 10);
        }
    }
    soak_fail("cannot read the memory use of process %d", pid);
}

struct usage process_usage(pid_t pid)
{
    return (struct usage){resident_kib(pid), count_entries(pid, "fd"), count_entries(pid, "task")};
}
