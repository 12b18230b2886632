/* Where files are. Nothing here creates one. */
#ifndef CONFIG_PATHS_H
#define CONFIG_PATHS_H

#include <limits.h>
#include <stddef.h>

#include "util/problem.h"

/* The one absolute spelling of a path, with symlinks followed as far as they exist. */
void path_resolve(const char *path, char real[PATH_MAX]);
/* Expands "~/", and makes a relative path start from the folder of `file`. */
bool path_anchor(char *path, size_t size, const char *file, struct problem *problem);
/* The state folder that belongs to the sites.ini at `real_path`. */
bool path_default_state_dir(const char *real_path, char out[PATH_MAX], struct problem *problem);

#endif
