/* A SCADA client's bytes, arriving in pieces, through the slave's connection code and map. The
 * first byte picks the site's settings and the second the size of the pieces. */
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "fuzz/false_clock.h"
#include "fuzz/fuzz.h"
#include "slave/client.h"
#include "util/wire.h"

static struct live *live;

void fuzz_setup(void)
{
    static const uint8_t seeds[][14] = {
        {0, 255, 0, 1, 0, 0, 0, 6, 102, 3, 0, 0, 0, 28},
        {1, 0, 0, 2, 0, 0, 0, 6, 102, 4, 0x06, 0xA4, 0, 125},
        {2, 5, 0, 3, 0, 0, 0, 6, 1, 3, 0, 0, 0, 24},
        {3, 5, 0, 4, 0, 0, 0, 6, 133, 3, 0xC7, 0x39, 0, 120},
        {0, 5, 0, 5, 0, 0, 0, 6, 102, 6, 0, 129, 0, 1},
    };
    for (size_t i = 0; i < COUNT_OF(seeds); i++) {
        fuzz_sow(seeds[i], sizeof seeds[i]);
    }
    struct model model = {0};
    live = live_new(&model);
    snapshot_copy(live_lock(live), fuzz_plant());
    live_unlock(live);
    false_now_ms = fuzz_plant()->now_ms;
}

/* Each reply answers the next request, and only a read of 1 to 125 registers gets data. */
static void check_replies(int peer, struct input *requests)
{
    uint8_t bytes[CLIENT_REPLIES_A_TURN * FRAME_MAX_SIZE];
    const ssize_t length = recv(peer, bytes, sizeof bytes, 0);
    for (ssize_t at = 0; at < length;) {
        const uint8_t *reply = &bytes[at];
        const uint8_t *request = requests->bytes;
        REQUIRE(requests->size >= 8 && length - at >= 9);
        const size_t request_size = 6U + wire_get16(&request[4]);
        const ssize_t reply_size = 6 + wire_get16(&reply[4]);
        REQUIRE(request_size <= requests->size && reply_size <= length - at);
        REQUIRE(memcmp(reply, request, 4) == 0 && reply[6] == request[6]);
        if (reply[7] < 0x80) {
            REQUIRE(reply[7] == request[7] && (reply[7] == 3 || reply[7] == 4));
            REQUIRE(request_size == 12 && reply[8] == 2 * wire_get16(&request[10]));
            REQUIRE(reply[8] > 0 && reply_size == 9 + reply[8]);
        } else {
            REQUIRE(reply[7] == (request[7] | 0x80) && reply_size == 9 && reply[8] != 0);
        }
        *requests = (struct input){request + request_size, requests->size - request_size};
        at += reply_size;
    }
}

void fuzz_one(struct input input)
{
    const uint8_t settings = input_byte(&input);
    const size_t piece = 1U + input_byte(&input);
    const struct site_config config = {.when_stale = settings & 1, .word_order = settings >> 1 & 1};
    int ends[2];
    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    struct client client = {.fd = ends[0], .config = &config};
    struct input unanswered = input;
    for (size_t at = 0; at < input.size && client.need != CLIENT_NEEDS_CLOSING; at += piece) {
        REQUIRE(send(ends[1], input.bytes + at, MIN(piece, input.size - at), 0) > 0);
        uint8_t next = 0;
        do {
            client_take_turn(&client, live);
            check_replies(ends[1], &unanswered);
        } while (client.need == CLIENT_NEEDS_ROOM ||
                 (client.need == CLIENT_NEEDS_INPUT && recv(ends[0], &next, 1, MSG_PEEK) > 0));
    }
    /* What is left is less than a request. */
    REQUIRE(client.need == CLIENT_NEEDS_CLOSING || unanswered.size < 6 ||
            unanswered.size < 6U + wire_get16(&unanswered.bytes[4]));
    close(ends[0]);
    close(ends[1]);
}
