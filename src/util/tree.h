#ifndef UTIL_TREE_H
#define UTIL_TREE_H

#include <stdbool.h>

/* Removes a folder and all that is in it, following no link. False if something is left. */
bool tree_remove(const char *folder);

#endif
