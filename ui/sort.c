#include "ui/sort.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char *lower(const char *name, char out[NAME_SIZE])
{
    size_t length = 0;
    for (; name != NULL && name[length] != '\0' && length + 1 < NAME_SIZE; length++) {
        out[length] = (char)tolower((uint8_t)name[length]);
    }
    out[length] = '\0';
    return out;
}

static int compare(const void *a, const void *b, void *is_reversed)
{
    const struct sort_entry *left = a;
    const struct sort_entry *right = b;
    if (left->is_hidden != right->is_hidden) {
        return left->is_hidden ? 1 : -1;
    }
    if ((left->value == VALUE_MISSING) != (right->value == VALUE_MISSING)) {
        return left->value == VALUE_MISSING ? 1 : -1;
    }
    char names[2][NAME_SIZE];
    int order = (left->value > right->value) - (left->value < right->value);
    order =
        order != 0 ? order : strverscmp(lower(left->name, names[0]), lower(right->name, names[1]));
    if (order == 0) {
        return left->position - right->position;
    }
    return *(const bool *)is_reversed ? -order : order;
}

int sort_entries(struct sort_entry *entries, int count, bool is_reversed)
{
    qsort_r(entries, (size_t)count, sizeof *entries, compare, &is_reversed);
    while (count > 0 && entries[count - 1].is_hidden) {
        count--;
    }
    return count;
}

int32_t sort_value_of_tally(struct tally tally)
{
    const int32_t steps = SEVERITY_CRITICAL + 1;
    const int32_t severity = (int32_t)tally.worst_unacked * steps + (int32_t)tally.worst_unshelved;
    return -(2 * severity + (tally.shelved > 0 ? 1 : 0));
}
