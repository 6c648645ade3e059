/* The HTTP listener for /metrics and /healthz. Each connection carries one request.
 * libuv accepts the connections, and libmicrohttpd serves them on the loop's own thread. */
#ifndef SC_SERVER_HTTP_H
#define SC_SERVER_HTTP_H

#include <sys/queue.h>
#include <uv.h>

#include "server/backend.h"

enum {
    SC_HTTP_MOST_CLIENTS = 16
};

struct MHD_Daemon;
struct sc_http_client;

struct sc_http {
    uv_tcp_t listener;
    struct MHD_Daemon *daemon; /* NULL until it listens, and then the next two are not in use */
    uv_poll_t poll;            /* on the daemon's epoll descriptor */
    uv_timer_t timer;          /* for the daemon's timeout, or the oldest client's deadline */
    const struct sc_backend *backend;
    TAILQ_HEAD(, sc_http_client) clients; /* oldest first */
    size_t client_count;
};

/* `backend` must be ready by the time the loop runs. End with sc_http_close(). */
void sc_http_init(struct sc_http *http, uv_loop_t *loop, const struct sc_backend *backend);

/* Without this call, it does nothing. */
int sc_http_listen(struct sc_http *http, const struct sockaddr_storage *address,
                   struct sc_failure *failure);

/* Closes the listener and all its connections. The loop must then run once more. */
void sc_http_close(struct sc_http *http);

#endif
