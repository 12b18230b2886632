#include "metrics/http.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "metrics/library.h"
#include "metrics/page.h"
#include "slave/listener.h"
#include "util/mem.h"

enum {
    BLOCK_BYTES = 32768
};

/* Zeroed is free. */
struct visitor {
    struct MHD_Connection *connection;
    /* When it connected, last made a whole request, or last took part of a page. */
    int64_t active_us;
};

struct http {
    struct library mhd;
    struct MHD_Daemon *daemon;
    struct live *live;
    bool has_cells;
    /* The newcomer needs a place while the idlest leaves. */
    struct visitor visitors[HTTP_MAX_CLIENTS + 1];
};

struct scrape {
    struct page *page;
    struct visitor *visitor;
};

/* The library's own limit keeps a place for every connection. NULL finds a free one. */
static struct visitor *find_visitor(struct http *http, const struct MHD_Connection *connection)
{
    size_t at = 0;
    while (at < HTTP_MAX_CLIENTS && http->visitors[at].connection != connection) {
        at++;
    }
    return &http->visitors[at];
}

static void shed_if_crowded(struct http *http)
{
    struct visitor *idlest = http->visitors;
    for (size_t i = 0; i < COUNT_OF(http->visitors); i++) {
        idlest = http->visitors[i].active_us < idlest->active_us ? &http->visitors[i] : idlest;
    }
    /* A free place counts as the idlest of all. The library closes what has been shut down. */
    if (idlest->connection != NULL) {
        const union MHD_ConnectionInfo *info =
            http->mhd.get_connection_info(idlest->connection, MHD_CONNECTION_INFO_CONNECTION_FD);
        shutdown(info->connect_fd, SHUT_RDWR);
    }
}

static void note_visitor(void *context, struct MHD_Connection *connection, void **unused,
                         enum MHD_ConnectionNotificationCode code)
{
    (void)unused;
    struct http *http = context;
    if (code == MHD_CONNECTION_NOTIFY_STARTED) {
        *find_visitor(http, NULL) = (struct visitor){connection, clock_now_us()};
        shed_if_crowded(http);
    } else {
        *find_visitor(http, connection) = (struct visitor){0};
    }
}

static ssize_t read_scrape(void *context, uint64_t position, char *out, size_t size)
{
    (void)position;
    const struct scrape *scrape = context;
    scrape->visitor->active_us = clock_now_us();
    const size_t count = page_read(scrape->page, out, size);
    return count > 0 ? (ssize_t)count : MHD_CONTENT_READER_END_OF_STREAM;
}

static void free_scrape(void *context)
{
    struct scrape *scrape = context;
    page_free(scrape->page);
    free(scrape);
}

static enum MHD_Result respond(const struct http *http, struct MHD_Connection *connection,
                               unsigned status, struct MHD_Response *response)
{
    if (response == NULL) {
        return MHD_NO;
    }
    http->mhd.add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE,
                                  "text/plain; version=0.0.4; charset=utf-8");
    http->mhd.add_response_header(response, MHD_HTTP_HEADER_ALLOW, "GET, HEAD");
    const enum MHD_Result result = http->mhd.queue_response(connection, status, response);
    http->mhd.destroy_response(response);
    return result;
}

static enum MHD_Result refuse(const struct http *http, struct MHD_Connection *connection,
                              unsigned status)
{
    char text[] = "batterytop answers GET and HEAD of /metrics, with no body.\n";
    return respond(
        http, connection, status,
        http->mhd.create_response_from_buffer(strlen(text), text, MHD_RESPMEM_MUST_COPY));
}

static enum MHD_Result send_page(struct http *http, struct MHD_Connection *connection)
{
    struct snapshot snapshot = {0};
    live_snapshot(http->live, &snapshot);
    struct scrape *scrape = mem_new(1, sizeof *scrape);
    *scrape = (struct scrape){page_new(&snapshot, http->has_cells), find_visitor(http, connection)};
    scrape->visitor->active_us = clock_now_us();
    struct MHD_Response *response = http->mhd.create_response_from_callback(
        MHD_SIZE_UNKNOWN, BLOCK_BYTES, read_scrape, scrape, free_scrape);
    if (response == NULL) {
        free_scrape(scrape);
    }
    return respond(http, connection, MHD_HTTP_OK, response);
}

/* Called after the headers, for each part of a body, and at the end of the request. An answer to
 * the first call closes the connection, with any body unread. */
static enum MHD_Result answer(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *body,
                              size_t *body_size, // NOLINT(readability-non-const-parameter)
                              void **request)
{
    (void)version;
    (void)body;
    struct http *http = context;
    if (strcmp(method, MHD_HTTP_METHOD_GET) != 0 && strcmp(method, MHD_HTTP_METHOD_HEAD) != 0) {
        return refuse(http, connection, MHD_HTTP_METHOD_NOT_ALLOWED);
    }
    if (strcmp(path, "/metrics") != 0) {
        return refuse(http, connection, MHD_HTTP_NOT_FOUND);
    }
    if (*request == NULL) {
        *request = http;
        return MHD_YES;
    }
    return *body_size == 0 ? send_page(http, connection) : MHD_NO;
}

struct http *http_new(struct live *live, bool has_cells, struct problem *problem)
{
    struct http *http = mem_new(1, sizeof *http);
    http->live = live;
    http->has_cells = has_cells;
    if (library_load(&http->mhd, problem)) {
        struct MHD_OptionItem limits[] = {
            {MHD_OPTION_CONNECTION_LIMIT, COUNT_OF(http->visitors), NULL},
            {MHD_OPTION_CONNECTION_MEMORY_LIMIT, HTTP_MAX_REQUEST_BYTES, NULL},
            {MHD_OPTION_CONNECTION_TIMEOUT, HTTP_IDLE_S, NULL},
            {MHD_OPTION_END, 0, NULL},
        };
        http->daemon = http->mhd.start_daemon(
            MHD_USE_EPOLL | MHD_USE_NO_LISTEN_SOCKET, 0, NULL, NULL, answer, http, MHD_OPTION_ARRAY,
            limits, MHD_OPTION_NOTIFY_CONNECTION, note_visitor, http, MHD_OPTION_END);
        if (http->daemon != NULL) {
            return http;
        }
        problem_set(problem, "check `ulimit -n` and the machine's free memory",
                    "cannot serve metrics: libmicrohttpd does not start");
    }
    free(http);
    return NULL;
}

void http_free(struct http *http)
{
    http->mhd.stop_daemon(http->daemon);
    free(http);
}

bool http_admit(struct http *http, int listener)
{
    struct sockaddr_storage peer = {0};
    socklen_t length = sizeof peer;
    const int fd =
        accept4(listener, (struct sockaddr *)&peer, &length, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd < 0) {
        return !listener_lacks_means(errno);
    }
    /* The library closes it if this fails. */
    http->mhd.add_connection(http->daemon, fd, (struct sockaddr *)&peer, length);
    return true;
}

int http_work(struct http *http)
{
    MHD_UNSIGNED_LONG_LONG wait_ms = 0;
    http->mhd.run(http->daemon);
    return http->mhd.get_timeout(http->daemon, &wait_ms) == MHD_YES ? (int)wait_ms : -1;
}

int http_descriptor(const struct http *http)
{
    return http->mhd.get_daemon_info(http->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
}
