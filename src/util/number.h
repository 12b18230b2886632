/* Integer helpers. */
#ifndef UTIL_NUMBER_H
#define UTIL_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    NUMBER_SET_MAX = 255
};

/* A set of small numbers, as "1-4, 7" gives. Zeroed is empty. */
struct number_set {
    uint64_t bits[(NUMBER_SET_MAX + 1) / 64];
};

/* Rounds halves away from zero, so that a sign never changes a magnitude. `divisor` is positive. */
int64_t number_divide(int64_t dividend, int64_t divisor);
int64_t number_power10(uint8_t exponent);
/* Of one number or more, which it sorts. Of an even count, the mean of the middle two. */
int32_t number_median(int32_t *numbers, size_t count);

void number_set_add(struct number_set *set, uint32_t number);
bool number_set_has(const struct number_set *set, uint32_t number);
bool number_set_is_empty(const struct number_set *set);
/* The largest member, or 0. */
uint32_t number_set_top(const struct number_set *set);
/* Writes "1-4, 7" and returns `out`. */
char *number_set_format(const struct number_set *set, char *out, size_t size);

#endif
