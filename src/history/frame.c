#include "history/frame.h"

void frame_pack(struct bytes *bytes, const struct discharge_frame *frame)
{
    pack_number(bytes, frame->offset_ms);
    pack_number(bytes, frame->marks);
    pack_number(bytes, frame->current_ma);
    pack_column(bytes, &frame->voltages);
}

bool frame_unpack(struct unpacker *from, struct discharge_frame *frame)
{
    if (from->left == 0) {
        return false;
    }
    frame->offset_ms = unpack_number(from);
    frame->marks = unpack_number(from);
    frame->current_ma = value_narrow(unpack_number(from));
    unpack_column(from, &frame->voltages);
    return true;
}

bool frame_is_inside(const struct discharge_frame *frame)
{
    return (frame->marks & (FRAME_BEFORE | FRAME_AFTER)) == 0;
}
