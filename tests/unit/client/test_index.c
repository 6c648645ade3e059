#include "tests/unit/unit.h"

#include <string.h>

#include "tests/unit/client/tables_rig.h"

enum {
    ZONE_SHIFT = 8,
    ZONE_BYTES = 1 << ZONE_SHIFT,
    A = 0x1000,
    B = 0x52000,
    C = 0x93000
};

static struct sc_index *const zones = &rig_core.index;
static struct sc_tcache *const tcache = &rig_core.tcache;

static int set_up(void **state)
{
    (void)state;
    rig_welcome(1, &(struct sc_table_shape){0, 0, 4, ZONE_SHIFT, 1, 0},
                (uint32_t[SC_BUFFERS]){0, 4 * ZONE_BYTES});
    return 0;
}

static sc_cache_offset add(sc_guest_address address, uint32_t bytes)
{
    uint32_t partition = (uint32_t)sc_tcache_place(tcache, SC_BUFFER_FIRST, address, bytes);
    memset(tcache->memory + partition + SC_HEADER_BYTES, 0, bytes - SC_HEADER_BYTES);
    sc_index_add(zones, tcache, &rig_core.stream, partition);
    return partition;
}

static uint32_t signature(uint32_t zone)
{
    return sc_load32(tcache->memory + zones->signatures + zone * SC_SIGNATURE_WORD_BYTES);
}

static void a_partition_may_span_zones(void **state)
{
    (void)state;
    add(A, 10);
    sc_cache_offset large = add(B, 3 * ZONE_BYTES), last = add(C, 10);
    assert_int_equal(sc_index_holder(zones, tcache, last - 2), large);
    assert_int_equal(sc_index_holder(zones, tcache, last), last);
    assert_int_equal(sc_index_find(zones, tcache, C, 0).code, last + SC_HEADER_BYTES);
    assert_int_equal(sc_index_find(zones, tcache, B, last).partition, large);
    assert_int_equal(sc_index_find(zones, tcache, B + 2, 0).code, 0);
}

static void a_signature_forgets_once_the_cursor_has_left_its_zone(void **state)
{
    (void)state;
    add(A, ZONE_BYTES);
    uint32_t only_a = signature(0);
    add(B, 3 * ZONE_BYTES);
    uint32_t only_b = signature(1);
    add(B, ZONE_BYTES);
    assert_int_not_equal(only_a & ~only_b, 0);
    assert_int_equal(signature(0), only_b);
    assert_int_equal(signature(1), only_b);
}

static void the_backlog_keeps_its_bytes_until_the_repair(void **state)
{
    (void)state;
    sc_store32(tcache->memory + zones->signatures, 0);
    rig_core.stream.backlog.spilled_bytes = 1;
    sc_cache_offset partition = add(A, 10);
    assert_int_equal(signature(0), 0);
    sc_index_repair(zones, tcache, &rig_core.stream);
    assert_int_equal(sc_index_find(zones, tcache, A, 0).partition, partition);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_partition_may_span_zones, set_up),
        cmocka_unit_test_setup(a_signature_forgets_once_the_cursor_has_left_its_zone, set_up),
        cmocka_unit_test_setup(the_backlog_keeps_its_bytes_until_the_repair, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
