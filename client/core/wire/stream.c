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

/* The link's next byte, or a negative number. */
static int receive(struct sc_stream *stream)
{
    int byte = stream->config->receive(stream->config->context);
    if (byte < 0)
        stream->error = SC_ERR_LINK;
    return byte;
}

void sc_stream_keep_up(struct sc_stream *stream)
{
    struct sc_backlog *backlog = &stream->backlog;
    if (backlog->read == backlog->written)
        backlog->read = backlog->written = 0;
    uint32_t waiting = (uint32_t)backlog->written - backlog->read;
    if (!stream->error && backlog->written < backlog->capacity &&
        waiting < stream->unread + stream->after)
        stream->config->cache[backlog->start + backlog->written++] = (uint8_t)receive(stream);
}

uint32_t sc_stream_byte(struct sc_stream *stream)
{
    struct sc_backlog *backlog = &stream->backlog;
    if (stream->error || !stream->unread)
        return sc_stream_require(stream, false);
    stream->unread--;
    int byte = backlog->read == backlog->written
                   ? receive(stream)
                   : stream->config->cache[backlog->start + backlog->read++];
    if (byte < 0)
        return 0;
    if (stream->config->key)
        sc_siphash_add(&stream->mac, (uint8_t)byte);
    return (uint32_t)byte;
}

uint32_t sc_stream_varint(struct sc_stream *stream)
{
    uint32_t value = 0;
    for (uint32_t shift = 0; shift < 32; shift += SC_VARINT_BITS) {
        uint32_t byte = sc_stream_byte(stream);
        value |= byte % SC_VARINT_MORE << shift;
        if (byte < SC_VARINT_MORE)
            return value;
    }
    return sc_stream_require(stream, false);
}

void sc_stream_read(struct sc_stream *stream, uint8_t *bytes, uint32_t count)
{
    const struct sc_config *config = stream->config;
    const uint8_t *end = bytes + count;
    if (!sc_stream_require(stream, count <= stream->unread))
        return;
    while (bytes < end && (config->key || stream->backlog.read != stream->backlog.written))
        *bytes++ = (uint8_t)sc_stream_byte(stream);

    /* Nearly all code passes through this loop. */
    stream->unread -= (uint32_t)(end - bytes);
    for (; bytes < end; bytes++) {
        int byte = config->receive(config->context);
        if (byte < 0) {
            stream->error = SC_ERR_LINK;
            return;
        }
        *bytes = (uint8_t)byte;
    }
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
