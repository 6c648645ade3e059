/* The blueprints of `adaptive`, with a window of 2 and a threshold of 1. */
#include "tests/unit/unit.h"

#include "planner/respond/responder.h"

enum {
    HOT = SC_BUFFER_FIRST,
    WARM,
    COLD
};

/* The blueprint of a partition's `nth` miss in a row. Its buffers have 30, 100 and 100 bytes. */
static uint8_t blueprint_of(uint8_t planned, uint32_t bytes, int nth)
{
    struct sc_partition partition = {.address = 0x100, .bytes = bytes};
    struct sc_layout layout = {.partitions.count = 1};
    struct sc_assignment assignment = {.buffer = planned};
    struct sc_plan plan = {
        .stages = {{&layout, {0, 30, 100, 100, 40}, &assignment}},
        .stage_count = 1,
        .adaptation = SC_ADAPT_PROMOTE,
        .window = 2,
        .threshold = 1,
    };
    struct sc_responder responder;
    sc_responder_init(&responder, &plan, false);
    for (int i = 0; i < nth; i++) {
        sc_responder_begin(&responder, partition.address);
        assert_true(sc_responder_send(&responder, &partition));
    }
    uint8_t blueprint = responder.delivery.parcels.items[0].blueprint;
    sc_responder_free(&responder);
    return blueprint;
}

static void test_a_partition_is_promoted_by_one_level_only(void **state)
{
    (void)state;
    assert_int_equal(blueprint_of(COLD, 20, 1), COLD);
    assert_int_equal(blueprint_of(COLD, 20, 2), WARM | SC_BLUEPRINT_PROMOTED);
    assert_int_equal(blueprint_of(COLD, 20, 50), WARM | SC_BLUEPRINT_PROMOTED);
    assert_int_equal(blueprint_of(WARM, 20, 2), HOT | SC_BLUEPRINT_PROMOTED);
    assert_int_equal(blueprint_of(HOT, 20, 2), HOT);
}

static void test_an_uncached_partition_is_promoted_into_the_coldest(void **state)
{
    (void)state;
    assert_int_equal(blueprint_of(SC_BUFFER_UNCACHED, 20, 1), SC_BUFFER_UNCACHED);
    assert_int_equal(blueprint_of(SC_BUFFER_UNCACHED, 20, 2), COLD | SC_BLUEPRINT_PROMOTED);
}

static void test_a_partition_too_large_for_the_hotter_buffer_stays(void **state)
{
    (void)state;
    assert_int_equal(blueprint_of(WARM, 32, 2), WARM);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_partition_is_promoted_by_one_level_only),
        cmocka_unit_test(test_an_uncached_partition_is_promoted_into_the_coldest),
        cmocka_unit_test(test_a_partition_too_large_for_the_hotter_buffer_stays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
