/* The files in themes/, which the build turns into a table. */
#ifndef UI_BUILTIN_H
#define UI_BUILTIN_H

#include <stddef.h>
#include <stdint.h>

struct builtin_theme {
    const char *name;
    const uint8_t *bytes;
    size_t size;
};

/* Ends with a NULL name. */
extern const struct builtin_theme builtin_themes[];

#endif
