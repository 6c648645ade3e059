/* The generated keys and rooms, and the counted sizes, against what protobuf-c writes. */
#include "tests/unit/unit.h"

#include "proto/sizes.h"
#include "proto/softcache.pb-c.h"

static void test_counted_sizes_are_those_of_protobuf_c(void **state)
{
    (void)state;
    static uint8_t content[1 << 15];
    for (uint32_t bit = 0; bit <= 32; bit++) {
        uint32_t value = (uint32_t)((UINT64_C(1) << bit) - 1);
        uint32_t numbers[] = {value, value + 1, 0}, count = bit % 4, bytes = value % sizeof content;
        Sc__Wire__Reply reply = SC__WIRE__REPLY__INIT;
        reply.has_entry = reply.has_code = reply.has_packing_table = true;
        reply.entry = value;
        reply.code = reply.packing_table = (ProtobufCBinaryData){bytes, content};
        reply.buffers = reply.policy = numbers;
        reply.n_buffers = reply.n_policy = count;
        assert_int_equal(sc_wire_number_bytes(SC_REPLY_ENTRY_KEY, value) +
                             sc_wire_packed_bytes(SC_REPLY_BUFFERS_KEY, numbers, count) +
                             sc_wire_sized_bytes(SC_REPLY_CODE_KEY, bytes) +
                             sc_wire_sized_bytes(SC_REPLY_PACKING_TABLE_KEY, bytes) +
                             sc_wire_packed_bytes(SC_REPLY_POLICY_KEY, numbers, count),
                         sc__wire__reply__get_packed_size(&reply));
    }
    assert_int_equal(sc_wire_frame_bytes(127), 128);
    assert_int_equal(sc_wire_frame_bytes(128), 130);
}

static void test_the_largest_message_fills_its_room(void **state)
{
    (void)state;
    Sc__Wire__DataCache sizes = SC__WIRE__DATA_CACHE__INIT;
    sizes.has_dcache_bytes = sizes.has_scache_bytes = sizes.has_constants_only = true;
    sizes.has_pin_address = sizes.has_pin_bytes = sizes.has_session = sizes.has_keeps_code = true;
    sizes.dcache_bytes = sizes.scache_bytes = sizes.pin_address = sizes.pin_bytes = UINT32_MAX;
    assert_int_equal(sc__wire__data_cache__get_packed_size(&sizes), SC_DATA_CACHE_ROOM);
}

static void test_a_key_above_15_takes_two_bytes(void **state)
{
    (void)state;
    Sc__Wire__Reply reply = SC__WIRE__REPLY__INIT;
    reply.has_packing_table = true;
    uint8_t packed[SC_REPLY_PACKING_TABLE_ROOM];
    assert_int_equal(sc__wire__reply__pack(&reply, packed), 3);
    assert_int_equal(packed[0] - SC_VARINT_MORE + (packed[1] << SC_VARINT_BITS),
                     SC_REPLY_PACKING_TABLE_KEY);
    assert_int_equal(SC_REPLY_PACKING_TABLE_ROOM, 2 + SC_VARINT_ROOM);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_counted_sizes_are_those_of_protobuf_c),
        cmocka_unit_test(test_the_largest_message_fills_its_room),
        cmocka_unit_test(test_a_key_above_15_takes_two_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
