#include "client/core/wire/stream.h"

void sc_stream_fail(struct sc_core *core, int error)
{
    if (!core->error)
        core->error = error;
}

static void absorb(struct sc_core *core, const uint8_t *bytes, uint32_t count)
{
    while (core->config->key && count--)
        sc_siphash_add(&core->mac, *bytes++);
}

uint32_t sc_stream_byte(struct sc_core *core)
{
    if (core->error)
        return 0;
    if (!core->unread--) {
        core->error = SC_ERR_PROTOCOL;
        return 0;
    }
    int byte = core->config->receive(core->config->context);
    if (byte < 0) {
        core->error = SC_ERR_LINK;
        return 0;
    }
    if (core->config->key)
        sc_siphash_add(&core->mac, (uint8_t)byte);
    return (uint32_t)byte;
}

uint32_t sc_stream_varint(struct sc_core *core)
{
    uint32_t value = 0;
    for (uint32_t shift = 0; shift < 32; shift += 7) {
        uint32_t byte = sc_stream_byte(core);
        value |= (byte & 0x7f) << shift;
        if (byte < 0x80)
            return value;
    }
    sc_stream_fail(core, SC_ERR_PROTOCOL);
    return 0;
}

void sc_stream_read(struct sc_core *core, uint8_t *bytes, uint32_t count)
{
    while (count--)
        *bytes++ = (uint8_t)sc_stream_byte(core);
}

/* An LZ4 length: 15 in the token means that more follows, up to a byte below 255. */
static uint32_t run_length(struct sc_core *core, uint32_t length)
{
    if (length == 15) {
        uint32_t byte;
        do {
            byte = sc_stream_byte(core);
            length += byte;
        } while (byte == 255 && length < SC_CACHE_MAX_BYTES);
    }
    return length;
}

void sc_stream_unpack(struct sc_core *core, uint8_t *bytes, uint32_t count)
{
    uint8_t *at = bytes;
    for (;;) {
        uint32_t token = sc_stream_byte(core);
        uint32_t length = run_length(core, token >> 4);
        if (length > count)
            break;
        sc_stream_read(core, at, length);
        at += length;
        count -= length;
        if (!count)
            return;
        uint32_t back = sc_stream_byte(core);
        back |= sc_stream_byte(core) << 8;
        length = run_length(core, token & 15) + 4;
        if (back - 1 >= (uint32_t)(at - bytes) || length > count)
            break;
        for (count -= length; length; length--, at++)
            *at = *(at - back);
    }
    sc_stream_fail(core, SC_ERR_PROTOCOL);
}

static void begin_tag(struct sc_core *core, const uint8_t *key)
{
    sc_siphash_begin(&core->mac, key);
    absorb(core, (const uint8_t *)&core->tags, sizeof core->tags);
    core->tags++;
}

static void take_tag(struct sc_core *core, uint8_t *tag)
{
    sc_siphash_finish(&core->mac, tag);
    begin_tag(core, core->session_key);
}

bool sc_stream_check_tag(struct sc_core *core)
{
    uint8_t tag[SC_TAG_BYTES];
    take_tag(core, tag);
    uint32_t difference = 0;
    for (uint32_t i = 0; i < SC_TAG_BYTES; i++)
        difference |= tag[i] ^ sc_stream_byte(core);
    return !difference;
}

void sc_stream_open(struct sc_core *core)
{
    core->tags = 0;
    begin_tag(core, core->config->key);
}

static int transmit(struct sc_core *core, const uint8_t *message)
{
    if (core->config->send(core->config->context, message, message[0] + 1u) < 0)
        return SC_ERR_LINK;
    return SC_CORE_AWAITS_REPLY;
}

int sc_stream_prove_key(struct sc_core *core)
{
    sc_siphash_finish(&core->mac, core->session_key);
    begin_tag(core, core->config->key);
    absorb(core, core->session_key, SC_TAG_BYTES);
    take_tag(core, core->session_key + SC_TAG_BYTES);

    uint8_t proof[2 + SC_TAG_BYTES];
    proof[0] = 1 + SC_TAG_BYTES;
    proof[1] = SC_FIELD_TAG << 3 | SC_WIRE_FIXED64;
    absorb(core, proof, 2);
    take_tag(core, proof + 2);
    absorb(core, proof + 2, SC_TAG_BYTES);
    return transmit(core, proof);
}

uint8_t *sc_stream_put_varint(uint8_t *end, uint32_t field, uint32_t value)
{
    *end++ = (uint8_t)(field << 3 | SC_WIRE_VARINT);
    for (; value >= 0x80; value >>= 7)
        *end++ = (uint8_t)(value | 0x80);
    *end++ = (uint8_t)value;
    return end;
}

uint8_t *sc_stream_put_fixed64(uint8_t *end, uint32_t field, const uint8_t *value)
{
    *end++ = (uint8_t)(field << 3 | SC_WIRE_FIXED64);
    for (uint32_t i = 0; i < 8; i++)
        *end++ = value[i];
    return end;
}

int sc_stream_send(struct sc_core *core, uint8_t *message, uint8_t *end)
{
    uint32_t count = (uint32_t)(end - message);
    message[0] = (uint8_t)(count - 1);
    absorb(core, message, count);
    return transmit(core, message);
}

#if SC_CORE_DATA
bool sc_stream_send_part(struct sc_core *core, const uint8_t *bytes, uint32_t count)
{
    absorb(core, bytes, count);
    return core->config->send(core->config->context, bytes, count) >= 0;
}

bool sc_stream_send_tag(struct sc_core *core)
{
    uint8_t key = SC_FIELD_TAG << 3 | SC_WIRE_FIXED64, tag[SC_TAG_BYTES];
    if (!sc_stream_send_part(core, &key, 1))
        return false;
    take_tag(core, tag);
    return sc_stream_send_part(core, tag, sizeof tag);
}
#endif
