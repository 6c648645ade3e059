#include "client/fleet/socket.h"

#include <stdlib.h>
#include <string.h>

#include "shared/base/alloc.h"

enum {
    READ_BUFFER_BYTES = 64 << 10
};

struct sc_fleet_socket {
    uv_tcp_t socket;
    uv_connect_t connecting;
    const struct sc_fleet_socket_events *events;
    void *owner;
    size_t read_limit;
};

int sc_server_address_resolve(struct sc_server_address *server, const struct sc_host_port *place,
                              struct sc_failure *failure)
{
    char port[8];
    snprintf(port, sizeof port, "%u", place->port);
    snprintf(server->name, sizeof server->name, strchr(place->host, ':') ? "[%s]:%s" : "%s:%s",
             place->host, port);
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM};
    struct addrinfo *found;
    int error = getaddrinfo(place->host, port, &hints, &found);
    if (error)
        return sc_fail(failure, "cannot find the host of %s: %s", server->name,
                       gai_strerror(error));
    server->count = 0;
    for (struct addrinfo *at = found; at && server->count < SC_SERVER_MAX_ADDRESSES;
         at = at->ai_next)
        memcpy(&server->addresses[server->count++], at->ai_addr, at->ai_addrlen);
    freeaddrinfo(found);
    return 0;
}

/* Each read is handed on before the next starts, so one buffer serves a whole loop. */
static void lend_buffer(uv_handle_t *handle, size_t suggested_bytes, uv_buf_t *buffer)
{
    static _Thread_local char bytes[READ_BUFFER_BYTES];
    const struct sc_fleet_socket *connection = handle->data;
    (void)suggested_bytes;
    *buffer = (uv_buf_t){.base = bytes, .len = SC_MIN(connection->read_limit, sizeof bytes)};
}

static void on_read(uv_stream_t *stream, ssize_t count, const uv_buf_t *buffer)
{
    struct sc_fleet_socket *connection = stream->data;
    if (count < 0)
        connection->events->lost(connection->owner, (int)count);
    else if (count > 0)
        connection->events->received(connection->owner, (uint8_t *)buffer->base, (size_t)count);
}

void sc_fleet_socket_limit_reads(struct sc_fleet_socket *connection, size_t bytes)
{
    if (bytes && !connection->read_limit)
        uv_read_start((uv_stream_t *)&connection->socket, lend_buffer, on_read);
    else if (!bytes)
        uv_read_stop((uv_stream_t *)&connection->socket);
    connection->read_limit = bytes;
}

static void on_connect(uv_connect_t *request, int error)
{
    struct sc_fleet_socket *connection = request->handle->data;
    if (uv_is_closing((uv_handle_t *)&connection->socket))
        return;
    if (error) {
        connection->events->lost(connection->owner, error);
        return;
    }
    sc_fleet_socket_limit_reads(connection, READ_BUFFER_BYTES);
    connection->events->opened(connection->owner);
}

int sc_fleet_socket_open(struct sc_fleet_socket **connection, uv_loop_t *loop,
                         const struct sockaddr_storage *address,
                         const struct sc_fleet_socket_events *events, void *owner)
{
    struct sc_fleet_socket *opening = sc_alloc(1, sizeof *opening);
    opening->events = events;
    opening->owner = owner;
    uv_tcp_init(loop, &opening->socket);
    opening->socket.data = opening;
    uv_tcp_nodelay(&opening->socket, 1);
    int error = uv_tcp_connect(&opening->connecting, &opening->socket,
                               (const struct sockaddr *)address, on_connect);
    *connection = opening;
    if (error)
        sc_fleet_socket_close(connection);
    return error;
}

int sc_fleet_socket_send(struct sc_fleet_socket *connection, const uint8_t *bytes, size_t count)
{
    /* In lockstep the socket's buffer is empty, so a short write means a broken peer. */
    uv_buf_t buffer = {.base = (char *)bytes, .len = count};
    int sent = uv_try_write((uv_stream_t *)&connection->socket, &buffer, 1);
    if (sent < 0)
        return sent;
    return (size_t)sent == count ? 0 : UV_ENOBUFS;
}

static void on_closed(uv_handle_t *handle)
{
    free(handle->data);
}

void sc_fleet_socket_close(struct sc_fleet_socket **connection)
{
    if (*connection)
        uv_close((uv_handle_t *)&(*connection)->socket, on_closed);
    *connection = NULL;
}
