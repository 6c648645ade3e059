/*
 * Protobuf on the device's link, with no receive buffer. Every byte in either direction feeds the
 * next tag. A read that fails records `core->error`; all later reads then give zeros.
 */
#ifndef SC_CORE_WIRE_STREAM_H
#define SC_CORE_WIRE_STREAM_H

#include "client/core/code/core.h"

/* Records the reply's first error. */
void sc_stream_fail(struct sc_core *core, int error);

uint32_t sc_stream_byte(struct sc_core *core);
uint32_t sc_stream_varint(struct sc_core *core);
void sc_stream_read(struct sc_core *core, uint8_t *bytes, uint32_t count);

/* Reads an LZ4 block that unpacks to exactly `count` bytes. */
void sc_stream_unpack(struct sc_core *core, uint8_t *bytes, uint32_t count);

/* Reads a tag. Returns whether it is the right one. */
bool sc_stream_check_tag(struct sc_core *core);

/* Starts the first tag of a connection, under the shared key. */
void sc_stream_open(struct sc_core *core);

/* After the challenge: derives the connection's key and sends the proof. Returns as a step does. */
int sc_stream_prove_key(struct sc_core *core);

/* Each appends a field at `end`, and returns the new end. */
uint8_t *sc_stream_put_varint(uint8_t *end, uint32_t field, uint32_t value);
uint8_t *sc_stream_put_fixed64(uint8_t *end, uint32_t field, const uint8_t *value);

/*
 * Sends the fields from `message + 1` to `end`, under 128 bytes; the first byte is for their
 * length. Returns as a step does.
 */
int sc_stream_send(struct sc_core *core, uint8_t *message, uint8_t *end);

/* With SC_CORE_DATA: send a message in parts, of which a tag may be the last. False on failure. */
bool sc_stream_send_part(struct sc_core *core, const uint8_t *bytes, uint32_t count);
bool sc_stream_send_tag(struct sc_core *core);

#endif
