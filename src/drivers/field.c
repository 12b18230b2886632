#include "drivers/field.h"

#include "util/number.h"

static bool is_signed(enum field_type type)
{
    return type != FIELD_U16 && type != FIELD_U16_OR_NONE && type != FIELD_U16_OR_BLANK &&
           type != FIELD_U32;
}

static bool may_be_none(enum field_type type)
{
    return type == FIELD_U16_OR_NONE || type == FIELD_U16_OR_BLANK || type == FIELD_S16_OR_NONE ||
           type == FIELD_S32_OR_NONE;
}

static bool get_short(const struct decoder *decoder, const struct field *field, int64_t *raw)
{
    const int32_t word = block_word(decoder->block, decoder->base + field->address + decoder->row);
    *raw = is_signed(field->type) && word > INT16_MAX ? word - 0x10000 : word;
    return word != NO_WORD && *raw != INT16_MIN &&
           !(may_be_none(field->type) && word == UINT16_MAX) &&
           !(field->type == FIELD_U16_OR_BLANK && word == 0);
}

static bool get_long(const struct decoder *decoder, const struct field *field, int64_t *raw)
{
    const uint32_t address = decoder->base + field->address + 2 * decoder->row;
    const int64_t first = block_word(decoder->block, address);
    const int64_t second = block_word(decoder->block, address + 1);
    if (first == NO_WORD || second == NO_WORD || (decoder->is_order_unknown && first != second)) {
        return false;
    }
    *raw = decoder->order == WORD_ORDER_HIGH_FIRST ? first << 16 | second : second << 16 | first;
    if (is_signed(field->type) && *raw > INT32_MAX) {
        *raw -= INT64_C(1) << 32;
    }
    return *raw != INT32_MIN && !(may_be_none(field->type) && *raw == -1);
}

bool field_get(const struct decoder *decoder, const struct field *field, int64_t *value)
{
    const bool is_long =
        field->type == FIELD_U32 || field->type == FIELD_S32 || field->type == FIELD_S32_OR_NONE;
    int64_t raw = 0;
    if (!(is_long ? get_long(decoder, field, &raw) : get_short(decoder, field, &raw))) {
        return false;
    }
    *value = number_divide((raw + field->offset) * (field->times != 0 ? field->times : 1),
                           field->over != 0 ? field->over : 1);
    return true;
}

int32_t field_raw(const struct decoder *decoder, uint16_t address, enum field_type type)
{
    int64_t value = 0;
    return field_get(decoder, &(struct field){.address = address, .type = type}, &value)
               ? value_narrow(value)
               : VALUE_MISSING;
}

void fields_decode(const struct decoder *decoder, const struct field *fields, size_t count,
                   int32_t *values, struct details *details)
{
    for (const struct field *field = fields; field < fields + count; field++) {
        int64_t value = 0;
        const bool is_known = field_get(decoder, field, &value);
        if (field->key == NULL) {
            values[field->metric] = is_known ? value_narrow(value) : VALUE_MISSING;
        } else if (is_known) {
            details_set_number(details, field->key, value, field->decimals);
        } else {
            details_set_missing(details, field->key);
        }
    }
}

struct flag_word field_flags(const struct decoder *decoder, uint16_t address,
                             const struct flag_table *table)
{
    uint64_t bits = 0;
    for (uint32_t i = 0; i < table->width / 16U; i++) {
        const int32_t word = block_word(decoder->block, decoder->base + address + decoder->row + i);
        if (word == NO_WORD) {
            return (struct flag_word){0};
        }
        bits = bits << 16 | (uint64_t)word;
    }
    return (struct flag_word){table, bits};
}

void field_state(struct reading *reading, const enum state *states, size_t count, int32_t code)
{
    reading->state = code >= 0 && (size_t)code < count ? states[code] : STATE_UNKNOWN;
    if (reading->state == STATE_UNKNOWN && code != VALUE_MISSING) {
        details_set_number(&reading->details, "state_code", code, 0);
    }
}

enum state state_of_current(int32_t current_ma, int32_t idle_ma)
{
    if (current_ma == VALUE_MISSING) {
        return STATE_UNKNOWN;
    }
    if (current_ma > idle_ma) {
        return STATE_CHARGING;
    }
    return current_ma < -idle_ma ? STATE_DISCHARGING : STATE_IDLE;
}
