#include "tests/unit/unit.h"

#include "tests/unit/policies/rig.h"

static void expect(const char *nursery, const char *probation, const char *persistent)
{
    assert_string_equal(rig_show(SC_BUFFER_FIRST), nursery);
    assert_string_equal(rig_show(SC_BUFFER_FIRST + 1), probation);
    assert_string_equal(rig_show(SC_BUFFER_FIRST + 2), persistent);
}

static void start(void)
{
    rig_lay_out(0, 40, 20, 40);
    assert_int_equal(rig_start((struct sc_policy_settings){.kind = SC_POLICY_GENERATIONAL}), 0);
}

static void only_a_hit_on_probation_promotes(void **state)
{
    (void)state;
    start();
    rig_load("AB");
    assert_true(rig_want('A'));
    expect("AB", ".", ".");
    rig_load("C");
    expect("CB", "A", ".");
    assert_true(rig_want('A'));
    expect("CB", ".", "A.");
    rig_load("DE");
    expect("ED", "C", "A.");
    assert_false(rig_want('B'));
    assert_int_equal(rig.evictions, 1);
    assert_int_equal(rig.moves, 4);
    assert_int_equal(rig.detachments, rig.moves);
}

static void the_persistent_cache_evicts_its_oldest(void **state)
{
    (void)state;
    start();
    rig_load("AB");
    for (const char *name = "ABC"; *name; name++) {
        assert_true(rig_place((char)(*name + 2), RIG_BYTES) >= 0);
        assert_true(rig_want(*name));
    }
    expect("ED", ".", "CB");
    assert_false(rig_want('A'));
}

static void what_probation_cannot_hold_is_evicted(void **state)
{
    (void)state;
    start();
    assert_true(rig_place('A', 30) >= 0);
    rig_load("B");
    expect("B.", ".", ".");
    assert_int_equal(rig_place('C', 42), SC_ERR_PROTOCOL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_hit_on_probation_promotes),
        cmocka_unit_test(the_persistent_cache_evicts_its_oldest),
        cmocka_unit_test(what_probation_cannot_hold_is_evicted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
