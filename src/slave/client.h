/* One connection to the slave. It never blocks, and does a bounded amount of work in a turn. */
#ifndef SLAVE_CLIENT_H
#define SLAVE_CLIENT_H

#include "config/config.h"
#include "live/live.h"
#include "slave/frame.h"

/* What a client needs before its next turn. */
enum client_need {
    CLIENT_NEEDS_INPUT,
    /* Room to send. Nothing more is read from a client that does not take its replies. */
    CLIENT_NEEDS_ROOM,
    CLIENT_NEEDS_CLOSING
};

enum {
    CLIENT_REPLIES_A_TURN = 8
};

/* Zeroed, with the first four set, is a new one. */
struct client {
    int fd;
    uint16_t site;
    const struct site_config *config;
    /* When it connected or last had a request answered. Half a request does not count. */
    int64_t active_us;
    enum client_need need;
    size_t input_length;
    size_t output_length;
    uint8_t input[FRAME_MAX_SIZE];
    uint8_t output[CLIENT_REPLIES_A_TURN * FRAME_MAX_SIZE];
};

/* Receives, answers and sends what it can, and sets `need`. */
void client_take_turn(struct client *client, struct live *live);

#endif
