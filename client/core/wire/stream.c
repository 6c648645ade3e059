#include "client/core/wire/stream.h"

bool sc_stream_require(struct sc_stream *stream, bool condition)
{
    if (!condition && !stream->error)
        stream->error = SC_ERR_PROTOCOL;
    return !stream->error;
}

static void absorb(struct sc_stream *stream, const uint8_t *bytes, uint32_t count)
{
    while (stream->config->key && count--)
        sc_siphash_add(&stream->mac, *bytes++);
}

uint32_t sc_stream_byte(struct sc_stream *stream)
{
    if (!sc_stream_require(stream, stream->unread > 0))
        return 0;
    stream->unread--;
    int byte = stream->config->receive(stream->config->context);
    if (byte < 0) {
        stream->error = SC_ERR_LINK;
        return 0;
    }
    if (stream->config->key)
        sc_siphash_add(&stream->mac, (uint8_t)byte);
    return (uint32_t)byte;
}

uint32_t sc_stream_varint(struct sc_stream *stream)
{
    uint32_t value = 0;
    for (uint32_t shift = 0; sc_stream_require(stream, shift < 32); shift += SC_VARINT_BITS) {
        uint32_t byte = sc_stream_byte(stream);
        value |= byte % SC_VARINT_MORE << shift;
        if (byte < SC_VARINT_MORE)
            return value;
    }
    return 0;
}

void sc_stream_read(struct sc_stream *stream, uint8_t *bytes, uint32_t count)
{
    while (count--)
        *bytes++ = (uint8_t)sc_stream_byte(stream);
}

static int transmit(const struct sc_config *config, const uint8_t *bytes, uint32_t count)
{
    return config->send(config->context, bytes, count) < 0 ? SC_ERR_LINK : SC_CORE_AWAITS_REPLY;
}

int sc_stream_send(struct sc_stream *stream, const uint8_t *bytes, uint32_t count)
{
    absorb(stream, bytes, count);
    return transmit(stream->config, bytes, count);
}

static void begin_tag(struct sc_stream *stream, const uint8_t *key)
{
    sc_siphash_begin(&stream->mac, key);
    for (uint32_t shift = 0; shift < 32; shift += 8)
        sc_siphash_add(&stream->mac, (uint8_t)(stream->tags >> shift));
    stream->tags++;
}

void sc_stream_open(struct sc_stream *stream)
{
    stream->tags = 0;
    begin_tag(stream, stream->config->key);
}

void sc_stream_take_tag(struct sc_stream *stream, uint8_t tag[SC_TAG_BYTES])
{
    sc_siphash_finish(&stream->mac, tag);
    begin_tag(stream, stream->session_key);
}

void sc_stream_derive_key(struct sc_stream *stream)
{
    sc_siphash_finish(&stream->mac, stream->session_key);
    begin_tag(stream, stream->config->key);
    absorb(stream, stream->session_key, SC_TAG_BYTES);
    sc_stream_take_tag(stream, stream->session_key + SC_TAG_BYTES);
}

int sc_stream_send_signed(struct sc_stream *stream, uint8_t *bytes, uint32_t count)
{
    uint8_t *tag = bytes + count - SC_TAG_BYTES;
    absorb(stream, bytes, count - SC_TAG_BYTES);
    sc_stream_take_tag(stream, tag);
    absorb(stream, tag, SC_TAG_BYTES);
    return transmit(stream->config, bytes, count);
}
