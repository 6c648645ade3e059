#include "client/core/wire/lz4.h"

/* A sequence: | literals: 4, match: 4 | more length | literals | distance back: 16 | more length |
 */
enum {
    TOKEN_LENGTH_BITS = 4,
    TOKEN_LENGTH_MAX = (1 << TOKEN_LENGTH_BITS) - 1,
    SHORTEST_MATCH = 4
};

/* A length that fills its part of the token goes on in bytes, up to one that is not full. */
static uint32_t read_length(struct sc_stream *stream, uint32_t length)
{
    for (bool goes_on = length == TOKEN_LENGTH_MAX; goes_on;) {
        uint32_t byte = sc_stream_byte(stream);
        length += byte;
        goes_on = byte == UINT8_MAX && length < SC_CACHE_MAX_BYTES;
    }
    return length;
}

void sc_lz4_read(struct sc_stream *stream, uint8_t *bytes, uint32_t count)
{
    for (uint32_t done = 0;;) {
        uint32_t token = sc_stream_byte(stream);
        uint32_t length = read_length(stream, token >> TOKEN_LENGTH_BITS);
        if (!sc_stream_require(stream, length <= count - done))
            return;
        sc_stream_read(stream, bytes + done, length);
        done += length;
        if (done == count)
            return;
        uint32_t back = sc_stream_byte(stream);
        back |= sc_stream_byte(stream) << 8;
        length = SHORTEST_MATCH + read_length(stream, token & TOKEN_LENGTH_MAX);
        if (!sc_stream_require(stream, back > 0 && back <= done && length <= count - done))
            return;
        for (; length; length--, done++)
            bytes[done] = bytes[done - back];
    }
}

void sc_lz4_read_field(struct sc_stream *stream, uint8_t *bytes, uint32_t count)
{
    if (stream->unread == count)
        sc_stream_read(stream, bytes, count);
    else
        sc_lz4_read(stream, bytes, count);
}
