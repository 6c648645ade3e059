/*
 * The bytes after the first two are a coded body, which the core must outlast. They are also a
 * plain body, which must come back from the coder and the decoder.
 */
#include <stdlib.h>
#include <string.h>

#include "client/core/wire/decoder.h"
#include "shared/base/alloc.h"
#include "shared/cache/codec/coder.h"
#include "tests/fuzz/fuzz.h"

enum {
    SETTINGS_BYTES = 2,
    MOST_PLAIN_BYTES = 1024,
    MOST_GROWTH = 8
};

static int receive_byte(void *context)
{
    const uint8_t **next = context;
    return *(*next)++;
}

/* Returns whether exactly these bytes made a body, which the caller frees in any case. */
static bool decode(const uint8_t *coded, uint32_t coded_bytes, const struct sc_code_body *wanted,
                   uint8_t **body)
{
    struct sc_config config = {.context = &coded, .receive = receive_byte};
    struct sc_stream stream = {.config = &config};
    *body = sc_alloc(wanted->count, 1);
    sc_stream_begin(&stream, coded_bytes);
    sc_decoder_read(&stream, *body, wanted->count, wanted->address, wanted->is_listed);
    return !stream.error && !stream.unread;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < SETTINGS_BYTES + 2)
        return 0;
    uint32_t settings = sc_load16(data), bytes = (uint32_t)size - SETTINGS_BYTES;
    struct sc_code_body plain = {data + SETTINGS_BYTES, 2 * (settings & SC_HEADER_HALFWORDS),
                                 settings * 0x10002, settings & SC_HEADER_LISTED};
    uint8_t *body;
    decode(plain.bytes, bytes, &plain, &body);
    free(body);

    static uint8_t coded[MOST_GROWTH * MOST_PLAIN_BYTES];
    plain.count = SC_MIN(bytes, MOST_PLAIN_BYTES) & ~1u;
    bytes = sc_code_body(&plain, coded, sizeof coded).bytes;
    FUZZ_REQUIRE(decode(coded, bytes, &plain, &body));
    FUZZ_REQUIRE(memcmp(body, plain.bytes, plain.count) == 0);
    free(body);
    return 0;
}
