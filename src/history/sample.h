/* One UPS's or string's values over one step of time, as they are being gathered. */
#ifndef HISTORY_SAMPLE_H
#define HISTORY_SAMPLE_H

#include "history/pack.h"

/* Zeroed is empty. */
struct accumulator {
    int64_t sum;
    int32_t low;
    int32_t high;
    uint32_t count;
};

/* A missing range adds nothing. */
void accumulator_add(struct accumulator *accumulator, struct range range);
struct range accumulator_read(const struct accumulator *accumulator);

/* Zeroed is empty. Position 0 is the UPS or string itself, and c its cell c. */
struct sample {
    struct accumulator *accumulators[CHANNELS];
    uint16_t counts[CHANNELS];
    bool has_any;
};

void sample_add(struct sample *sample, enum channel channel, uint16_t position, struct range range);
void sample_add_packed(struct sample *sample, struct unpacker packed);
/* A column for each channel. Of cells, `is_brief` keeps the low and high of the voltage alone. */
void sample_pack(const struct sample *sample, bool is_brief, struct bytes *bytes);
void sample_clear(struct sample *sample);
void sample_free(struct sample *sample);

#endif
