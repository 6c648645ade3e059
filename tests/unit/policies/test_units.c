#include "tests/unit/unit.h"

#include "tests/unit/policies/rig.h"

static void start(uint32_t bytes, uint32_t unit_bytes)
{
    rig_lay_out(RIG_BYTES, bytes, 0, 0);
    rig_load("P");
    assert_int_equal(
        rig_start((struct sc_policy_settings){.kind = SC_POLICY_UNITS, .unit_bytes = unit_bytes}),
        0);
}

static void a_flush_takes_all_but_the_pins(void **state)
{
    (void)state;
    start(70, 70);
    rig_load("ABC");
    assert_string_equal(rig_show(SC_BUFFER_FIRST), "ABC.");
    assert_int_equal(rig.flushes, 0);
    rig_load("D");
    assert_string_equal(rig_show(SC_BUFFER_FIRST), "D.");
    assert_string_equal(rig_show(SC_BUFFER_PINNED), "P");
    assert_int_equal(rig.flushes, 1);
    assert_int_equal(rig.evictions, 3);
}

static void the_oldest_unit_goes_whole(void **state)
{
    (void)state;
    start(150, 50);
    rig_load("ABCDEF");
    assert_string_equal(rig_show(SC_BUFFER_FIRST), "AB.CD.EF.");
    rig_load("G");
    assert_string_equal(rig_show(SC_BUFFER_FIRST), "G.CD.EF.");
    rig_load("H");
    assert_int_equal(rig.flushes, 1);
    rig_load("I");
    assert_string_equal(rig_show(SC_BUFFER_FIRST), "GH.I.EF.");
    assert_int_equal(rig.flushes, 2);
}

static void a_unit_that_is_filled_exactly_leaves_the_next_alone(void **state)
{
    (void)state;
    start(80, 40);
    rig_load("ABCDEF");
    assert_string_equal(rig_show(SC_BUFFER_FIRST), "EFCD");
}

static void refuses_what_no_unit_holds_and_unknown_settings(void **state)
{
    (void)state;
    start(80, 40);
    assert_int_equal(rig_place('A', 42), SC_ERR_PROTOCOL);
    assert_int_equal(sc_manager_place(&rig.manager, SC_BUFFER_PINNED, 0, RIG_BYTES),
                     SC_ERR_PROTOCOL);
    assert_int_equal(rig_start((struct sc_policy_settings){.kind = SC_POLICY_KINDS}),
                     SC_ERR_PROTOCOL);
    assert_int_equal(
        rig_start((struct sc_policy_settings){.kind = SC_POLICY_UNITS, .unit_bytes = 41}),
        SC_ERR_PROTOCOL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_flush_takes_all_but_the_pins),
        cmocka_unit_test(the_oldest_unit_goes_whole),
        cmocka_unit_test(a_unit_that_is_filled_exactly_leaves_the_next_alone),
        cmocka_unit_test(refuses_what_no_unit_holds_and_unknown_settings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
