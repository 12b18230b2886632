#include "store/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/text.h"

/* A sign is a lock on one byte of the folder, whose place gives the kind and the process. Such
 * locks and flock's do not meet. */
enum {
    PID_LIMIT = 1 << 22
};

int folder_open(const char *path)
{
    return open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

/* Leaves errno as the first level that could not be made set it. */
static bool make_folders(const char *path)
{
    char partial[PATH_MAX];
    text_format(partial, sizeof partial, "%s/", path);
    for (char *slash = strchr(partial + 1, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        const mode_t mode = slash[1] == '\0' ? 0750 : 0755;
        if (access(partial, F_OK) != 0 && mkdir(partial, mode) != 0 && errno != EEXIST) {
            return false;
        }
        *slash = '/';
    }
    return true;
}

enum claim folder_claim(const char *path, int *fd, struct problem *problem)
{
    *fd = make_folders(path) ? folder_open(path) : -1;
    if (*fd < 0) {
        problem_set(problem, "check `state_dir` and its permissions", "cannot use %s: %s", path,
                    strerror(errno));
        return CLAIM_FAILED;
    }
    if (flock(*fd, LOCK_EX | LOCK_NB) == 0) {
        return CLAIM_TAKEN;
    }
    const int error = errno;
    close(*fd);
    *fd = -1;
    if (error == EWOULDBLOCK) {
        problem_set(problem, "stop it first, or run `batterytop` to attach to it",
                    "another batterytop is running on %s", path);
        return CLAIM_BUSY;
    }
    problem_set(problem, "put `state_dir` on a local disk", "cannot lock %s: %s", path,
                strerror(error));
    return CLAIM_FAILED;
}

bool folder_is_claimed(const char *path)
{
    const int fd = folder_open(path);
    if (fd < 0) {
        return false;
    }
    const bool is_claimed = flock(fd, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    close(fd);
    return is_claimed;
}

static struct flock range_of(int16_t type, enum sign sign, pid_t first, pid_t count)
{
    return (struct flock){.l_type = type,
                          .l_whence = SEEK_SET,
                          .l_start = (off_t)sign * PID_LIMIT + first,
                          .l_len = count};
}

void folder_sign(int fd, enum sign sign)
{
    /* Without its sign, a service is refused as it would be by another service. */
    const struct flock range = range_of(F_RDLCK, sign, getpid(), 1);
    fcntl(fd, F_OFD_SETLK, &range);
}

pid_t folder_signer(const char *path, enum sign sign)
{
    struct flock range = range_of(F_WRLCK, sign, 0, PID_LIMIT);
    const int fd = folder_open(path);
    if (fd < 0) {
        return 0;
    }
    const bool stands = fcntl(fd, F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK;
    close(fd);
    return stands ? (pid_t)(range.l_start % PID_LIMIT) : 0;
}

bool folder_is_gone(const char *path, int fd)
{
    struct stat named;
    struct stat held;
    if (stat(path, &named) != 0) {
        return errno == ENOENT;
    }
    return fstat(fd, &held) == 0 && (named.st_dev != held.st_dev || named.st_ino != held.st_ino);
}

void folder_adopt(const char *folder, const char *file)
{
    struct stat owner;
    if (stat(folder, &owner) == 0) {
        /* If this fails the file stays ours, and whoever cannot use it will say so. */
        const int ignored = lchown(file, geteuid() == 0 ? owner.st_uid : geteuid(), owner.st_gid);
        (void)ignored;
    }
}
