#include "client/core/wire/hello.h"

#include "client/core/wire/request.h"

enum {
    ABILITIES = (SC_POLICIES) | (SC_CORE_TABLES ? SC_ABLE_TABLES : 0) |
                (SC_CORE_DECODER ? SC_ABLE_DECODER : 0),
    POLICIES_ROOM = SC_POLICIES ? SC_REQUEST_L2_BYTES_ROOM : 0,
    BOARD_ROOM = SC_REQUEST_CACHE_BYTES_ROOM + SC_REQUEST_RAM_START_ROOM +
                 SC_REQUEST_RAM_BYTES_ROOM + SC_REQUEST_ABILITIES_ROOM +
                 SC_REQUEST_CACHE_ADDRESS_ROOM + POLICIES_ROOM,
    EXTENSION_ROOM = SC_CORE_DATA ? SC_REQUEST_DATA_CACHE_ROOM + SC_DATA_CACHE_ROOM : 0,
    STORE_ROOM = SC_CORE_STORE ? SC_REQUEST_STORE_BYTES_ROOM + SC_REQUEST_STORED_ROOM : 0,
    HELLO_ROOM = SC_REQUEST_VERSION_ROOM + BOARD_ROOM + STORE_ROOM + SC_REQUEST_PROGRAM_ROOM +
                 SC_REQUEST_NONCE_ROOM + EXTENSION_ROOM,
};
_Static_assert((int)HELLO_ROOM < (int)SC_VARINT_MORE, "a hello must be a short message");

SC_INLINE uint32_t abilities_of(const struct sc_stream *stream)
{
    uint32_t abilities = ABILITIES;
#if SC_CORE_INTERRUPTS
    if (stream->interrupts)
        abilities |= SC_ABLE_INTERRUPTS;
#endif
#if __STDC_HOSTED__
    abilities &= ~stream->hidden_abilities;
#endif
    (void)stream;
    return abilities;
}

uint32_t sc_hello_abilities(const struct sc_stream *stream)
{
    return abilities_of(stream);
}

static uint8_t *put_board(uint8_t *end, const struct sc_config *config, uint32_t abilities)
{
    end = sc_put_number(end, SC_REQUEST_CACHE_BYTES_KEY, config->cache_bytes);
    if (config->ram_bytes) {
        end = sc_put_number(end, SC_REQUEST_RAM_START_KEY, config->ram_start);
        end = sc_put_number(end, SC_REQUEST_RAM_BYTES_KEY, config->ram_bytes);
    }
    if (ABILITIES != 0)
        end = sc_put_number(end, SC_REQUEST_ABILITIES_KEY, abilities);
    if (SC_CORE_TABLES)
        end = sc_put_number(end, SC_REQUEST_CACHE_ADDRESS_KEY, config->cache_address);
#if SC_POLICIES
    if ((SC_POLICIES)&SC_WITH_HCC && sc_usable_l2_bytes(config))
        end = sc_put_number(end, SC_REQUEST_L2_BYTES_KEY, sc_usable_l2_bytes(config));
#endif
    return end;
}

static uint8_t *put_extension(uint8_t *end, const struct sc_hello_extension *extension)
{
    uint8_t *length = sc_put_varint(end, SC_REQUEST_DATA_CACHE_KEY);
    end = extension->extend_hello(extension->owner, length + SC_SHORT_LENGTH_BYTES);
    sc_set_short_length(length, end);
    return end;
}

int sc_hello_send(struct sc_stream *stream, bool wants_welcome, const uint8_t *program,
                  const struct sc_hello_extension *extension)
{
    const struct sc_config *config = stream->config;
    uint8_t frame[SC_SHORT_LENGTH_BYTES + HELLO_ROOM];
    uint8_t *end =
        sc_put_number(frame + SC_SHORT_LENGTH_BYTES, SC_REQUEST_VERSION_KEY, SC_PROTOCOL_VERSION);
    if (wants_welcome)
        end = put_board(end, config, abilities_of(stream));
#if SC_CORE_STORE
    if (wants_welcome && stream->store_bytes)
        end = sc_put_number(end, SC_REQUEST_STORE_BYTES_KEY, stream->store_bytes);
    if (wants_welcome && stream->stored)
        end = sc_put_fixed64(end, SC_REQUEST_STORED_KEY, stream->stored);
#endif
    if (program)
        end = sc_put_fixed64(end, SC_REQUEST_PROGRAM_KEY, program);
    if (config->key) {
        end = sc_put_varint(end, SC_REQUEST_NONCE_KEY);
        config->make_nonce(config->context, end);
        end += SC_NONCE_BYTES;
        sc_stream_open(stream);
    }
    if (SC_CORE_DATA && extension)
        end = put_extension(end, extension);
    return sc_request_send(stream, frame, end);
}

int sc_hello_prove_key(struct sc_stream *stream)
{
    uint8_t frame[SC_SHORT_LENGTH_BYTES + SC_REQUEST_TAG_ROOM];
    sc_put_varint(frame + SC_SHORT_LENGTH_BYTES, SC_REQUEST_TAG_KEY);
    sc_set_short_length(frame, frame + sizeof frame);
    sc_stream_derive_key(stream);
    return sc_stream_send_signed(stream, frame, sizeof frame);
}
