/* A look for every role, from a built-in theme or the user's file. */
#ifndef UI_THEME_H
#define UI_THEME_H

#include <stdio.h>

#include "ui/role.h"
#include "ui/style.h"

#define THEME_DEFAULT "default"
/* Its attributes stand in for colours where there are none. */
#define THEME_COLORLESS "mono"

struct theme {
    struct style styles[ROLES];
};

/* `name` is a path, or the name of a file in the user's themes folder or of a built-in theme.
 * Returns false after writing each mistake to `messages`. */
bool theme_load(struct theme *theme, const char *name, FILE *messages);

#endif
