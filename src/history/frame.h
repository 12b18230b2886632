/* One reading of a string during a discharge. */
#ifndef HISTORY_FRAME_H
#define HISTORY_FRAME_H

#include "history/pack.h"

/* These numbers are stored. */
enum frame_mark {
    /* The last reading before the discharge, and the first after it. */
    FRAME_BEFORE = 1,
    FRAME_AFTER = 2,
    /* Nothing is known of the time since the frame before. */
    FRAME_FOLLOWS_GAP = 4
};

struct discharge_frame {
    /* From the discharge's start. */
    int64_t offset_ms;
    int64_t marks;
    int32_t current_ma;
    /* The string's, then those of the cells that were read since the frame before. */
    struct column voltages;
};

void frame_pack(struct bytes *bytes, const struct discharge_frame *frame);
/* False at the end. */
bool frame_unpack(struct unpacker *from, struct discharge_frame *frame);
bool frame_is_inside(const struct discharge_frame *frame);

#endif
