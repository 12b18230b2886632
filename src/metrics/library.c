#include "metrics/library.h"

#include <dlfcn.h>
#include <string.h>

static bool find(void *handle, const char *name, void *function)
{
    void *address = dlsym(handle, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

#define FIND(name) find(handle, "MHD_" #name, &library->name)

bool library_load(struct library *library, struct problem *problem)
{
    void *handle = dlopen("libmicrohttpd.so.12", RTLD_NOW);
    if (handle != NULL && FIND(start_daemon) && FIND(stop_daemon) && FIND(get_daemon_info) &&
        FIND(get_timeout) && FIND(run) && FIND(add_connection) && FIND(get_connection_info) &&
        FIND(create_response_from_buffer) && FIND(create_response_from_callback) &&
        FIND(add_response_header) && FIND(queue_response) && FIND(destroy_response)) {
        return true;
    }
    return problem_set(problem, "install libmicrohttpd12", "cannot serve metrics: %s", dlerror());
}
