#include "history/sample.h"

#include <stdlib.h>

#include "util/mem.h"
#include "util/number.h"

void accumulator_add(struct accumulator *accumulator, struct range range)
{
    if (range.mean != VALUE_MISSING) {
        accumulator->low = accumulator->count == 0 ? range.low : MIN(accumulator->low, range.low);
        accumulator->high =
            accumulator->count == 0 ? range.high : MAX(accumulator->high, range.high);
        accumulator->sum += range.mean;
        accumulator->count++;
    }
}

struct range accumulator_read(const struct accumulator *accumulator)
{
    return accumulator->count == 0
               ? range_missing
               : (struct range){accumulator->low,
                                (int32_t)number_divide(accumulator->sum, accumulator->count),
                                accumulator->high};
}

void sample_add(struct sample *sample, enum channel channel, uint16_t position, struct range range)
{
    if (range.mean == VALUE_MISSING) {
        return;
    }
    if (position >= sample->counts[channel]) {
        sample->accumulators[channel] =
            mem_resize(sample->accumulators[channel], sample->counts[channel], position + 1U,
                       sizeof(struct accumulator));
        sample->counts[channel] = (uint16_t)(position + 1);
    }
    accumulator_add(&sample->accumulators[channel][position], range);
    sample->has_any = true;
}

void sample_add_packed(struct sample *sample, struct unpacker packed)
{
    for (enum channel channel = 0; channel < CHANNELS; channel++) {
        struct column column;
        unpack_column(&packed, &column);
        /* From the end, so that the accumulators grow once. */
        for (uint16_t i = column.count; i-- > 0;) {
            sample_add(sample, channel, i, column.ranges[i]);
        }
    }
}

void sample_pack(const struct sample *sample, bool is_brief, struct bytes *bytes)
{
    for (enum channel channel = 0; channel < CHANNELS; channel++) {
        struct column column;
        column.count = sample->counts[channel];
        for (size_t i = 0; i < column.count; i++) {
            const struct range range = accumulator_read(&sample->accumulators[channel][i]);
            column.ranges[i] =
                is_brief && i > 0 && channel != CHANNEL_VOLTAGE ? range_of(range.mean) : range;
        }
        pack_column(bytes, &column);
    }
}

void sample_clear(struct sample *sample)
{
    for (enum channel channel = 0; channel < CHANNELS; channel++) {
        for (size_t i = 0; i < sample->counts[channel]; i++) {
            sample->accumulators[channel][i] = (struct accumulator){0};
        }
    }
    sample->has_any = false;
}

void sample_free(struct sample *sample)
{
    for (enum channel channel = 0; channel < CHANNELS; channel++) {
        free(sample->accumulators[channel]);
    }
    *sample = (struct sample){0};
}
