#include "util/user.h"

#include <pwd.h>

#include "util/text.h"

char *user_name(uid_t uid, char *out, size_t size)
{
    struct passwd entry;
    struct passwd *found = NULL;
    char buffer[4096];
    getpwuid_r(uid, &entry, buffer, sizeof buffer, &found);
    return found != NULL && text_is_plain(found->pw_name) ? text_copy(out, size, found->pw_name)
                                                          : text_format(out, size, "uid %u", uid);
}
