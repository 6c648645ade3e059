#include "client/core/data/messages.h"

#include "client/core/data/blocks.h"
#include "client/core/data/slots.h"
#include "client/core/wire/stream.h"

enum {
    FIELD_FETCH = 10,
    FIELD_WRITE_BACK,
    FIELD_BLOCK,
    FIELD_DATA_CACHE,
};

/* The fields of DataCache. */
enum {
    FIELD_DCACHE_BYTES = 1,
    FIELD_SCACHE_BYTES,
    FIELD_CONSTANTS_ONLY,
    FIELD_PIN_ADDRESS,
    FIELD_PIN_BYTES,
    FIELD_SESSION,
    FIELD_KEEPS_CODE,
};

enum {
    SHORT_HELLO_BYTES = 24,
    REQUEST_HEAD_BYTES = 20,
    LENGTH_ROOM = 3, /* for a varint of two bytes, and the key that sc_stream_put_varint() adds */
};

uint8_t *sc_dcache_extend_hello(struct sc_core_extension *extension, uint8_t *end)
{
    const struct sc_dcache *dcache = (struct sc_dcache *)extension;
    const struct sc_data_sizes *sizes = &dcache->layout.sizes;
    uint8_t *start = end + 2;
    end[0] = FIELD_DATA_CACHE << 3 | SC_WIRE_BYTES;
    end = sc_stream_put_varint(start, FIELD_DCACHE_BYTES, sizes->dcache_bytes);
    if (sizes->scache_bytes)
        end = sc_stream_put_varint(end, FIELD_SCACHE_BYTES, sizes->scache_bytes);
    if (sizes->holds_constants_only)
        end = sc_stream_put_varint(end, FIELD_CONSTANTS_ONLY, 1);
    if (dcache->core->started && dcache->pins.bytes) {
        end = sc_stream_put_varint(end, FIELD_PIN_ADDRESS, dcache->pins.address);
        end = sc_stream_put_varint(end, FIELD_PIN_BYTES, dcache->pins.bytes);
    }
    if (dcache->has_session)
        end = sc_stream_put_fixed64(end, FIELD_SESSION, dcache->session);
    if (dcache->phase != SC_DCACHE_IDLE)
        end = sc_stream_put_varint(end, FIELD_KEEPS_CODE, 1);
    start[-1] = (uint8_t)(end - start);
    return end;
}

int sc_dcache_hello(struct sc_dcache *dcache)
{
    struct sc_core *core = dcache->core;
    const struct sc_config *config = core->config;
    uint8_t message[SHORT_HELLO_BYTES + SC_HELLO_EXTENSION_BYTES];
    dcache->extension.lacks_welcome = true;
    dcache->phase = config->key ? SC_DCACHE_AWAITS_CHALLENGE : SC_DCACHE_AWAITS_ADMISSION;

    uint8_t *end = sc_stream_put_varint(message + 1, SC_REQUEST_VERSION, SC_PROTOCOL_VERSION);
    end = sc_stream_put_fixed64(end, SC_REQUEST_PROGRAM, core->program);
    if (config->key) {
        *end++ = SC_REQUEST_NONCE << 3 | SC_WIRE_FIXED64;
        config->make_nonce(config->context, end);
        end += SC_NONCE_BYTES;
        sc_stream_open(core);
    }
    return sc_stream_send(core, message, sc_dcache_extend_hello(&dcache->extension, end));
}

/* The block goes out straight from its slot. What a server is to keep is signed. */
int sc_dcache_request(struct sc_dcache *dcache)
{
    struct sc_core *core = dcache->core;
    const struct sc_dcache_exchange *exchange = &dcache->exchange;
    uint32_t shift = dcache->layout.block_shift;
    uint32_t block_bytes = exchange->writes_back ? dcache->layout.block_bytes : 0;
    bool is_signed = exchange->writes_back && core->config->key;
    uint8_t head[REQUEST_HEAD_BYTES], length[LENGTH_ROOM];

    uint8_t *end = head;
    if (exchange->fetches)
        end = sc_stream_put_varint(end, FIELD_FETCH, exchange->block >> shift);
    if (exchange->writes_back) {
        uint8_t *key = sc_stream_put_varint(end, FIELD_WRITE_BACK,
                                            sc_slots_block(dcache, exchange->victim) >> shift);
        end = sc_stream_put_varint(key, FIELD_BLOCK, block_bytes);
        *key |= SC_WIRE_BYTES;
    }
    uint32_t head_bytes = (uint32_t)(end - head);
    end = sc_stream_put_varint(length, 0,
                               head_bytes + block_bytes + (is_signed ? 1 + SC_TAG_BYTES : 0));

    dcache->phase = SC_DCACHE_AWAITS_BLOCK;
    bool is_sent =
        sc_stream_send_part(core, length + 1, (uint32_t)(end - length - 1)) &&
        sc_stream_send_part(core, head, head_bytes) &&
        sc_stream_send_part(core, sc_slots_bytes(dcache, exchange->victim), block_bytes) &&
        (!is_signed || sc_stream_send_tag(core));
    return is_sent ? SC_CORE_AWAITS_REPLY : SC_ERR_LINK;
}

/* What a reply has said, before its tag has passed. */
struct answer {
    bool has_block, has_session, is_trusted;
};

static void read_block(struct sc_dcache *dcache)
{
    uint8_t *bytes = sc_slots_bytes(dcache, dcache->spare);
    if (dcache->core->unread == dcache->layout.block_bytes)
        sc_stream_read(dcache->core, bytes, dcache->layout.block_bytes);
    else
        sc_stream_unpack(dcache->core, bytes, dcache->layout.block_bytes);
}

static void read_reason(struct sc_dcache *dcache)
{
    uint32_t bytes = dcache->core->unread;
    if (bytes >= sizeof dcache->refusal)
        bytes = sizeof dcache->refusal - 1;
    sc_stream_read(dcache->core, (uint8_t *)dcache->refusal, bytes);
    dcache->refusal[bytes] = 0;
    dcache->is_refused = true;
}

static void read_field(struct sc_dcache *dcache, uint32_t field, uint32_t bytes,
                       struct answer *answer)
{
    struct sc_core *core = dcache->core;
    if (bytes > core->unread) {
        sc_stream_fail(core, SC_ERR_PROTOCOL);
        return;
    }
    uint32_t after = core->unread - bytes;
    core->unread = bytes;
    if (field == SC_REPLY_DATA) {
        read_block(dcache);
        answer->has_block = true;
    } else if (field == SC_REPLY_NONCE && !dcache->has_session) {
        sc_stream_read(core, dcache->session, sizeof dcache->session);
        answer->has_session = true;
    } else if (field == SC_REPLY_REFUSAL) {
        read_reason(dcache);
    }
    while (core->unread && !core->error)
        sc_stream_byte(core);
    core->unread = after;
}

static void read_answer(struct sc_dcache *dcache, struct answer *answer)
{
    struct sc_core *core = dcache->core;
    core->error = 0;
    dcache->is_refused = false;
    core->unread = UINT32_MAX;
    core->unread = sc_stream_varint(core);
    while (core->unread && !core->error) {
        uint32_t key = sc_stream_varint(core), wire_type = key & 7;
        if (key == (SC_FIELD_TAG << 3 | SC_WIRE_FIXED64) && core->unread == SC_TAG_BYTES) {
            answer->is_trusted = sc_stream_check_tag(core);
            return;
        }
        uint32_t value = wire_type == SC_WIRE_FIXED64   ? 8
                         : wire_type == SC_WIRE_FIXED32 ? 4
                                                        : sc_stream_varint(core);
        if (wire_type != SC_WIRE_VARINT)
            read_field(dcache, key >> 3, value, answer);
    }
    answer->is_trusted =
        !core->config->key || (dcache->phase == SC_DCACHE_AWAITS_CHALLENGE && !dcache->is_refused);
}

static int accept_block(struct sc_dcache *dcache, const struct answer *answer)
{
    const struct sc_dcache_exchange *exchange = &dcache->exchange;
    if (answer->has_block != exchange->fetches)
        return SC_ERR_PROTOCOL;
    if (exchange->writes_back) {
        dcache->has_session |= answer->has_session;
        if (!dcache->has_session)
            return SC_ERR_PROTOCOL;
    }
    sc_blocks_finish_exchange(dcache);
    dcache->phase = SC_DCACHE_IDLE;
    return 0;
}

int sc_dcache_receive(struct sc_dcache *dcache)
{
    struct answer answer = {false, false, false};
    read_answer(dcache, &answer);
    if (dcache->core->error)
        return dcache->core->error;
    if (!answer.is_trusted)
        return SC_ERR_TAG;
    if (dcache->is_refused)
        return SC_ERR_REFUSED;
    if (dcache->phase == SC_DCACHE_AWAITS_CHALLENGE) {
        dcache->phase = SC_DCACHE_AWAITS_ADMISSION;
        return sc_stream_prove_key(dcache->core);
    }
    /* The victim has not changed since it was first sent, so sending it again does no harm. */
    if (dcache->phase == SC_DCACHE_AWAITS_ADMISSION)
        return sc_dcache_request(dcache);
    return accept_block(dcache, &answer);
}
