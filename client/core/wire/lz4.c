#include "client/core/wire/lz4.h"

/* A sequence: | literals: 4, match: 4 | more length | literals | distance back: 16 | more length |
 */
enum {
    TOKEN_LENGTH_BITS = 4,
    TOKEN_LENGTH_MAX = (1 << TOKEN_LENGTH_BITS) - 1,
    SHORTEST_MATCH = 4
};

/*
 * A length that fills its part of the token goes on in bytes, up to one that is not full. Each part
 * of a match is copied as it comes, so a long one does not keep the link waiting.
 */
static uint8_t *copy_match(struct sc_stream *stream, uint8_t *at, const uint8_t *end, uint32_t back,
                           uint32_t token_length)
{
    bool goes_on = token_length == TOKEN_LENGTH_MAX;
    for (uint32_t length = SHORTEST_MATCH + token_length;
         sc_stream_require(stream, length <= (uint32_t)(end - at));) {
        for (const uint8_t *from = at - back, *stop = at + length; at < stop;)
            *at++ = *from++;
        if (!goes_on)
            break;
        length = sc_stream_byte(stream);
        goes_on = length == UINT8_MAX;
    }
    return at;
}

static uint32_t read_literal_length(struct sc_stream *stream, uint32_t length)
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
    const uint8_t *end = bytes + count;
    for (uint8_t *at = bytes;;) {
        uint32_t token = sc_stream_byte(stream);
        uint32_t length = read_literal_length(stream, token >> TOKEN_LENGTH_BITS);
        if (!sc_stream_require(stream, length <= (uint32_t)(end - at)))
            return;
        sc_stream_read(stream, at, length);
        at += length;
        if (at == end)
            return;
        uint32_t back = sc_stream_byte(stream);
        back |= sc_stream_byte(stream) << 8;
        if (!sc_stream_require(stream, back > 0 && back <= (uint32_t)(at - bytes)))
            return;
        at = copy_match(stream, at, end, back, token & TOKEN_LENGTH_MAX);
    }
}

void sc_lz4_read_field(struct sc_stream *stream, uint8_t *bytes, uint32_t count)
{
    if (stream->unread == count)
        sc_stream_read(stream, bytes, count);
    else
        sc_lz4_read(stream, bytes, count);
}
