/* The counters by which libFuzzer sees which branches an input has taken. */
#ifndef FUZZ_EDGES_H
#define FUZZ_EDGES_H

#include <stdbool.h>

/* Whether this input has taken a branch that none had by the last call. */
bool edges_are_new(void);
/* libFuzzer does not see what runs between these two. */
void edges_save(void);
void edges_restore(void);

#endif
