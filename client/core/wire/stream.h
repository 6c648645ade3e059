/*
 * The bytes of the device's link, with no receive buffer. Every byte in either direction feeds the
 * next tag. A read that fails records `error`; all later reads then give zeros, or nothing.
 */
#ifndef SC_CORE_WIRE_STREAM_H
#define SC_CORE_WIRE_STREAM_H

#include <stdbool.h>

#include "client/core/port/config.h"
#include "client/core/wire/siphash.h"
#include "proto/wire/constants.h"

/* A step returns this when it has sent a message, or when another reply follows. */
enum {
    SC_CORE_AWAITS_REPLY = 1
};

/* Bytes of a reply that were taken off the link during slow work. They wait in the tcache. */
struct sc_backlog {
    sc_cache_offset start;
    uint16_t capacity, written, read;
};

struct sc_stream {
    const struct sc_config *config;
    uint32_t unread; /* bytes left in the message or field being read */
    uint32_t after;  /* the rest of the message, after that field */
    int error;       /* the first thing that went wrong with this reply */
    uint32_t tags;   /* sent and received on this connection */
    struct sc_backlog backlog;
    uint8_t session_key[SC_KEY_BYTES];
    struct sc_siphash mac;
};

/* Records SC_ERR_PROTOCOL unless `condition` holds. Returns whether the reply is still sound. */
bool sc_stream_require(struct sc_stream *stream, bool condition);

static inline bool sc_stream_has_more(const struct sc_stream *stream)
{
    return stream->unread && !stream->error;
}

uint32_t sc_stream_byte(struct sc_stream *stream);
uint32_t sc_stream_varint(struct sc_stream *stream);
void sc_stream_read(struct sc_stream *stream, uint8_t *bytes, uint32_t count);

/*
 * Slow work calls this about once for each byte that a UART could bring meanwhile. It waits for the
 * reply's next byte, if there is one and the backlog has room, so that the UART does not overflow.
 */
void sc_stream_keep_up(struct sc_stream *stream);

/* Sends a message or a part of one. Returns SC_CORE_AWAITS_REPLY or SC_ERR_LINK. */
int sc_stream_send(struct sc_stream *stream, const uint8_t *bytes, uint32_t count);

/* Starts the first tag of a connection, under the shared key. */
void sc_stream_open(struct sc_stream *stream);

/* After the challenge: derives the connection's key. */
void sc_stream_derive_key(struct sc_stream *stream);

/* Ends the tag over all bytes so far, and starts the next. */
void sc_stream_take_tag(struct sc_stream *stream, uint8_t tag[SC_TAG_BYTES]);

/* As sc_stream_send(), but first sets the last SC_TAG_BYTES to the tag over all before them. */
int sc_stream_send_signed(struct sc_stream *stream, uint8_t *bytes, uint32_t count);

#endif
