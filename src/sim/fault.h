/* Seeded faults of the line, applied to replies. */
#ifndef SIM_FAULT_H
#define SIM_FAULT_H

#include "sim/frame.h"

enum sim_fault {
    SIM_FAULT_DROP,
    SIM_FAULT_LATE,
    SIM_FAULT_SPLIT,
    /* Part of the reply, and then the connection closes or the adapter is replugged. */
    SIM_FAULT_DISCONNECT,
    /* Any byte on RTU; on TCP, whose data nothing checks, a byte of the header. */
    SIM_FAULT_CORRUPT,
    SIM_FAULTS
};

/* Zeroed is a perfect line. */
struct sim_faults {
    uint32_t seed;
    /* Each kind's share of the replies. */
    uint16_t permille[SIM_FAULTS];
    /* The bounds of a late reply's delay. */
    int32_t late_min_ms;
    int32_t late_max_ms;

    uint32_t draws;
    uint32_t injected[SIM_FAULTS];
};

/* A reply and the way in which it is to be sent. */
struct sim_delivery {
    struct sim_frame frame;
    int32_t delay_ms;
    /* Bytes sent at a time, a millisecond apart. */
    size_t piece;
    bool hangs_up;
};

struct sim_delivery sim_faults_apply(struct sim_faults *faults, const struct sim_frame *reply,
                                     bool is_rtu);

#endif
