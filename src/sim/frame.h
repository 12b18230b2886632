/* Requests and replies as bytes, seen from a server. libmodbus's own server blocks on half a
 * frame and gives no way to spoil a reply, so the simulators frame for themselves. */
#ifndef SIM_FRAME_H
#define SIM_FRAME_H

#include "sim/device.h"

enum {
    SIM_FRAME_SIZE = 264,
    SIM_MBAP_SIZE = 7
};

struct sim_frame {
    uint8_t bytes[SIM_FRAME_SIZE];
    size_t length;
};

enum sim_parsed {
    SIM_PARSED_REQUEST,
    SIM_PARSED_TOO_LITTLE,
    SIM_PARSED_NOISE
};

/* Moves the first request out of `input`. Noise empties it. `transaction` is 0 for RTU. */
enum sim_parsed sim_frame_take(struct sim_frame *input, bool is_rtu, struct sim_request *request,
                               uint16_t *transaction);
/* `outcome` and `words` are as sim_device_serve gave them. */
struct sim_frame sim_frame_reply(bool is_rtu, uint16_t transaction,
                                 const struct sim_request *request, uint8_t outcome,
                                 const uint16_t *words);

#endif
