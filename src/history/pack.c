#include "history/pack.h"

#include "util/mem.h"
#include "util/number.h"

const struct range range_missing = {VALUE_MISSING, VALUE_MISSING, VALUE_MISSING};

struct range range_of(int32_t value)
{
    return (struct range){value, value, value};
}

struct range column_get(const struct column *column, size_t position)
{
    return position < column->count ? column->ranges[position] : range_missing;
}

int32_t column_median(const struct column *column)
{
    int32_t means[COLUMN_MAX];
    size_t count = 0;
    for (size_t i = 1; i < column->count; i++) {
        if (column->ranges[i].mean != VALUE_MISSING) {
            means[count++] = column->ranges[i].mean;
        }
    }
    return count > 0 ? number_median(means, count) : VALUE_MISSING;
}

static void pack_unsigned(struct bytes *bytes, uint64_t number)
{
    bytes->items = mem_reserve(bytes->items, &bytes->capacity, bytes->count + 10, 1);
    for (; number >= 0x80; number >>= 7) {
        bytes->items[bytes->count++] = (uint8_t)(number | 0x80);
    }
    bytes->items[bytes->count++] = (uint8_t)number;
}

static uint64_t unpack_unsigned(struct unpacker *from)
{
    uint64_t number = 0;
    /* Nothing that is stored has over 49 bits, and that bound keeps all sums in range. */
    for (uint32_t shift = 0; from->left > 0 && shift < 49; shift += 7) {
        const uint8_t byte = *from->at++;
        from->left--;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80) {
            return number;
        }
    }
    from->left = 0;
    return 0;
}

/* 0, -1, 1, -2 become 0, 1, 2, 3. */
static uint64_t fold_sign(int64_t number)
{
    return number < 0 ? 2 * (uint64_t)-number - 1 : 2 * (uint64_t)number;
}

static int64_t unfold_sign(uint64_t folded)
{
    return folded % 2 == 0 ? (int64_t)(folded / 2) : -(int64_t)(folded / 2) - 1;
}

void pack_number(struct bytes *bytes, int64_t number)
{
    pack_unsigned(bytes, fold_sign(number));
}

int64_t unpack_number(struct unpacker *from)
{
    return unfold_sign(unpack_unsigned(from));
}

void pack_column(struct bytes *bytes, const struct column *column)
{
    size_t count = column->count;
    while (count > 0 && column->ranges[count - 1].mean == VALUE_MISSING) {
        count--;
    }
    pack_unsigned(bytes, count);
    int64_t last = 0;
    for (size_t i = 0; i < count; i++) {
        const struct range range = column->ranges[i];
        if (range.mean == VALUE_MISSING) {
            const size_t first = i;
            while (column->ranges[i + 1].mean == VALUE_MISSING) {
                i++;
            }
            pack_unsigned(bytes, 0);
            pack_unsigned(bytes, i - first);
            continue;
        }
        const bool has_spread = range.low != range.high;
        pack_unsigned(bytes, 1 + 2 * fold_sign(range.mean - last) + has_spread);
        if (has_spread) {
            pack_unsigned(bytes, (uint64_t)((int64_t)range.mean - range.low));
            pack_unsigned(bytes, (uint64_t)((int64_t)range.high - range.mean));
        }
        last = range.mean;
    }
}

void unpack_column(struct unpacker *from, struct column *column)
{
    const uint64_t count = unpack_unsigned(from);
    int64_t mean = 0;
    column->count = 0;
    while (column->count < MIN(count, COLUMN_MAX) && from->left > 0) {
        const uint64_t token = unpack_unsigned(from);
        if (token == 0) {
            const uint64_t last = column->count + unpack_unsigned(from);
            while (column->count <= last && column->count < MIN(count, COLUMN_MAX)) {
                column->ranges[column->count++] = range_missing;
            }
            continue;
        }
        const bool has_spread = (token - 1) % 2 != 0;
        mean += unfold_sign((token - 1) / 2);
        const int32_t low = value_narrow(mean - (has_spread ? (int64_t)unpack_unsigned(from) : 0));
        const int32_t high = value_narrow(mean + (has_spread ? (int64_t)unpack_unsigned(from) : 0));
        column->ranges[column->count++] = low == VALUE_MISSING || high == VALUE_MISSING
                                              ? range_missing
                                              : (struct range){low, (int32_t)mean, high};
    }
}
