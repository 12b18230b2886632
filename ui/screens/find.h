/* Finding a UPS, a string or a cell by what a person would call it. */
#ifndef UI_FIND_H
#define UI_FIND_H

#include "ui/console.h"

/* A screen's `find` that moves the outline's selection: "hall b", "s2 17" or "17". */
int find_place(struct console *console, void *state, const char *query, int nth);

#endif
