#include "sim/fault.h"

#include "sim/random.h"

static int32_t draw(struct sim_faults *faults, int32_t low, int32_t high)
{
    return sim_random((uint64_t)faults->seed << 32 | faults->draws++, low, high);
}

/* SIM_FAULTS for none. */
static enum sim_fault pick(struct sim_faults *faults)
{
    int32_t roll = draw(faults, 0, 999);
    for (enum sim_fault kind = 0; kind < SIM_FAULTS; kind++) {
        roll -= faults->permille[kind];
        if (roll < 0) {
            faults->injected[kind]++;
            return kind;
        }
    }
    return SIM_FAULTS;
}

struct sim_delivery sim_faults_apply(struct sim_faults *faults, const struct sim_frame *reply,
                                     bool is_rtu)
{
    struct sim_delivery delivery = {.frame = *reply, .piece = reply->length};
    const int32_t last = (int32_t)reply->length - 1;
    switch (pick(faults)) {
    case SIM_FAULT_DROP:
        delivery.frame.length = 0;
        break;
    case SIM_FAULT_LATE:
        delivery.delay_ms = draw(faults, faults->late_min_ms, faults->late_max_ms);
        break;
    case SIM_FAULT_SPLIT:
        /* Short replies may go a byte at a time; long ones would take too long that way. */
        delivery.piece = (size_t)draw(faults, 1 + last / 16, last / 2);
        break;
    case SIM_FAULT_DISCONNECT:
        delivery.frame.length = (size_t)draw(faults, 0, last);
        delivery.hangs_up = true;
        break;
    case SIM_FAULT_CORRUPT: {
        const int32_t at = draw(faults, 0, is_rtu ? last : SIM_MBAP_SIZE - 1);
        delivery.frame.bytes[at] ^= (uint8_t)draw(faults, 1, 255);
        break;
    }
    case SIM_FAULTS:
        break;
    }
    return delivery;
}
