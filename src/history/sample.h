/* One UPS's or string's values over one step of time, as they are being gathered. */
#ifndef HISTORY_SAMPLE_H
#define HISTORY_SAMPLE_H

#include "history/pack.h"

/* Zeroed is empty. */
struct gauge {
    int64_t sum;
    int32_t low;
    int32_t high;
    uint32_t count;
};

/* A missing range adds nothing. */
void gauge_add(struct gauge *gauge, struct range range);
struct range gauge_read(const struct gauge *gauge);

/* Zeroed is empty. Position 0 is the UPS or string itself, and c its cell c. */
struct sample {
    struct gauge *gauges[CHANNELS];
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
