/* The coder of partitions against the core's decoder, and the table that they share. */
#include "tests/unit/unit.h"

#include <stdlib.h>
#include <string.h>

#include "client/core/wire/decoder.h"
#include "shared/cache/arch/code_table.h"
#include "shared/cache/codec/coder.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum {
    MOST_BYTES = SC_PARTITION_MAX_BYTES,
    CODED_ROOM = 4 * MOST_BYTES,
    GUARD = 0xa5,
    ADDRESS = 0x20400a10,
};

static const uint8_t *incoming;
static uint8_t body[MOST_BYTES], coded[CODED_ROOM], decoded[MOST_BYTES + 1];

static int receive_byte(void *context)
{
    (void)context;
    return *incoming++;
}

static uint32_t next_random(uint32_t *seed)
{
    *seed = *seed * 1664525 + 1013904223;
    return *seed >> 16;
}

static struct sc_stream decode(const struct sc_code_body *wanted, uint32_t coded_bytes)
{
    static const struct sc_config config = {.receive = receive_byte};
    struct sc_stream stream = {.config = &config};
    incoming = coded;
    decoded[wanted->count] = GUARD;
    sc_stream_begin(&stream, coded_bytes);
    SC_FORGET_STEPS();
    sc_decoder_read(&stream, decoded, wanted->count, wanted->address, wanted->is_listed);
    assert_int_equal(decoded[wanted->count], GUARD);
    return stream;
}

/* The decoder must also take no byte of the next partition, and the steps that were foretold. */
static struct sc_code_size round_trip(const struct sc_code_body *plain)
{
    struct sc_code_size size = sc_code_body(plain, coded, CODED_ROOM);
    struct sc_stream stream = decode(plain, size.bytes + 1);
    assert_int_equal(stream.error, 0);
    assert_int_equal(stream.unread, 1);
    assert_memory_equal(decoded, plain->bytes, plain->count);
    const uint64_t *steps = sc_steps_taken.of;
    assert_int_equal(steps[SC_STEPS_DECODED_FORM], size.forms);
    assert_int_equal(steps[SC_STEPS_DECODED_FIELD], size.fields);
    assert_int_equal(steps[SC_STEPS_DECODED_BIT], size.symbol_bits);
    assert_int_equal(steps[SC_STEPS_DECODED_BASE], size.bases);
    assert_int_equal(steps[SC_STEPS_DECODED_DIFFERENCE], size.differences);
    assert_int_equal(steps[SC_STEPS_DECODED_COPY_HALFWORD], size.copied_halfwords);
    return size;
}

/* Noise, instructions of the table's forms with small or any fields, and repeats. */
static void make_body(uint32_t *seed, uint32_t count)
{
    for (uint32_t at = 0; at < count;) {
        uint32_t kind = next_random(seed) % 8, form = next_random(seed) % SC_CODE_FORMS;
        uint32_t noise = next_random(seed) << 16;
        noise |= next_random(seed);
        uint32_t word = sc_code_forms[form].fixed_bits;
        for (uint32_t codes = sc_code_forms[form].codes; codes >> SC_CODE_NUMBER_BITS;
             codes >>= SC_CODE_NUMBER_BITS) {
            uint32_t start = sc_code_starts[codes & SC_CODE_NUMBER_MASK];
            const struct sc_field_shape *shape = &sc_code_shapes[sc_code_bytes[start]];
            word |= (kind % 2 ? noise : noise % 16 << shape->low_shift) & shape->mask;
        }
        word = kind == 1 ? noise : word;
        uint32_t back = kind == 0 && at ? 2 + 2 * (noise % (at / 2)) : 0;
        uint32_t bytes = back ? 2 * (form + 1) : form < SC_CODE_FIRST_LONG_FORM ? 2 : 4;
        for (uint32_t i = 0; i < bytes && at < count; i++, at++)
            body[at] = back ? body[at - back] : (uint8_t)(word >> 8 * i);
    }
}

static void test_any_body_comes_back(void **state)
{
    (void)state;
    uint32_t seed = 1;
    for (uint32_t i = 0; i < 2000; i++) {
        uint32_t count = i == 1 ? MOST_BYTES : 2 * (i % 150);
        make_body(&seed, count);
        round_trip(&(struct sc_code_body){body, count, next_random(&seed) << i % 17, i % 3 == 0});
    }
}

static void test_every_halfword_comes_back(void **state)
{
    (void)state;
    for (uint32_t halfword = 0; halfword <= UINT16_MAX; halfword++) {
        sc_store16(body, halfword);
        round_trip(&(struct sc_code_body){body, 2, ADDRESS, false});
    }
}

static void test_unrolled_code_is_copied(void **state)
{
    (void)state;
    for (uint32_t at = 0; at < 1024; at += 4)
        sc_store32(body + at, at % 8 ? 0x00b54533 /* xor a0, a0, a1 */ : 0x02a585b3 /* mul */);
    struct sc_code_size size = round_trip(&(struct sc_code_body){body, 1024, ADDRESS, false});
    assert_int_equal(size.copied_halfwords, 508);
    assert_in_range(size.bytes, 1, 64);
}

static void test_the_coder_keeps_to_its_room(void **state)
{
    (void)state;
    uint32_t seed = 2;
    make_body(&seed, 200);
    struct sc_code_body plain = {body, 200, ADDRESS, false};
    coded[10] = GUARD;
    uint32_t bytes = sc_code_body(&plain, coded, 10).bytes;
    assert_int_equal(coded[10], GUARD);
    assert_int_equal(bytes, round_trip(&plain).bytes);
}

static void test_a_body_that_ends_early_is_an_error(void **state)
{
    (void)state;
    uint32_t seed = 3;
    make_body(&seed, 300);
    struct sc_code_body plain = {body, 300, ADDRESS, true};
    for (uint32_t bytes = round_trip(&plain).bytes; bytes--;)
        assert_int_equal(decode(&plain, bytes).error, SC_ERR_PROTOCOL);
}

static void test_noise_stays_inside_the_body(void **state)
{
    (void)state;
    uint32_t seed = 4, errors = 0;
    for (uint32_t i = 0; i < 4000; i++) {
        for (uint32_t at = 0; at < 256; at++)
            coded[at] = (uint8_t)next_random(&seed);
        errors +=
            decode(&(struct sc_code_body){NULL, 2 * (i % 64), ADDRESS, i % 3}, 256).error != 0;
    }
    assert_in_range(errors, 400, 3600);
}

static uint32_t last_base_of(const struct sc_field_shape *shape)
{
    if (shape->history >= SC_HISTORY_VALUES)
        return SC_BASE_GUESS;
    return SC_BASE_RECENT + (shape->history == SC_HISTORY_REGISTER ? 3 : 1);
}

/* The decoder checks none of this. */
static void test_each_code_is_complete_and_takes_any_value(void **state)
{
    (void)state;
    for (size_t code = 0; code < COUNT(sc_code_starts); code++) {
        const uint8_t *at = sc_code_bytes + sc_code_starts[code];
        const struct sc_field_shape *shape = &sc_code_shapes[*at++];
        assert_in_range(shape->bits, 1, code < SC_CODE_FORM_CODES ? SC_CODE_NUMBER_BITS : 25);
        bool takes_any = false;
        for (uint32_t unused = 2; unused; unused *= 2) {
            assert_in_range(*at, 0, unused);
            for (uint32_t count = *at++; count; count--, at++, unused--) {
                assert_in_range(*at >> SC_SYMBOL_BASE_SHIFT, 0, last_base_of(shape));
                takes_any |= *at == (SC_BASE_ZERO << SC_SYMBOL_BASE_SHIFT | SC_SYMBOL_NEGATIVE);
            }
        }
        assert_true(takes_any);
        assert_int_equal(at - sc_code_bytes, code + 1 < COUNT(sc_code_starts)
                                                 ? sc_code_starts[code + 1]
                                                 : sizeof sc_code_bytes);
    }
}

static void test_a_blueprint_can_say_coded_for_any_buffer(void **state)
{
    (void)state;
    for (uint32_t plain = 0; plain <= UINT8_MAX; plain++) {
        if ((plain & SC_BLUEPRINT_BUFFER) >= SC_BUFFERS)
            continue;
        assert_false(sc_blueprint_is_coded(plain));
        if (plain & SC_BLUEPRINT_PACKED)
            continue;
        uint8_t blueprint = (uint8_t)sc_blueprint_to_coded(plain);
        assert_true(sc_blueprint_is_coded(blueprint));
        assert_int_equal(sc_blueprint_from_coded(blueprint), plain);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_any_body_comes_back),
        cmocka_unit_test(test_every_halfword_comes_back),
        cmocka_unit_test(test_unrolled_code_is_copied),
        cmocka_unit_test(test_the_coder_keeps_to_its_room),
        cmocka_unit_test(test_a_body_that_ends_early_is_an_error),
        cmocka_unit_test(test_noise_stays_inside_the_body),
        cmocka_unit_test(test_each_code_is_complete_and_takes_any_value),
        cmocka_unit_test(test_a_blueprint_can_say_coded_for_any_buffer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
