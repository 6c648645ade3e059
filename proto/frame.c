#include "proto/frame.h"

#include "proto/wire/constants.h"

enum sc_frame_status sc_frame_find(const uint8_t *input, size_t input_bytes,
                                   size_t max_message_bytes, struct sc_frame *frame)
{
    uint64_t length = 0;
    for (size_t i = 0; i < input_bytes; i++) {
        length |= (uint64_t)(input[i] & 0x7f) << (7 * i);
        bool is_last = input[i] < 0x80;
        if (length > max_message_bytes || (!is_last && i + 1 == SC_VARINT_ROOM))
            return SC_FRAME_TOO_LONG;
        if (is_last) {
            *frame = (struct sc_frame){input + i + 1, length, i + 1 + length};
            return frame->bytes <= input_bytes ? SC_FRAME_WHOLE : SC_FRAME_PARTIAL;
        }
    }
    return SC_FRAME_PARTIAL;
}

void sc_frame_append(sc_bytes *output, const ProtobufCMessage *message)
{
    size_t bytes = protobuf_c_message_get_packed_size(message);
    sc_bytes_append_varint(output, (uint32_t)bytes);
    protobuf_c_message_pack(message, sc_bytes_extend(output, bytes));
}

_Static_assert((int)SC_REQUEST_TAG_KEY == (int)SC_REPLY_TAG_KEY,
               "either end signs in the same way");

void sc_frame_append_tagged(sc_bytes *output, const ProtobufCMessage *message)
{
    static const uint8_t blank_tag[SC_TAG_BYTES];
    size_t bytes = protobuf_c_message_get_packed_size(message);
    sc_bytes_append_varint(output, (uint32_t)(bytes + SC_REPLY_TAG_ROOM));
    protobuf_c_message_pack(message, sc_bytes_extend(output, bytes));
    sc_bytes_append_varint(output, SC_REPLY_TAG_KEY);
    sc_bytes_append(output, blank_tag, sizeof blank_tag);
}
