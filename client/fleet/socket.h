/* One TCP connection to the server, on a libuv loop. */
#ifndef SC_FLEET_SOCKET_H
#define SC_FLEET_SOCKET_H

#include <stdbool.h>
#include <uv.h>

#include "shared/cli/values.h"

enum {
    SC_SERVER_MAX_ADDRESSES = 8
};

/* A name such as localhost has several addresses, of which the server may listen on one. */
struct sc_server_address {
    char name[272]; /* HOST:PORT, for messages */
    struct sockaddr_storage addresses[SC_SERVER_MAX_ADDRESSES];
    size_t count;
};

/* Looks the host up. */
int sc_server_address_resolve(struct sc_server_address *server, const struct sc_host_port *place,
                              struct sc_failure *failure);

/* Any of these may close the connection, after which none is called. */
struct sc_fleet_socket_events {
    void (*opened)(void *owner);
    void (*received)(void *owner, const uint8_t *bytes, size_t count);
    void (*lost)(void *owner, int error); /* a libuv error, from connecting or reading */
};

struct sc_fleet_socket;

/* Starts to connect. Returns 0 and sets `*connection`, or returns a libuv error. */
int sc_fleet_socket_open(struct sc_fleet_socket **connection, uv_loop_t *loop,
                         const struct sockaddr_storage *address,
                         const struct sc_fleet_socket_events *events, void *owner);

/* Sends a short message at once. Returns 0 or a libuv error. */
int sc_fleet_socket_send(struct sc_fleet_socket *connection, const uint8_t *bytes, size_t count);

/* Takes at most `bytes` from the socket at a time; 0 leaves everything there for now. */
void sc_fleet_socket_limit_reads(struct sc_fleet_socket *connection, size_t bytes);

/* Closes `*connection`, if there is one, and sets it to NULL. The loop frees it. */
void sc_fleet_socket_close(struct sc_fleet_socket **connection);

#endif
