#include "util/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/clock.h"
#include "util/text.h"

/* Closes it too. */
static bool fill(int fd, const char *bytes, size_t size)
{
    ssize_t count = 0;
    for (size_t done = 0; done < size && count >= 0; done += (size_t)count) {
        count = write(fd, bytes + done, size - done);
    }
    /* EINVAL is for what has no disk under it. */
    const bool is_written = count >= 0 && (fsync(fd) == 0 || errno == EINVAL);
    return close(fd) == 0 && is_written;
}

bool file_replace(const char *path, const char *bytes, size_t size)
{
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        const int fd = open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
        return fd >= 0 && fill(fd, bytes, size);
    }
    char resolved[PATH_MAX];
    char draft[PATH_MAX + 32];
    const char *target = exists ? realpath(path, resolved) : path;
    if (target == NULL || (exists && access(target, W_OK) != 0)) {
        return false;
    }
    /* Not mkstemp, whose file would ignore the umask. */
    text_format(draft, sizeof draft, "%s.%d.%d", target, getpid(), (int)(clock_now_us() % 1000000));
    const int fd = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (fd < 0) {
        return false;
    }
    if (exists) {
        /* A memory stick has no modes, which is no failure. */
        fchmod(fd, old.st_mode & ACCESSPERMS);
    }
    if (fill(fd, bytes, size) && rename(draft, target) == 0) {
        return true;
    }
    const int cause = errno;
    unlink(draft);
    errno = cause;
    return false;
}
