/* Each client has a thread of its own, so a stuck one holds up nobody, and may wait for the disk.
 */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "attach/answer.h"
#include "attach/attach.h"
#include "store/folder.h"
#include "util/mem.h"
#include "util/thread.h"
#include "util/user.h"

enum {
    /* For a reply that is not being taken. A console that is dropped attaches again. */
    SEND_LIMIT_MS = 30000,
    /* A newcomer counts as idle for this long, so that a silent crowd displaces no console. */
    NEWCOMER_IDLE_US = 10000000,
    REAP_MS = 1000,
    /* When there is no descriptor for a newcomer. */
    PAUSE_MS = 200
};

/* One copy of the model for all guests to encode from. Nobody waits for a socket while holding it.
 */
struct scratch {
    pthread_mutex_t lock;
    struct snapshot snapshot;
};

struct guest {
    int fd;
    struct scratch *scratch;
    struct feed feed;
    pthread_t thread;
    /* When it last had a whole request. */
    atomic_int_fast64_t active_us;
    atomic_bool has_left;
};

struct attach_server {
    struct feed_source source;
    int folder_fd;
    int listener;
    int stop;
    pthread_t thread;
    struct scratch scratch;
    /* A free slot is NULL. */
    struct guest *guests[ATTACH_MAX_CLIENTS];
};

static bool answer_guest(const struct guest *guest, uint16_t type, struct codec *request,
                         struct codec *reply)
{
    if (type != MESSAGE_SNAPSHOT) {
        return answer(&guest->feed, type, request, NULL, reply);
    }
    pthread_mutex_lock(&guest->scratch->lock);
    const bool is_answered = answer(&guest->feed, type, request, &guest->scratch->snapshot, reply);
    pthread_mutex_unlock(&guest->scratch->lock);
    return is_answered;
}

static void *host(void *argument)
{
    struct guest *guest = argument;
    struct codec request = {0};
    struct codec reply = {0};
    struct header header;
    while (message_receive(guest->fd, &request, MAX_REQUEST_BYTES, INT64_MAX / 2, &header) ==
           TRANSFER_DONE) {
        atomic_store(&guest->active_us, clock_now_us());
        if (header.version != PROTOCOL_VERSION) {
            /* A bare header tells it our version. */
            message_begin(&reply, MESSAGE_SNAPSHOT);
            message_send(guest->fd, &reply, SEND_LIMIT_MS);
            break;
        }
        if (!answer_guest(guest, header.type, &request, &reply) ||
            (reply.length > 0 && !message_send(guest->fd, &reply, SEND_LIMIT_MS))) {
            break;
        }
        codec_start_writing(&request);
    }
    shutdown(guest->fd, SHUT_RDWR);
    guest->feed.close(guest->feed.context);
    free(request.bytes);
    free(reply.bytes);
    atomic_store(&guest->has_left, true);
    return NULL;
}

static void see_off(struct guest **slot)
{
    struct guest *guest = *slot;
    shutdown(guest->fd, SHUT_RDWR);
    pthread_join(guest->thread, NULL);
    close(guest->fd);
    free(guest);
    *slot = NULL;
}

static void reap(struct attach_server *server)
{
    for (size_t i = 0; i < ATTACH_MAX_CLIENTS; i++) {
        if (server->guests[i] != NULL && atomic_load(&server->guests[i]->has_left)) {
            see_off(&server->guests[i]);
        }
    }
}

static struct guest **free_slot(struct attach_server *server)
{
    struct guest **idlest = server->guests;
    for (struct guest **slot = server->guests; slot < server->guests + ATTACH_MAX_CLIENTS; slot++) {
        if (*slot == NULL) {
            return slot;
        }
        if (atomic_load(&(*slot)->active_us) < atomic_load(&(*idlest)->active_us)) {
            idlest = slot;
        }
    }
    see_off(idlest);
    return idlest;
}

static void admit(struct attach_server *server)
{
    const int fd = accept4(server->listener, NULL, NULL, SOCK_CLOEXEC);
    struct ucred peer;
    socklen_t size = sizeof peer;
    if (fd < 0) {
        latch_wait(server->stop, PAUSE_MS);
        return;
    }
    if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0) {
        close(fd);
        return;
    }
    char user[USER_SIZE];
    struct guest *guest = mem_new(1, sizeof *guest);
    guest->fd = fd;
    guest->scratch = &server->scratch;
    guest->feed =
        server->source.open(server->source.context, user_name(peer.uid, user, sizeof user));
    atomic_store(&guest->active_us, clock_now_us() - NEWCOMER_IDLE_US);
    *free_slot(server) = guest;
    guest->thread = thread_start("guest", host, guest);
}

static void *run(void *argument)
{
    struct attach_server *server = argument;
    while (!latch_wait(server->stop, 0)) {
        const bool is_knocking = latch_poll(server->stop, server->listener, POLLIN, REAP_MS);
        reap(server);
        if (is_knocking) {
            admit(server);
        }
    }
    return NULL;
}

/* Nobody can connect before listen(), so the mode is right from the first moment that counts. */
static bool open_socket(struct attach_server *server, const char *folder)
{
    server->folder_fd = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (server->folder_fd < 0) {
        return false;
    }
    const struct sockaddr_un address = message_address(server->folder_fd);
    unlinkat(server->folder_fd, SOCKET_NAME, 0);
    server->listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (server->listener < 0 ||
        bind(server->listener, (const struct sockaddr *)&address, sizeof address) != 0 ||
        fchmodat(server->folder_fd, SOCKET_NAME, 0660, AT_SYMLINK_NOFOLLOW) != 0) {
        return false;
    }
    folder_adopt(folder, address.sun_path);
    return listen(server->listener, SOMAXCONN) == 0;
}

static void close_socket(struct attach_server *server)
{
    if (server->listener >= 0) {
        unlinkat(server->folder_fd, SOCKET_NAME, 0);
        close(server->listener);
    }
    if (server->folder_fd >= 0) {
        close(server->folder_fd);
    }
}

struct attach_server *attach_listen(const char *folder, struct feed_source source,
                                    struct problem *problem)
{
    struct attach_server *server = mem_new(1, sizeof *server);
    *server = (struct attach_server){.source = source, .listener = -1};
    if (!open_socket(server, folder)) {
        problem_set(problem, "check the permissions of `state_dir`, and its disk",
                    "cannot make %s/" SOCKET_NAME ": %s", folder, strerror(errno));
        close_socket(server);
        free(server);
        return NULL;
    }
    pthread_mutex_init(&server->scratch.lock, NULL);
    server->stop = latch_new();
    server->thread = thread_start("attach", run, server);
    return server;
}

bool attach_socket_is_gone(const struct attach_server *server)
{
    return faccessat(server->folder_fd, SOCKET_NAME, F_OK, 0) != 0 && errno == ENOENT;
}

void attach_stop(struct attach_server *server)
{
    latch_set(server->stop);
    pthread_join(server->thread, NULL);
    close_socket(server);
    for (size_t i = 0; i < ATTACH_MAX_CLIENTS; i++) {
        if (server->guests[i] != NULL) {
            see_off(&server->guests[i]);
        }
    }
    snapshot_free(&server->scratch.snapshot);
    pthread_mutex_destroy(&server->scratch.lock);
    latch_free(server->stop);
    free(server);
}
