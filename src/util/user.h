#ifndef UTIL_USER_H
#define UTIL_USER_H

#include <stddef.h>
#include <sys/types.h>

/* The account's name, or "uid 1234" if it has none. Returns `out`. */
char *user_name(uid_t uid, char *out, size_t size);

#endif
