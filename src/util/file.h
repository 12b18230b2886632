#ifndef UTIL_FILE_H
#define UTIL_FILE_H

#include <stdbool.h>
#include <stddef.h>

/* Gives a file its new content all at once or not at all, through a link and keeping its mode. A
 * pipe or a device is just written to. False with errno set. */
bool file_replace(const char *path, const char *bytes, size_t size);

#endif
