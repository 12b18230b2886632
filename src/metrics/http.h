/* Answers HTTP on the connections that it is given. One thread uses it at a time. */
#ifndef METRICS_HTTP_H
#define METRICS_HTTP_H

#include "live/live.h"

enum {
    /* Each may hold a snapshot. One more displaces the idlest. */
    HTTP_MAX_CLIENTS = 8,
    HTTP_MAX_REQUEST_BYTES = 8192,
    /* Longer than Prometheus's usual minute between scrapes, so that it keeps its connection. */
    HTTP_IDLE_S = 75
};

struct http;

/* NULL, with the reason, if the library cannot be had. */
struct http *http_new(struct live *live, bool has_cells, struct problem *problem);
/* Closes every connection. */
void http_free(struct http *http);

/* Takes a connection from a listening socket. False if the process lacks the means. */
bool http_admit(struct http *http, int listener);
/* Does what can be done without waiting. Returns the longest wait on `http_descriptor` before the
 * next call, in milliseconds, or -1 for no limit. */
int http_work(struct http *http);
int http_descriptor(const struct http *http);

#endif
