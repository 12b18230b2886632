/* Any bytes as the frames of a discharge, which hold numbers and a column. Whatever is unpacked is
 * in order, and comes back the same from being packed again. */
#include <stdlib.h>
#include <string.h>

#include "fuzz/fuzz.h"
#include "history/frame.h"

void fuzz_setup(void)
{
    const struct discharge_frame frame = {
        1500,
        FRAME_FOLLOWS_GAP,
        -3500,
        {{{49500, 49590, 49600}, range_of(3306), range_missing, range_missing, range_of(3304)}, 5}};
    struct bytes bytes = {0};
    frame_pack(&bytes, &frame);
    frame_pack(&bytes, &frame);
    fuzz_sow(bytes.items, bytes.count);
    free(bytes.items);
}

static void check(const struct discharge_frame *frame)
{
    struct bytes bytes = {0};
    struct discharge_frame again;
    frame_pack(&bytes, frame);
    struct unpacker from = {bytes.items, bytes.count};
    REQUIRE(frame_unpack(&from, &again) && from.left == 0);
    REQUIRE(again.offset_ms == frame->offset_ms && again.marks == frame->marks &&
            again.current_ma == frame->current_ma);
    for (size_t i = 0; i < frame->voltages.count; i++) {
        const struct range range = column_get(&frame->voltages, i);
        const struct range copy = column_get(&again.voltages, i);
        REQUIRE(range.low <= range.mean && range.mean <= range.high);
        REQUIRE(memcmp(&range, &copy, sizeof range) == 0);
    }
    REQUIRE(column_median(&again.voltages) == column_median(&frame->voltages));
    free(bytes.items);
}

void fuzz_one(struct input input)
{
    struct discharge_frame frame;
    for (struct unpacker from = {input.bytes, input.size}; frame_unpack(&from, &frame);) {
        check(&frame);
    }
}
