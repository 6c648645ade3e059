#include "tests/unit/unit.h"

#include "tests/unit/policies/rig.h"

/* With this table the rig's partitions shrink from 20 bytes to 8. */
static const uint8_t TABLE[] = {1, 0, 0x01, 1, 0, 0x00, 0, 0, 0, 0, 0, 0};

static int start_with(enum sc_victim_variant variant, uint32_t table_bytes)
{
    rig_lay_out(0, 8 * RIG_BYTES, 0, 0);
    rig_set_table(TABLE, table_bytes);
    return rig_start((struct sc_policy_settings){.kind = SC_POLICY_VICTIM, .variant = variant});
}

static uint32_t victim_bytes(void)
{
    return rig.manager.victims.end - rig.manager.victims.start;
}

static void expect(const char *code)
{
    assert_string_equal(rig_show(SC_BUFFER_FIRST), code);
}

static void want_all(const char *names)
{
    for (; *names; names++)
        assert_true(rig_want(*names));
}

static void follows_the_four_steps_of_the_moving_boundary(void **state)
{
    (void)state;
    assert_int_equal(start_with(SC_VICTIM_PLAIN, sizeof TABLE), 0);
    rig_load("ABCDEFGH");
    expect("ABCDEFGH");
    assert_int_equal(victim_bytes(), 0);

    rig_load("I");
    expect("I.");
    assert_int_equal(victim_bytes(), 8 * 8);
    assert_int_equal(rig.evictions, 8);
    assert_int_equal(rig.detachments, 8);

    want_all("HAA");
    assert_false(rig_want('Z'));
    rig_load("J");
    expect("IHAJ.");
    assert_int_equal(rig.restorations, 2);

    assert_false(rig_want('B'));
    rig_load("B");
    assert_int_equal(victim_bytes(), 0);
    assert_false(rig_want('C'));
    rig_load("CDE");
    expect("IHAJBCDE");
    assert_int_equal(rig.flushes, 1);
}

static void what_comes_back_is_pinned_until_pins_are_half(void **state)
{
    (void)state;
    assert_int_equal(start_with(SC_VICTIM_PINNING, sizeof TABLE), 0);
    rig_load("ABCDEFGHI");
    want_all("B");
    rig_load("J");
    want_all("A");
    rig_load("KLMN");
    expect("IbJaKLMN");

    rig_load("O");
    expect("baO.");
    assert_int_equal(rig.moves, 2);
    want_all("JI");
    rig_load("PQR");
    expect("baOjiPQR");

    /* Four of eight: the oldest pin is released, and becomes a victim like the others. */
    rig_load("S");
    expect("ajiS.");
    want_all("B");
    expect("ajiSb.");
}

static void pins_give_way_to_a_partition_that_needs_their_room(void **state)
{
    (void)state;
    assert_int_equal(start_with(SC_VICTIM_PINNING, sizeof TABLE), 0);
    rig_load("ABCDEFGHI");
    want_all("AB");
    assert_true(rig_place('J', 7 * RIG_BYTES) >= 0);
    expect("bJ");
    assert_int_equal(rig_place('K', 9 * RIG_BYTES), SC_ERR_PROTOCOL);
}

static void refuses_a_cut_table(void **state)
{
    (void)state;
    assert_int_equal(start_with(SC_VICTIM_PLAIN, sizeof TABLE - 1), SC_ERR_PROTOCOL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(follows_the_four_steps_of_the_moving_boundary),
        cmocka_unit_test(what_comes_back_is_pinned_until_pins_are_half),
        cmocka_unit_test(pins_give_way_to_a_partition_that_needs_their_room),
        cmocka_unit_test(refuses_a_cut_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
