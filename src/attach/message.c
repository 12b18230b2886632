#include "attach/message.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>

#include "util/mem.h"
#include "util/text.h"

enum {
    /* Memory is taken as bytes arrive, not on a length's word. */
    CHUNK_BYTES = 1 << 18
};

struct sockaddr_un message_address(int folder_fd)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    text_format(address.sun_path, sizeof address.sun_path, "/proc/self/fd/%d/" SOCKET_NAME,
                folder_fd);
    return address;
}

void message_begin(struct codec *codec, enum message_type type)
{
    struct header header = {0, PROTOCOL_VERSION, (uint16_t)type};
    codec_start_writing(codec);
    CODE(codec, header);
}

/* After a transfer that did nothing: whether another is worth trying. */
static bool await(int fd, int16_t events, int64_t deadline_ms)
{
    struct pollfd watched = {.fd = fd, .events = events};
    const int64_t left_ms = deadline_ms - clock_now_ms();
    return left_ms > 0 && poll(&watched, 1, (int)MIN(left_ms, INT32_MAX)) != 0;
}

static bool may_pass(ssize_t result)
{
    return result < 0 && (errno == EAGAIN || errno == EINTR);
}

bool message_send(int fd, struct codec *codec, int64_t limit_ms)
{
    const int64_t deadline_ms = clock_now_ms() + limit_ms;
    const uint32_t length = (uint32_t)codec->length;
    memcpy(codec->bytes, &length, sizeof length);
    for (size_t sent = 0; sent < length;) {
        const ssize_t count =
            send(fd, codec->bytes + sent, length - sent, MSG_NOSIGNAL | MSG_DONTWAIT);
        if (count > 0) {
            sent += (size_t)count;
        } else if (!may_pass(count) || !await(fd, POLLOUT, deadline_ms)) {
            return false;
        }
    }
    return true;
}

enum transfer message_receive(int fd, struct codec *codec, size_t max_bytes, int64_t limit_ms,
                              struct header *header)
{
    const int64_t deadline_ms = clock_now_ms() + limit_ms;
    for (;;) {
        *header = (struct header){.length = sizeof *header};
        if (codec->length >= sizeof *header) {
            memcpy(header, codec->bytes, sizeof *header);
        }
        if (header->length < sizeof *header || header->length > max_bytes) {
            return TRANSFER_BROKEN;
        }
        if (codec->length == header->length) {
            codec_start_reading(codec, sizeof *header);
            return TRANSFER_DONE;
        }
        const size_t wanted = MIN(header->length - codec->length, CHUNK_BYTES);
        codec->bytes = mem_reserve(codec->bytes, &codec->capacity, codec->length + wanted, 1);
        const ssize_t count = recv(fd, codec->bytes + codec->length, wanted, MSG_DONTWAIT);
        if (count > 0) {
            codec->length += (size_t)count;
        } else if (!may_pass(count)) {
            return TRANSFER_BROKEN;
        } else if (!await(fd, POLLIN, deadline_ms)) {
            return TRANSFER_UNFINISHED;
        }
    }
}

/* The user is not sent: the engine takes it from the socket. */
void code_order(struct codec *codec, struct order *order, uint64_t **serials)
{
    CODE_ENUM(codec, order->type, ORDER_TYPES);
    CODE_TEXT(codec, order->device);
    CODE(codec, order->string);
    CODE(codec, order->cell);
    CODE(codec, order->duration_ms);
    CODE_TEXT(codec, order->note);
    order->count = code_count(codec, order->count, MAX_REQUEST_BYTES, sizeof **serials);
    *serials = codec->is_reading ? mem_new(order->count, sizeof **serials)
                                 : mem_assign(NULL, order->serials, order->count, sizeof **serials);
    code_bytes(codec, *serials, order->count * sizeof **serials);
    order->serials = *serials;
}

void code_journal_query(struct codec *codec, struct journal_query *query)
{
    CODE_TEXT(codec, query->filter);
    CODE(codec, query->from_id);
    code_bool(codec, &query->is_forward);
    CODE(codec, query->limit);
}

void code_journal_page(struct codec *codec, struct journal_page *page)
{
    page->count = code_count(codec, page->count, JOURNAL_PAGE_MAX, 1);
    if (codec->is_reading) {
        page->events = mem_resize(page->events, 0, page->count, sizeof *page->events);
    }
    for (size_t i = 0; i < page->count; i++) {
        struct event *event = &page->events[i];
        CODE(codec, event->id);
        CODE_ENUM(codec, event->type, EVENT_TYPES);
        CODE(codec, event->wall_ms);
        CODE_TEXT(codec, event->alarm_id);
        CODE_TEXT(codec, event->device);
        CODE_TEXT(codec, event->where);
        CODE_TEXT(codec, event->text);
        CODE_ENUM(codec, event->severity, SEVERITY_CRITICAL + 1);
        CODE_TEXT(codec, event->value);
        CODE_TEXT(codec, event->user);
        CODE_TEXT(codec, event->note);
    }
}

void code_inquiry(struct codec *codec, struct inquiry *inquiry)
{
    CODE_ENUM(codec, inquiry->kind, INQUIRY_KINDS);
    CODE_TEXT(codec, inquiry->device);
    CODE(codec, inquiry->ups);
    CODE(codec, inquiry->string);
    CODE(codec, inquiry->cell);
    CODE_ENUM(codec, inquiry->channel, CHANNELS);
    CODE_ENUM(codec, inquiry->tier, TIERS);
    CODE(codec, inquiry->from_ms);
    CODE(codec, inquiry->to_ms);
    CODE(codec, inquiry->count);
    CODE(codec, inquiry->discharge);
}

/* Rows are integers with no padding, so they go as they are. */
void code_rows(struct codec *codec, enum inquiry_kind kind, struct rows *rows)
{
    const size_t size = inquiry_row_size[kind];
    rows->count = code_count(codec, rows->count, MAX_REPLY_BYTES, size);
    rows->items = mem_reserve(rows->items, &rows->capacity, rows->count * size, 1);
    code_bytes(codec, rows->items, rows->count * size);
}
