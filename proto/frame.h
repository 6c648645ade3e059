/* Framing: each message is a varint length, then that many bytes of protobuf. */
#ifndef SC_PROTO_FRAME_H
#define SC_PROTO_FRAME_H

#include <protobuf-c/protobuf-c.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "shared/base/bytes.h"

enum {
    SC_REQUEST_MAX_BYTES = 4096,
    SC_REPLY_MAX_BYTES = 64 << 20
};

struct sc_frame {
    const uint8_t *message;
    size_t message_bytes;
    size_t bytes; /* with the length */
};

enum sc_frame_status {
    SC_FRAME_TOO_LONG = -1,
    SC_FRAME_PARTIAL,
    SC_FRAME_WHOLE
};

/* Looks for a whole frame at the start of `input`. The frame points into it. */
enum sc_frame_status sc_frame_find(const uint8_t *input, size_t input_bytes,
                                   size_t max_message_bytes, struct sc_frame *frame);

/* Appends the message with its length. */
void sc_frame_append(sc_bytes *output, const ProtobufCMessage *message);

/* The same, with a blank tag after all the message's fields, whatever their numbers. */
void sc_frame_append_tagged(sc_bytes *output, const ProtobufCMessage *message);

#endif
