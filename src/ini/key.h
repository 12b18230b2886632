/* A setting, declared once: its name, type, range, default and help. */
#ifndef INI_KEY_H
#define INI_KEY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "util/problem.h"

/* Each names what is stored at the key's offset. */
enum key_type {
    /* char[max] */
    KEY_TEXT,
    /* int32_t from min to max */
    KEY_INTEGER,
    /* int32_t thousandths, from min to max thousandths */
    KEY_DECIMAL,
    /* int32_t milliseconds, from min to max */
    KEY_DURATION,
    /* bool */
    KEY_SWITCH,
    /* int32_t, the position in `choices` */
    KEY_CHOICE,
    /* struct number_set of numbers from min to max */
    KEY_NUMBERS,
    /* whatever `parse` writes */
    KEY_CUSTOM
};

/* What "off" stores in a key that can be off. */
#define KEY_OFF INT32_MIN

/* Tables of keys end with a NULL name. */
struct key {
    const char *name;
    enum key_type type;
    /* Into the struct that the section fills. */
    size_t offset;
    int32_t min;
    int32_t max;
    /* For a number: whether it takes "off" too, and the unit that may follow it, or NULL. */
    bool can_be_off;
    const char *unit;
    /* Ends with NULL. */
    const char *const *choices;
    bool (*parse)(const char *text, void *target, struct problem *problem);
    /* The default, as a person would write it. With NULL the target stays as it is. */
    const char *fallback;
    const char *help;
};

#endif
