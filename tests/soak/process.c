#include "soak/process.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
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
