/* What only one make reports, as named values that any screen or export can list. */
#ifndef MODEL_DETAIL_H
#define MODEL_DETAIL_H

#include <stddef.h>
#include <stdint.h>

#include "util/macros.h"

enum {
    DETAIL_KEY_SIZE = 48,
    DETAIL_TEXT_SIZE = 48
};

enum detail_type {
    DETAIL_MISSING,
    DETAIL_NUMBER,
    DETAIL_TEXT
};

struct detail {
    /* The JSON key. It ends in the unit, if there is one: "insulation_positive_kohm". */
    char key[DETAIL_KEY_SIZE];
    enum detail_type type;
    /* The value times 10^decimals. */
    int64_t number;
    uint8_t decimals;
    char text[DETAIL_TEXT_SIZE];
};

/* Zeroed is empty. Setting a key again replaces its value and keeps its position. */
struct details {
    struct detail *items;
    size_t count;
};

void details_set_number(struct details *details, const char *key, int64_t number, uint8_t decimals);
void details_set_text(struct details *details, const char *key, const char *format, ...)
    PRINTF_LIKE(3, 4);
void details_set_missing(struct details *details, const char *key);
/* Sets every key that `source` has. */
void details_merge(struct details *details, const struct details *source);
/* NULL if there is no such key. */
const struct detail *details_find(const struct details *details, const char *key);
void details_copy(struct details *copy, const struct details *source);
void details_free(struct details *details);

/* The key in words, without its unit: "insulation positive". Returns `out`. */
char *detail_label(const struct detail *detail, char out[DETAIL_KEY_SIZE]);
/* The value with its unit: "1200 kΩ"; "-" when missing. Returns `out`. */
char *detail_text(const struct detail *detail, char out[DETAIL_TEXT_SIZE]);

#endif
