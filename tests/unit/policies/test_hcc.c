#include "tests/unit/unit.h"

#include "tests/unit/policies/rig.h"

enum {
    SEGMENT = 2 * RIG_BYTES,
    GROWTH_BYTES = 2048
};

/* Each level holds four partitions. */
static void start(enum sc_hcc_variant variant, uint32_t unit_bytes, uint32_t l2_max_bytes)
{
    rig_lay_out(0, 80, 0, 0);
    assert_int_equal(rig_start((struct sc_policy_settings){.kind = SC_POLICY_HCC,
                                                           .variant = variant,
                                                           .unit_bytes = unit_bytes,
                                                           .l2_bytes = 80,
                                                           .l2_max_bytes = l2_max_bytes}),
                     0);
}

static void load_and_expect(const char *names, const char *l1, const char *l2)
{
    rig_load(names);
    assert_string_equal(rig_show(SC_BUFFER_FIRST), l1);
    assert_string_equal(rig_show(SC_BUFFER_L2), l2);
}

static void flush_fills_both_levels_and_empties_both(void **state)
{
    (void)state;
    start(SC_HCC_IN_TURN, SC_UNIT_WHOLE, 80);
    load_and_expect("ABCDE", "ABCD", "E.");
    load_and_expect("FGHI", "I.", ".");
    assert_int_equal(rig.flushes, 1);
}

static void fifo_makes_one_circle_of_both_levels(void **state)
{
    (void)state;
    start(SC_HCC_IN_TURN, SC_UNIT_PARTITION, 80);
    load_and_expect("ABCDEFGHI", "IBCD", "EFGH");
    load_and_expect("JKLM", "IJKL", "MFGH");
    assert_int_equal(rig.flushes + rig.moves, 0);
}

static void segments_go_in_order_through_both_levels(void **state)
{
    (void)state;
    start(SC_HCC_IN_TURN, SEGMENT, 80);
    load_and_expect("ABCDEFGHI", "I.CD", "EFGH");
    load_and_expect("JKLM", "IJKL", "M.GH");
    assert_int_equal(rig.flushes, 3);
}

static void flush_at_l1_moves_the_whole_level_while_it_fits(void **state)
{
    (void)state;
    start(SC_HCC_AT_L1, SC_UNIT_WHOLE, 80);
    load_and_expect("ABCDE", "E.", "ABCD");
    load_and_expect("FGHI", "I.", ".");
    assert_int_equal(rig.moves, 4);
    assert_int_equal(rig.flushes, 1);
}

static void fifo_at_l1_moves_and_evicts_one_at_a_time(void **state)
{
    (void)state;
    start(SC_HCC_AT_L1, SC_UNIT_PARTITION, 80);
    load_and_expect("ABCDE", "EBCD", "A.");
    load_and_expect("FGHI", "IFGH", "EBCD");
    assert_int_equal(rig.detachments, 5);
}

static void segments_at_l1_move_and_are_evicted_whole(void **state)
{
    (void)state;
    start(SC_HCC_AT_L1, SEGMENT, 80);
    load_and_expect("ABCDE", "E.CD", "AB.");
    load_and_expect("FGHI", "I.GH", "EFCD");
}

static void a_segment_moves_into_one_of_its_own(void **state)
{
    (void)state;
    start(SC_HCC_AT_L1, SEGMENT, 80);
    rig_load("A");
    assert_true(rig_place('B', SEGMENT) >= 0);
    load_and_expect("CDE", "CDE.", "A.B");
}

static void the_hybrid_moves_one_at_a_time_and_evicts_segments(void **state)
{
    (void)state;
    start(SC_HCC_HYBRID, SEGMENT, 80);
    load_and_expect("ABCDE", "EBCD", "A.");
    load_and_expect("FGHI", "IFGH", "E.CD");
}

static void grows_if_most_of_the_second_level_came_back(void **state)
{
    (void)state;
    start(SC_HCC_IN_TURN, SC_UNIT_WHOLE, 8192);
    load_and_expect("abcdefGHI", "I.", ".");
    assert_int_equal(rig.l2_bytes, 80);
    load_and_expect("JKLmnoPQ", "IJKL", "MNOPQ.");
    assert_int_equal(rig.l2_bytes, 80 + GROWTH_BYTES);
}

static void the_segment_to_evict_decides_and_growth_has_a_limit(void **state)
{
    (void)state;
    start(SC_HCC_HYBRID, SEGMENT, 120);
    load_and_expect("abCDefghI", "Ifgh", "ABCDe.");
    assert_int_equal(rig.l2_bytes, 120);
    load_and_expect("JK", "IJKh", "g.CDef");
    assert_int_equal(rig.l2_bytes, 120);
}

static void eviction_goes_on_where_it_was_once_new_room_is_full(void **state)
{
    (void)state;
    start(SC_HCC_IN_TURN, SEGMENT, 160);
    load_and_expect("ABcdEFGHIJ", "IJcd", "EFGH");
    load_and_expect("KLMN", "IJCD", "EFGHKLMN");
    load_and_expect("OPQ", "IJOP", "Q.GHKLMN");
}

static void refuses_a_second_level_past_the_memory(void **state)
{
    (void)state;
    rig_lay_out(0, 80, 0, 0);
    assert_int_equal(rig_start((struct sc_policy_settings){
                         .kind = SC_POLICY_HCC, .l2_bytes = 80, .l2_max_bytes = rig.tcache.bytes}),
                     SC_ERR_PROTOCOL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(flush_fills_both_levels_and_empties_both),
        cmocka_unit_test(fifo_makes_one_circle_of_both_levels),
        cmocka_unit_test(segments_go_in_order_through_both_levels),
        cmocka_unit_test(flush_at_l1_moves_the_whole_level_while_it_fits),
        cmocka_unit_test(fifo_at_l1_moves_and_evicts_one_at_a_time),
        cmocka_unit_test(segments_at_l1_move_and_are_evicted_whole),
        cmocka_unit_test(a_segment_moves_into_one_of_its_own),
        cmocka_unit_test(the_hybrid_moves_one_at_a_time_and_evicts_segments),
        cmocka_unit_test(grows_if_most_of_the_second_level_came_back),
        cmocka_unit_test(the_segment_to_evict_decides_and_growth_has_a_limit),
        cmocka_unit_test(eviction_goes_on_where_it_was_once_new_room_is_full),
        cmocka_unit_test(refuses_a_second_level_past_the_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
