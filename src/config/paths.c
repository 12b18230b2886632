#include "config/paths.h"

#include <errno.h>
#include <inttypes.h>
#include <libgen.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/config.h"
#include "util/text.h"

#define SYSTEM_FILE "/etc/batterytop/sites.ini"
#define SYSTEM_STATE_DIR "/var/lib/batterytop"

enum {
    /* Missing folders and dangling symlinks in one path. It ends a loop of symlinks. */
    MAX_RESOLVE_DEPTH = 16
};

static bool is_absolute(const char *path)
{
    return path != NULL && path[0] == '/';
}

static const char *home_folder(void)
{
    const char *home = getenv("HOME");
    if (is_absolute(home)) {
        return home;
    }
    const struct passwd *user = getpwuid(getuid());
    return user != NULL && is_absolute(user->pw_dir) ? user->pw_dir : NULL;
}

/* The XDG specification says to pass over a relative path. */
static bool xdg_folder(const char *variable, const char *under_home, char out[PATH_MAX])
{
    const char *stated = getenv(variable);
    if (is_absolute(stated)) {
        text_format(out, PATH_MAX, "%s/batterytop", stated);
        return true;
    }
    const char *home = home_folder();
    if (home != NULL) {
        text_format(out, PATH_MAX, "%s/%s/batterytop", home, under_home);
    }
    return home != NULL;
}

bool config_locate(char path[PATH_MAX])
{
    if (xdg_folder("XDG_CONFIG_HOME", ".config", path) &&
        access(text_append(path, PATH_MAX, "/sites.ini"), F_OK) == 0) {
        return true;
    }
    /* A file that we may not read is still found, so that loading can say why it fails. */
    return access(text_copy(path, PATH_MAX, SYSTEM_FILE), F_OK) == 0 || errno == EACCES;
}

static void resolve(const char *path, char real[PATH_MAX], int *steps_left)
{
    if (realpath(path, real) != NULL) {
        return;
    }
    char copy[PATH_MAX];
    text_copy(copy, sizeof copy, path);
    if (--*steps_left < 0) {
        text_copy(real, PATH_MAX, copy);
        return;
    }
    char folder[PATH_MAX];
    resolve(dirname(copy), folder, steps_left);
    text_format(real, PATH_MAX, "%s/%s", strcmp(folder, "/") == 0 ? "" : folder,
                basename(text_copy(copy, sizeof copy, path)));

    char target[PATH_MAX] = "";
    if (readlink(real, target, sizeof target - 1) > 0) {
        text_format(copy, sizeof copy, "%s/%s", is_absolute(target) ? "" : folder, target);
        resolve(copy, real, steps_left);
    }
}

void path_resolve(const char *path, char real[PATH_MAX])
{
    int steps_left = MAX_RESOLVE_DEPTH;
    resolve(path, real, &steps_left);
}

bool path_anchor(char *path, size_t size, const char *file, struct problem *problem)
{
    if (is_absolute(path)) {
        return true;
    }
    char copy[PATH_MAX];
    const bool is_in_home = strncmp(path, "~/", 2) == 0;
    const char *folder = is_in_home ? home_folder() : dirname(text_copy(copy, sizeof copy, file));
    if (folder == NULL) {
        return problem_set(problem, "write the whole path", "this user has no home folder");
    }
    const char *rest = is_in_home || strncmp(path, "./", 2) == 0 ? path + 2 : path;
    if (strlen(folder) + 1 + strlen(rest) >= size) {
        return problem_set(problem, "", "the whole path is longer than %zu bytes", size - 1);
    }
    char whole[PATH_MAX];
    text_copy(path, size, text_format(whole, sizeof whole, "%s/%s", folder, rest));
    return true;
}

/* FNV-1a. People's state is filed under it, so it must never change. */
static uint64_t hash(const char *text)
{
    uint64_t sum = UINT64_C(0xcbf29ce484222325);
    for (; *text != '\0'; text++) {
        sum = (sum ^ (uint8_t)*text) * UINT64_C(0x100000001b3);
    }
    return sum;
}

bool path_default_state_dir(const char *real_path, char out[PATH_MAX], struct problem *problem)
{
    char system_file[PATH_MAX];
    path_resolve(SYSTEM_FILE, system_file);
    if (strcmp(real_path, system_file) == 0) {
        text_copy(out, PATH_MAX, SYSTEM_STATE_DIR);
        return true;
    }
    if (!xdg_folder("XDG_STATE_HOME", ".local/state", out)) {
        return problem_set(problem, "set it under [batterytop]",
                           "there is no default, as this user has no home folder");
    }
    text_append(out, PATH_MAX, "/%016" PRIx64, hash(real_path));
    return true;
}
