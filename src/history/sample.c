#include "history/sample.h"

#include <stdlib.h>

#include "util/mem.h"
#include "util/number.h"

void gauge_add(struct gauge *gauge, struct range range)
{
    if (range.mean != VALUE_MISSING) {
        gauge->low = gauge->count == 0 ? range.low : MIN(gauge->low, range.low);
        gauge->high = gauge->count == 0 ? range.high : MAX(gauge->high, range.high);
        gauge->sum += range.mean;
        gauge->count++;
    }
}

struct range gauge_read(const struct gauge *gauge)
{
    return gauge->count == 0
               ? range_missing
               : (struct range){gauge->low, (int32_t)number_divide(gauge->sum, gauge->count),
                                gauge->high};
}

void sample_add(struct sample *sample, enum channel channel, uint16_t position, struct range range)
{
    if (range.mean == VALUE_MISSING) {
        return;
    }
    if (position >= sample->counts[channel]) {
        sample->gauges[channel] = mem_resize(sample->gauges[channel], sample->counts[channel],
                                             position + 1U, sizeof(struct gauge));
        sample->counts[channel] = (uint16_t)(position + 1);
    }
    gauge_add(&sample->gauges[channel][position], range);
    sample->has_any = true;
}

void sample_add_packed(struct sample *sample, struct unpacker packed)
{
    for (enum channel channel = 0; channel < CHANNELS; channel++) {
        struct column column;
        unpack_column(&packed, &column);
        /* From the end, so that the gauges grow once. */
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
            const struct range range = gauge_read(&sample->gauges[channel][i]);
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
            sample->gauges[channel][i] = (struct gauge){0};
        }
    }
    sample->has_any = false;
}

void sample_free(struct sample *sample)
{
    for (enum channel channel = 0; channel < CHANNELS; channel++) {
        free(sample->gauges[channel]);
    }
    *sample = (struct sample){0};
}
