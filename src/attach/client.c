/* A feed from an engine in another process. A refresh never waits long, whatever that one does. */
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "attach/attach.h"
#include "attach/code_snapshot.h"
#include "attach/message.h"
#include "util/mem.h"

enum {
    REFRESH_WAIT_MS = 50,
    /* An engine that has owed a snapshot for this long counts as lost. */
    SILENCE_MS = 3000,
    /* For the first snapshot, and for what may need the disk. */
    PATIENCE_MS = 10000,
    REATTACH_MS = 500
};

struct client {
    char *folder;
    /* -1 while detached. */
    int fd;
    int64_t reattach_ms;
    /* Set from losing the engine until its next snapshot. */
    struct problem lost;
    /* The engine speaks another version, or its socket is closed to us. */
    bool is_refused;
    /* It goes out before the next request for a snapshot. */
    uint16_t focus[2];
    bool owes_focus;

    struct codec request;
    struct codec reply;
    /* When the snapshot that is still owed was asked for; NEVER if none is. */
    int64_t asked_ms;
    struct tables tables;
    struct snapshot latest;
    /* When `latest` was asked for, by our clock, and whether anyone has seen it. */
    int64_t latest_ms;
    bool is_unseen;
};

static bool detach(struct client *client, const char *why)
{
    close(client->fd);
    client->fd = -1;
    client->asked_ms = NEVER;
    client->reattach_ms = clock_now_ms() + REATTACH_MS;
    return problem_set(&client->lost, "nothing may be monitoring; check the service", "%s", why);
}

static bool send_request(struct client *client)
{
    return message_send(client->fd, &client->request, SILENCE_MS) ||
           detach(client, "the engine has stopped");
}

static bool send_focus(struct client *client)
{
    client->owes_focus = false;
    message_begin(&client->request, MESSAGE_FOCUS);
    CODE(&client->request, client->focus);
    return send_request(client);
}

static void explain_refusal(struct client *client, int error)
{
    struct stat folder;
    const struct group *group = stat(client->folder, &folder) == 0 ? getgrgid(folder.st_gid) : NULL;
    client->is_refused = error != ENOENT && error != ENOTDIR && error != ECONNREFUSED;
    if (error == EACCES) {
        problem_set(&client->lost, "have yourself added to it, then log in again",
                    "no permission to attach to %s: that is for its owner and the group %s",
                    client->folder, group != NULL ? group->gr_name : "that owns it");
    } else if (client->is_refused) {
        problem_set(&client->lost, "check `state_dir`, and the service", "cannot attach to %s: %s",
                    client->folder, strerror(error));
    }
}

static bool reach(struct client *client)
{
    const int folder_fd = open(client->folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
    const struct sockaddr_un address = message_address(folder_fd);
    const int fd =
        folder_fd < 0 ? -1 : socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd >= 0 && connect(fd, (const struct sockaddr *)&address, sizeof address) == 0) {
        client->fd = fd;
        client->is_refused = false;
    } else {
        explain_refusal(client, errno);
        client->reattach_ms = clock_now_ms() + REATTACH_MS;
    }
    if (client->fd < 0 && fd >= 0) {
        close(fd);
    }
    if (folder_fd >= 0) {
        close(folder_fd);
    }
    client->owes_focus = client->focus[1] != 0;
    return client->fd >= 0;
}

static enum transfer receive(struct client *client, enum message_type type, int64_t limit_ms)
{
    struct header header;
    const enum transfer transfer =
        message_receive(client->fd, &client->reply, MAX_REPLY_BYTES, limit_ms, &header);
    if (transfer == TRANSFER_DONE && header.version != PROTOCOL_VERSION) {
        detach(client, "");
        client->is_refused = true;
        problem_set(&client->lost, "restart whichever of the two is older",
                    "the running batterytop speaks protocol %u, and this one %d", header.version,
                    PROTOCOL_VERSION);
        return TRANSFER_BROKEN;
    }
    if (transfer == TRANSFER_BROKEN || (transfer == TRANSFER_DONE && header.type != type)) {
        detach(client, "the engine has stopped");
        return TRANSFER_BROKEN;
    }
    return transfer;
}

static bool is_understood(struct client *client)
{
    return codec_is_whole(&client->reply) || detach(client, "the engine's reply makes no sense");
}

/* True once no snapshot is owed. */
static bool collect_snapshot(struct client *client, int64_t limit_ms)
{
    if (client->asked_ms == NEVER) {
        return client->fd >= 0;
    }
    const enum transfer transfer = receive(client, MESSAGE_SNAPSHOT, limit_ms);
    if (transfer == TRANSFER_UNFINISHED && clock_now_ms() - client->asked_ms >= SILENCE_MS) {
        problem_set(&client->lost, "it may be stopped or overloaded", "the engine does not answer");
    }
    if (transfer != TRANSFER_DONE) {
        return false;
    }
    struct snapshot snapshot = {0};
    code_snapshot(&client->reply, &client->tables, &snapshot);
    if (!is_understood(client)) {
        snapshot_free(&snapshot);
        return false;
    }
    /* Copied, so that what stays does not move about the heap three times a second. */
    snapshot_copy(&client->latest, &snapshot);
    snapshot_free(&snapshot);
    client->latest_ms = client->asked_ms;
    client->asked_ms = NEVER;
    client->lost = (struct problem){0};
    return true;
}

static bool fetch_snapshot(struct client *client, int64_t limit_ms)
{
    if (client->asked_ms == NEVER && (!client->owes_focus || send_focus(client))) {
        message_begin(&client->request, MESSAGE_SNAPSHOT);
        codec_start_writing(&client->reply);
        client->asked_ms = clock_now_ms();
        send_request(client);
    }
    return collect_snapshot(client, limit_ms);
}

static void refresh(void *context, struct snapshot *snapshot)
{
    struct client *client = context;
    if (!client->is_unseen &&
        (client->fd >= 0 || (clock_now_ms() >= client->reattach_ms && reach(client)))) {
        fetch_snapshot(client, problem_is_set(&client->lost) ? 0 : REFRESH_WAIT_MS);
    }
    client->is_unseen = false;
    snapshot_copy(snapshot, &client->latest);
    /* Time goes on without news, so that old data goes stale by itself. */
    const int64_t passed_ms = clock_now_ms() - client->latest_ms;
    snapshot->now_ms += passed_ms;
    snapshot->wall_ms += passed_ms;
    snapshot->health.is_attached = true;
    snapshot->health.lost = client->lost;
    for (uint16_t i = 0; problem_is_set(&client->lost) && i < snapshot->model.device_count; i++) {
        snapshot->model.devices[i].stale_after_ms = -1;
    }
}

/* Starts a request, if there is an engine to take it. */
static bool begin(struct client *client, enum message_type type, struct problem *problem)
{
    const bool is_ready = !problem_is_set(&client->lost) && collect_snapshot(client, SILENCE_MS);
    message_begin(&client->request, type);
    *problem = client->lost;
    return is_ready;
}

/* Sends it, and reads the problem that the reply begins with. False if there is no reply. */
static bool ask(struct client *client, enum message_type type, struct problem *problem)
{
    codec_start_writing(&client->reply);
    if (send_request(client) && receive(client, type, PATIENCE_MS) == TRANSFER_UNFINISHED) {
        detach(client, "the engine does not answer");
    }
    if (client->fd < 0) {
        return problem_set(problem, "look again once it is back", "not confirmed: %s",
                           client->lost.what);
    }
    code_problem(&client->reply, problem);
    return true;
}

static bool conclude(struct client *client, struct problem *problem)
{
    if (!is_understood(client)) {
        *problem = client->lost;
    }
    return !problem_is_set(problem);
}

static bool give_order(void *context, const struct order *given, size_t *changed,
                       struct problem *problem)
{
    struct client *client = context;
    struct order order = *given;
    uint64_t *serials = NULL;
    if (!begin(client, MESSAGE_ORDER, problem)) {
        return false;
    }
    code_order(&client->request, &order, &serials);
    free(serials);
    if (!ask(client, MESSAGE_ORDER, problem)) {
        return false;
    }
    *changed = code_below(&client->reply, 0, UINT32_MAX);
    return conclude(client, problem);
}

static void focus(void *context, uint16_t device, uint16_t string_index)
{
    struct client *client = context;
    client->focus[0] = device;
    client->focus[1] = string_index;
    client->owes_focus = true;
}

static bool journal(void *context, const struct journal_query *given, struct journal_page *page,
                    struct problem *problem)
{
    struct client *client = context;
    struct journal_query query = *given;
    page->count = 0;
    if (!begin(client, MESSAGE_JOURNAL, problem)) {
        return false;
    }
    code_journal_query(&client->request, &query);
    if (!ask(client, MESSAGE_JOURNAL, problem)) {
        return false;
    }
    code_journal_page(&client->reply, page);
    return conclude(client, problem);
}

static bool inquire(void *context, const struct inquiry *given, struct rows *rows,
                    struct problem *problem)
{
    struct client *client = context;
    struct inquiry inquiry = *given;
    rows->count = 0;
    if (!begin(client, MESSAGE_INQUIRY, problem)) {
        return false;
    }
    code_inquiry(&client->request, &inquiry);
    if (!ask(client, MESSAGE_INQUIRY, problem)) {
        return false;
    }
    code_rows(&client->reply, inquiry.kind, rows);
    return conclude(client, problem);
}

static void close_feed(void *context)
{
    struct client *client = context;
    if (client->fd >= 0) {
        close(client->fd);
    }
    snapshot_free(&client->latest);
    tables_free(&client->tables);
    free(client->request.bytes);
    free(client->reply.bytes);
    free(client->folder);
    free(client);
}

static struct client *client_new(const char *folder)
{
    struct client *client = mem_new(1, sizeof *client);
    client->folder = mem_strdup(folder);
    client->fd = -1;
    return client;
}

static struct feed feed_of(struct client *client)
{
    return (struct feed){client, refresh, give_order, focus, journal, inquire, close_feed};
}

struct feed attach_await(const char *folder, const struct snapshot *last, const struct problem *why)
{
    struct client *client = client_new(folder);
    snapshot_copy(&client->latest, last);
    client->latest_ms = clock_now_ms();
    client->reattach_ms = client->latest_ms + REATTACH_MS;
    client->lost = *why;
    return feed_of(client);
}

enum attach_result attach_connect(const char *folder, struct feed *feed, struct problem *problem)
{
    struct client *client = client_new(folder);
    if (reach(client) && fetch_snapshot(client, PATIENCE_MS)) {
        client->is_unseen = true;
        *feed = feed_of(client);
        return ATTACH_DONE;
    }
    /* One that hangs up without a word is on its way out. */
    const enum attach_result result =
        client->is_refused || client->fd >= 0 ? ATTACH_REFUSED : ATTACH_NOBODY;
    *problem = client->lost;
    close_feed(client);
    return result;
}
