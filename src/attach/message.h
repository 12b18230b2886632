/* The attach protocol. A message is its length, the protocol's version, its type and a body. That
 * header never changes, so any two versions can tell that they differ. A client sends one request
 * at a time, and each but MESSAGE_FOCUS gets a reply of the same type. */
#ifndef ATTACH_MESSAGE_H
#define ATTACH_MESSAGE_H

#include <sys/un.h>

#include "attach/codec.h"
#include "live/feed.h"

enum {
    /* Raise it with any change to a body. */
    PROTOCOL_VERSION = 1,
    MAX_REQUEST_BYTES = 1 << 22,
    MAX_REPLY_BYTES = 1 << 28
};

enum message_type {
    MESSAGE_SNAPSHOT,
    MESSAGE_ORDER,
    MESSAGE_FOCUS,
    MESSAGE_JOURNAL,
    MESSAGE_INQUIRY
};

struct header {
    /* Of the whole message. */
    uint32_t length;
    uint16_t version;
    uint16_t type;
};

enum transfer {
    TRANSFER_DONE,
    TRANSFER_UNFINISHED,
    TRANSFER_BROKEN
};

/* The socket's address by way of an open folder, since its path may be too long for one. */
struct sockaddr_un message_address(int folder_fd);
#define SOCKET_NAME "batterytop.sock"

void message_begin(struct codec *codec, enum message_type type);
bool message_send(int fd, struct codec *codec, int64_t limit_ms);
/* Adds to what `codec` has received so far; start with codec_start_writing. When it is done, the
 * codec is ready to read the body. */
enum transfer message_receive(int fd, struct codec *codec, size_t max_bytes, int64_t limit_ms,
                              struct header *header);

/* Allocates `*serials`, which the order then points to, and the caller frees. */
void code_order(struct codec *codec, struct order *order, uint64_t **serials);
void code_journal_query(struct codec *codec, struct journal_query *query);
void code_journal_page(struct codec *codec, struct journal_page *page);
void code_inquiry(struct codec *codec, struct inquiry *inquiry);
void code_rows(struct codec *codec, enum inquiry_kind kind, struct rows *rows);

#endif
