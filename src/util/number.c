#include "util/number.h"

#include <stdlib.h>
#include <string.h>

#include "util/text.h"

int64_t number_divide(int64_t dividend, int64_t divisor)
{
    return (dividend + (dividend < 0 ? -divisor : divisor) / 2) / divisor;
}

int64_t number_power10(uint8_t exponent)
{
    int64_t power = 1;
    for (uint8_t i = 0; i < exponent; i++) {
        power *= 10;
    }
    return power;
}

static int compare(const void *a, const void *b)
{
    const int32_t left = *(const int32_t *)a;
    const int32_t right = *(const int32_t *)b;
    return (left > right) - (left < right);
}

int32_t number_median(int32_t *numbers, size_t count)
{
    qsort(numbers, count, sizeof *numbers, compare);
    return (int32_t)number_divide((int64_t)numbers[(count - 1) / 2] + numbers[count / 2], 2);
}

void number_set_add(struct number_set *set, uint32_t number)
{
    if (number <= NUMBER_SET_MAX) {
        set->bits[number / 64] |= UINT64_C(1) << (number % 64);
    }
}

bool number_set_has(const struct number_set *set, uint32_t number)
{
    return number <= NUMBER_SET_MAX && ((set->bits[number / 64] >> (number % 64)) & 1) != 0;
}

bool number_set_is_empty(const struct number_set *set)
{
    static const struct number_set empty;
    return memcmp(set, &empty, sizeof empty) == 0;
}

uint32_t number_set_top(const struct number_set *set)
{
    uint32_t top = NUMBER_SET_MAX;
    while (top > 0 && !number_set_has(set, top)) {
        top--;
    }
    return top;
}

char *number_set_format(const struct number_set *set, char *out, size_t size)
{
    out[0] = '\0';
    for (uint32_t number = 0; number <= NUMBER_SET_MAX; number++) {
        if (!number_set_has(set, number)) {
            continue;
        }
        const uint32_t first = number;
        while (number_set_has(set, number + 1)) {
            number++;
        }
        text_append(out, size, "%s%u", out[0] != '\0' ? ", " : "", first);
        if (number > first) {
            text_append(out, size, "-%u", number);
        }
    }
    return out;
}
