/* Sorting by keys that are worked out once. */
#ifndef UI_SORT_H
#define UI_SORT_H

#include "alarm/query.h"

struct sort_entry {
    /* What it stands for. Ties keep this order. */
    int position;
    bool is_hidden;
    /* VALUE_MISSING goes last in either direction. */
    int32_t value;
    /* May be NULL. Case does not count, and S2 comes before S10. */
    const char *name;
};

/* The hidden ones go to the end. Returns how many are not hidden. */
int sort_entries(struct sort_entry *entries, int count, bool is_reversed);
/* A value that puts what most needs a person first. */
int32_t sort_value_of_tally(struct tally tally);

#endif
