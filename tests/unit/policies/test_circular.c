#include "tests/unit/unit.h"

#include "tests/unit/policies/rig.h"

static void start(const char *pin, uint32_t bytes)
{
    rig_lay_out(*pin ? RIG_BYTES : 0, bytes, 0, 0);
    rig_load(pin);
    assert_int_equal(rig_start((struct sc_policy_settings){.kind = SC_POLICY_CIRCULAR}), 0);
}

static void steps_over_pins_and_undeletable_partitions(void **state)
{
    (void)state;
    start("P", 80);
    rig_load("AbCD");
    assert_string_equal(rig_show(SC_BUFFER_FIRST), "pAbCD");
    rig_load("E");
    assert_string_equal(rig_show(SC_BUFFER_FIRST), "pEbCD");
    rig_load("F");
    assert_string_equal(rig_show(SC_BUFFER_FIRST), "pEbFD");
}

static void candidates_before_an_undeletable_partition_are_spared(void **state)
{
    (void)state;
    start("", 100);
    rig_load("AbCDE");
    assert_true(rig_place('F', 30) >= 0);
    assert_string_equal(rig_show(SC_BUFFER_FIRST), "AbF.E");
    assert_int_equal(rig.evictions, 2);
}

static void gives_up_after_a_full_circle(void **state)
{
    (void)state;
    start("", 100);
    rig_load("AbCdE");
    assert_int_equal(rig_place('F', 30), SC_ERR_PROTOCOL);
    assert_string_equal(rig_show(SC_BUFFER_FIRST), "AbCdE");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_over_pins_and_undeletable_partitions),
        cmocka_unit_test(candidates_before_an_undeletable_partition_are_spared),
        cmocka_unit_test(gives_up_after_a_full_circle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
