#include "slave/client.h"

#include <errno.h>
#include <string.h>

#include "slave/map.h"

static bool is_passing(int error)
{
    return error == EAGAIN || error == EINTR;
}

static void drop_front(uint8_t *bytes, size_t *length, size_t count)
{
    *length -= count;
    memmove(bytes, bytes + count, *length);
}

/* False once the peer has gone. The input holds less than a frame, so there is room. */
static bool receive(struct client *client)
{
    const ssize_t got = recv(client->fd, client->input + client->input_length,
                             sizeof client->input - client->input_length, 0);
    if (got <= 0) {
        return got < 0 && is_passing(errno);
    }
    client->input_length += (size_t)got;
    return true;
}

static bool flush(struct client *client)
{
    if (client->output_length == 0) {
        return true;
    }
    const ssize_t sent = send(client->fd, client->output, client->output_length, MSG_NOSIGNAL);
    if (sent < 0) {
        return is_passing(errno);
    }
    drop_front(client->output, &client->output_length, (size_t)sent);
    return true;
}

static void answer(struct client *client, struct live *live, struct frame *frame)
{
    uint16_t registers[FRAME_MAX_REGISTERS];
    if (frame->exception == EXCEPTION_NONE) {
        frame->exception =
            map_read(live_lock(live), client->site, client->config, frame->read, registers);
        live_unlock(live);
    }
    client->active_us = clock_now_us();
    client->output_length += frame_reply(frame, registers, client->output + client->output_length);
}

/* Returns the state of the input that is left. */
static enum framing answer_some(struct client *client, struct live *live)
{
    for (size_t answered = 0;; answered++) {
        struct frame frame;
        const enum framing framing = frame_parse(client->input, client->input_length, &frame);
        if (framing != FRAMING_WHOLE || answered == CLIENT_REPLIES_A_TURN ||
            sizeof client->output - client->output_length < FRAME_MAX_SIZE) {
            return framing;
        }
        answer(client, live, &frame);
        drop_front(client->input, &client->input_length, frame.size);
    }
}

static enum client_need take_turn(struct client *client, struct live *live)
{
    if (client->need == CLIENT_NEEDS_INPUT && !receive(client)) {
        return CLIENT_NEEDS_CLOSING;
    }
    const enum framing left = answer_some(client, live);
    if (!flush(client)) {
        return CLIENT_NEEDS_CLOSING;
    }
    /* With requests left over, waiting for room is a way to queue behind the other clients. */
    if (client->output_length > 0 || left == FRAMING_WHOLE) {
        return CLIENT_NEEDS_ROOM;
    }
    return left == FRAMING_BROKEN ? CLIENT_NEEDS_CLOSING : CLIENT_NEEDS_INPUT;
}

void client_take_turn(struct client *client, struct live *live)
{
    client->need = take_turn(client, live);
}
