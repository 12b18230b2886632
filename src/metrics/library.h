/* libmicrohttpd, loaded when it is first needed. It brings a TLS library with it, which would cost
 * every instance and command megabytes of memory if it were linked. */
#ifndef METRICS_LIBRARY_H
#define METRICS_LIBRARY_H

#include <microhttpd.h>

#include "util/problem.h"

struct library {
    __typeof__(MHD_start_daemon) *start_daemon;
    __typeof__(MHD_stop_daemon) *stop_daemon;
    __typeof__(MHD_get_daemon_info) *get_daemon_info;
    __typeof__(MHD_get_timeout) *get_timeout;
    __typeof__(MHD_run) *run;
    __typeof__(MHD_add_connection) *add_connection;
    __typeof__(MHD_get_connection_info) *get_connection_info;
    __typeof__(MHD_create_response_from_buffer) *create_response_from_buffer;
    __typeof__(MHD_create_response_from_callback) *create_response_from_callback;
    __typeof__(MHD_add_response_header) *add_response_header;
    __typeof__(MHD_queue_response) *queue_response;
    __typeof__(MHD_destroy_response) *destroy_response;
};

/* It stays loaded until the process ends. */
bool library_load(struct library *library, struct problem *problem);

#endif
