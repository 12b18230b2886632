/* The one decoder: tables of fields turn registers into the model's integers. */
#ifndef DRIVERS_FIELD_H
#define DRIVERS_FIELD_H

#include "drivers/block.h"
#include "model/reading.h"
#include "util/wire.h"

/* The most negative value of a signed type is no measurement, and counts as missing. */
enum field_type {
    FIELD_U16,
    /* 0xFFFF is missing. */
    FIELD_U16_OR_NONE,
    /* So is 0: for a quantity with an offset, where a blank register would be the scale's end. */
    FIELD_U16_OR_BLANK,
    FIELD_S16,
    FIELD_U32,
    FIELD_S32,
    /* All ones is missing: for a quantity that has no business being -1. */
    FIELD_S16_OR_NONE,
    FIELD_S32_OR_NONE
};

/* The value is (register + offset) x times / over. */
struct field {
    /* Of its first register, from the decoder's base. */
    uint16_t address;
    enum field_type type;
    /* An enum battery_metric or cell_metric; ignored if there is a `key`. */
    uint8_t metric;
    /* Makes it a detail, whose value has `decimals` places. */
    const char *key;
    uint8_t decimals;
    int32_t offset;
    /* 0 stands for 1. */
    int32_t times;
    int32_t over;
};

struct decoder {
    const struct block *block;
    uint32_t base;
    /* Which of a column of like fields, from 0. */
    uint32_t row;
    enum word_order order;
    /* Leaves missing every long that the order would change. */
    bool is_order_unknown;
};

/* False if the field was not read or is missing. */
bool field_get(const struct decoder *decoder, const struct field *field, int64_t *value);
/* One register or long with no scaling, or VALUE_MISSING. */
int32_t field_raw(const struct decoder *decoder, uint16_t address, enum field_type type);

/* `details` may be NULL if no field has a key. */
void fields_decode(const struct decoder *decoder, const struct field *fields, size_t count,
                   int32_t *values, struct details *details);
/* As many registers as the table is wide, high word first. No table if they were not read. */
struct flag_word field_flags(const struct decoder *decoder, uint16_t address,
                             const struct flag_table *table);
/* Sets the state from a table indexed by `code`. A code that it lacks is kept as a detail. */
void field_state(struct reading *reading, const enum state *states, size_t count, int32_t code);
/* For a device that reports no state. A current within `idle_ma` of zero is noise. */
enum state state_of_current(int32_t current_ma, int32_t idle_ma);

#endif
