/* What a process that stays for the whole run holds at rest, and whether that grows. */
#ifndef SOAK_GROWTH_H
#define SOAK_GROWTH_H

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

/* The first third of a run is its warm-up. */
enum third {
    THIRD_FIRST,
    THIRD_MIDDLE,
    THIRD_LAST,
    THIRDS
};

enum holding {
    HOLDING_RESIDENT_KIB,
    /* Heap and stacks: what is resident but for code, which comes in as it is first run. */
    HOLDING_OWN_KIB,
    HOLDING_DESCRIPTORS,
    HOLDING_THREADS,
    HOLDINGS
};

struct growth {
    const char *name;
    pid_t pid;
    /* The least of each that has been seen in this rest. */
    int32_t least[HOLDINGS];
    size_t looks;
    /* By third: a figure for each rest. */
    int32_t *figures[THIRDS][HOLDINGS];
    size_t rests[THIRDS];
};

/* Again and again during a rest, as faults and on_alarm take and give back all the time. */
void growth_look(struct growth *growth);
/* Prints the figures of the rest, and keeps them. Fails if it took over 12 MB. */
void growth_end_rest(struct growth *growth, enum third third);
/* Prints each third's medians. Fails if the last are over the middle ones. */
void growth_judge(struct growth *growth);

#endif
