/* The core's own protobuf and LZ4, against protobuf-c and liblz4. */
#include "tests/unit/unit.h"

#include <lz4.h>
#include <lz4hc.h>
#include <stdlib.h>
#include <string.h>

#include "client/core/code/core.h"
#include "client/core/wire/lz4.h"
#include "client/core/wire/request.h"
#include "proto/frame.h"
#include "proto/softcache.pb-c.h"
#include "shared/cache/arch/rv32/exits.h"

enum {
    MOST_BYTES = 32768
};

static const uint8_t *incoming, *incoming_end;
static uint8_t sent[128];
static size_t sent_bytes;
static uint8_t guest_memory[4];

static int receive_byte(void *context)
{
    (void)context;
    return incoming < incoming_end ? *incoming++ : -1;
}

static int send_bytes(void *context, const uint8_t *bytes, uint32_t count)
{
    (void)context;
    assert_in_range(count, 1, sizeof sent);
    memcpy(sent, bytes, count);
    sent_bytes = count;
    return 0;
}

static int claim(void *context, enum sc_extent_kind kind, uint32_t address, uint32_t bytes,
                 uint8_t **bytes_at)
{
    (void)context, (void)kind, (void)address;
    *bytes_at = guest_memory;
    return bytes == sizeof guest_memory ? 0 : -1;
}

static _Alignas(4) uint8_t cache[1024];
static const struct sc_config config = {
    .cache = cache,
    .cache_bytes = sizeof cache,
    .ram_start = 0x80400000,
    .ram_bytes = 0xffffffff,
    .send = send_bytes,
    .receive = receive_byte,
    .claim = claim,
};
static struct sc_core core;

static void feed(const void *bytes, size_t count)
{
    incoming = bytes;
    incoming_end = incoming + count;
}

/* Makes `bytes` the field that a new core is reading. */
static void start_field(const void *bytes, size_t count)
{
    assert_int_equal(sc_core_init(&core, &config), 0);
    feed(bytes, count);
    sc_stream_begin(&core.stream, (uint32_t)count);
}

static uint32_t next_random(uint32_t *seed)
{
    *seed = *seed * 1664525 + 1013904223;
    return *seed >> 8;
}

static Sc__Wire__Request *unpack_sent(void)
{
    struct sc_frame frame;
    assert_int_equal(sc_frame_find(sent, sent_bytes, SC_REQUEST_MAX_BYTES, &frame), SC_FRAME_WHOLE);
    assert_int_equal(frame.bytes, sent_bytes);
    Sc__Wire__Request *request =
        sc__wire__request__unpack(NULL, frame.message_bytes, frame.message);
    assert_non_null(request);
    return request;
}

static void check_number(uint32_t value)
{
    Sc__Wire__Request request = SC__WIRE__REQUEST__INIT;
    request.has_miss = true;
    request.miss = value;
    uint8_t theirs[8], ours[8];
    size_t bytes = sc__wire__request__pack(&request, theirs);
    assert_ptr_equal(sc_put_number(ours, SC_REQUEST_MISS_KEY, value), ours + bytes);
    assert_memory_equal(ours, theirs, bytes);

    start_field(theirs + 1, bytes - 1);
    assert_int_equal(sc_stream_varint(&core.stream), value);
    assert_int_equal(core.stream.error, 0);
    assert_int_equal(core.stream.unread, 0);
}

static void test_numbers_of_every_width(void **state)
{
    (void)state;
    for (int bit = 0; bit < 32; bit++) {
        check_number((UINT32_C(1) << bit) - 1);
        check_number(UINT32_C(1) << bit);
    }
    check_number(UINT32_MAX);
}

static void test_field_numbers_of_every_width(void **state)
{
    (void)state;
    static const uint32_t fields[] = {30, 31, 32, 2047, 2048, 1 << 20};
    static const uint8_t eight[SC_FIXED64_BYTES] = {1, 2, 3, 4, 5, 6, 7, 8};
    for (size_t i = 0; i < SC_COUNT(fields); i++) {
        uint32_t key = fields[i] << SC_WIRE_TYPE_BITS;
        uint8_t frame[32];
        uint8_t *end = sc_put_number(frame + SC_SHORT_LENGTH_BYTES, key | SC_WIRE_VARINT, 7);
        end = sc_put_fixed64(end, key | SC_WIRE_FIXED64, eight);
        start_field("", 0);
        assert_int_equal(sc_request_send(&core.stream, frame, end), SC_CORE_AWAITS_REPLY);

        Sc__Wire__Request *request = unpack_sent();
        const ProtobufCMessageUnknownField *found = request->base.unknown_fields;
        assert_int_equal(request->base.n_unknown_fields, 2);
        assert_int_equal(found[0].tag, fields[i]);
        assert_int_equal(found[0].data[0], 7);
        assert_int_equal(found[1].tag, fields[i]);
        assert_memory_equal(found[1].data, eight, sizeof eight);
        sc__wire__request__free_unpacked(request, NULL);
    }
}

static void test_bad_numbers(void **state)
{
    (void)state;
    start_field("\x80\x80\x80\x80\x80\x01", 6);
    sc_stream_varint(&core.stream);
    assert_int_equal(core.stream.error, SC_ERR_PROTOCOL);

    start_field("\x80\x01", 2);
    core.stream.unread = 1;
    sc_stream_varint(&core.stream);
    assert_int_equal(core.stream.error, SC_ERR_PROTOCOL);

    start_field("\x80", 1);
    core.stream.unread = 2;
    sc_stream_varint(&core.stream);
    assert_int_equal(core.stream.error, SC_ERR_LINK);
}

static void test_protobuf_c_reads_the_longest_plain_hello(void **state)
{
    (void)state;
    start_field("", 0);
    core.started = true;
    memcpy(core.program, (uint8_t[]){1, 2, 3, 4, 5, 6, 7, 8}, sizeof core.program);
    assert_int_equal(sc_core_hello(&core), SC_CORE_AWAITS_REPLY);
    Sc__Wire__Request *hello = unpack_sent();
    assert_int_equal(hello->version, SC_PROTOCOL_VERSION);
    assert_int_equal(hello->cache_bytes, sizeof cache);
    assert_int_equal(hello->ram_start, config.ram_start);
    assert_int_equal(hello->ram_bytes, config.ram_bytes);
    assert_int_equal(hello->program, 0x0807060504030201);
    assert_int_equal(hello->base.n_unknown_fields, 0);
    sc__wire__request__free_unpacked(hello, NULL);
}

/* As docs/protocol.md has it: l2_bytes comes before program, whose number is lower. */
static void test_the_order_of_a_hello(void **state)
{
    (void)state;
    struct sc_config with_l2 = {cache, .cache_bytes = 512, .send = send_bytes, .l2_bytes = 64};
    assert_int_equal(sc_core_init(&core, &with_l2), 0);
    core.started = true;
    assert_int_equal(sc_core_hello(&core), SC_CORE_AWAITS_REPLY);
    static const char expected[] = "\x16"
                                   "\x10\x01"     /* version */
                                   "\x18\x80\x04" /* cache_bytes */
                                   "\x30\xbf\x06" /* abilities */
                                   "\x80\x01\0"   /* cache_address */
                                   "\x70\x40"     /* l2_bytes */
                                   "\x39\0\0\0\0\0\0\0\0" /* program */;
    assert_int_equal(sent_bytes, sizeof expected - 1);
    assert_memory_equal(sent, expected, sent_bytes);
}

static int receive_reply(const Sc__Wire__Reply *reply)
{
    sc_bytes frame = {0};
    sc_frame_append(&frame, &reply->base);
    feed(frame.items, frame.count);
    int status = sc_core_receive(&core);
    assert_ptr_equal(incoming, incoming_end);
    free(frame.items);
    return status;
}

static void test_the_core_reads_what_protobuf_c_writes(void **state)
{
    (void)state;
    start_field("", 0);
    sc_core_hello(&core);
    ProtobufCMessageUnknownField from_a_later_server[] = {
        {120, PROTOBUF_C_WIRE_TYPE_VARINT, 2, (uint8_t[]){0x80, 1}},
        {121, PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED, 3, (uint8_t[]){2, 7, 7}},
        {122, PROTOBUF_C_WIRE_TYPE_32BIT, 4, (uint8_t[4]){0}},
        {123, PROTOBUF_C_WIRE_TYPE_64BIT, 8, (uint8_t[8]){0}},
    };
    Sc__Wire__Reply welcome = SC__WIRE__REPLY__INIT;
    welcome.base.unknown_fields = from_a_later_server;
    welcome.base.n_unknown_fields = SC_COUNT(from_a_later_server);
    welcome.has_entry = welcome.has_code_base = welcome.has_guest_flags = true;
    welcome.entry = 0x80000400;
    welcome.code_base = 0x80000000;
    welcome.guest_flags = SC_GUEST_RV32E;
    welcome.buffers = (uint32_t[]){0, 200, 824};
    welcome.extent = (uint32_t[]){SC_EXTENT_DATA, 0x80400000, sizeof guest_memory};
    welcome.n_buffers = welcome.n_extent = 3;
    assert_int_equal(receive_reply(&welcome), SC_CORE_AWAITS_REPLY);
    assert_int_equal(core.guest_flags, SC_GUEST_RV32E);
    assert_int_equal(core.tcache.bounds[SC_BUFFER_FIRST + 1], 200);
    assert_int_equal(sc_tcache_end(&core.tcache), 1024);

    Sc__Wire__Reply image = SC__WIRE__REPLY__INIT;
    image.has_data = true;
    image.data = (ProtobufCBinaryData){4, (uint8_t[]){9, 8, 7, 6}};
    assert_int_equal(receive_reply(&image), SC_CORE_AWAITS_REPLY);
    assert_memory_equal(guest_memory, image.data.data, sizeof guest_memory);

    Sc__Wire__Request *request = unpack_sent();
    assert_int_equal(request->miss, 0x200);
    sc__wire__request__free_unpacked(request, NULL);
}

/* Stretches of noise, of one byte and of earlier text, some long enough for extra length bytes. */
static void make_text(uint8_t *text, size_t bytes, uint32_t *seed)
{
    for (size_t done = 0; done < bytes;) {
        size_t stretch = 1 + next_random(seed) % (next_random(seed) % 8 ? 24 : 700);
        size_t back = next_random(seed) % 4 ? next_random(seed) % (done + 1) : SC_MIN(done, 1);
        bool is_noise = !back || next_random(seed) % 3 == 0;
        for (; stretch && done < bytes; stretch--, done++)
            text[done] = is_noise ? (uint8_t)next_random(seed) : text[done - back];
    }
}

/* Exact room on the heap, so that AddressSanitizer sees a stray access. The caller frees it. */
static uint8_t *unpack(const char *block, int block_bytes, int text_bytes)
{
    uint8_t *text = sc_alloc((size_t)text_bytes, 1);
    start_field(block, (size_t)block_bytes);
    sc_lz4_read(&core.stream, text, (uint32_t)text_bytes);
    return text;
}

static void test_blocks_from_both_packers(void **state)
{
    (void)state;
    static char text[MOST_BYTES], block[LZ4_COMPRESSBOUND(MOST_BYTES)];
    uint32_t seed = 1;
    for (int bytes = 1; bytes <= MOST_BYTES; bytes += bytes < 600 ? 1 : bytes / 8) {
        make_text((uint8_t *)text, (size_t)bytes, &seed);
        int block_bytes = bytes % 2 ? LZ4_compress_default(text, block, bytes, sizeof block)
                                    : LZ4_compress_HC(text, block, bytes, sizeof block, 9);
        uint8_t *unpacked = unpack(block, block_bytes, bytes);
        assert_int_equal(core.stream.error, 0);
        assert_int_equal(core.stream.unread, 0);
        assert_memory_equal(unpacked, text, (size_t)bytes);
        free(unpacked);
    }
}

static void test_damaged_blocks_stay_in_bounds_and_agree_with_liblz4(void **state)
{
    (void)state;
    char text[300], block[LZ4_COMPRESSBOUND(300)], theirs[300];
    uint32_t seed = 2;
    int refused = 0, agreed = 0;
    for (int round = 0; round < 3000; round++) {
        make_text((uint8_t *)text, sizeof text, &seed);
        int block_bytes = LZ4_compress_default(text, block, sizeof text, sizeof block);
        block[next_random(&seed) % (uint32_t)block_bytes] = (char)next_random(&seed);
        uint8_t *ours = unpack(block, block_bytes, sizeof text);
        refused += core.stream.error != 0;
        if (!core.stream.error &&
            LZ4_decompress_safe(block, theirs, block_bytes, sizeof theirs) == sizeof theirs) {
            assert_memory_equal(ours, theirs, sizeof theirs);
            agreed++;
        }
        free(ours);
    }
    assert_true(refused > 100 && agreed > 100);
}

static void test_blocks_that_reach_outside(void **state)
{
    (void)state;
    static const char blocks[][5] = {
        {0x10, 'a', 2, 0, 0},  /* a match from before the start */
        {0x10, 'a', 0, 0, 0},  /* a match from itself */
        {0x14, 'a', 1, 0, 0},  /* a match past the end */
        {(char)0x90, 1, 2, 3}, /* literals past the end */
        {0x70, 1, 2, 3, 4},    /* a block that is cut short */
    };
    for (size_t i = 0; i < SC_COUNT(blocks); i++) {
        free(unpack(blocks[i], sizeof blocks[i], 8));
        assert_int_equal(core.stream.error, SC_ERR_PROTOCOL);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_numbers_of_every_width),
        cmocka_unit_test(test_field_numbers_of_every_width),
        cmocka_unit_test(test_bad_numbers),
        cmocka_unit_test(test_protobuf_c_reads_the_longest_plain_hello),
        cmocka_unit_test(test_the_order_of_a_hello),
        cmocka_unit_test(test_the_core_reads_what_protobuf_c_writes),
        cmocka_unit_test(test_blocks_from_both_packers),
        cmocka_unit_test(test_damaged_blocks_stay_in_bounds_and_agree_with_liblz4),
        cmocka_unit_test(test_blocks_that_reach_outside),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
