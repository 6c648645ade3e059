#include "planner/discover/image.h"
#include "tests/unit/discover/word_guest.h"

static struct word_guest guest;

static bool is_proven(uint32_t word, const uint32_t *words, size_t count)
{
    guest_load(&guest, words, count);
    guest_discover(&guest, 0);
    bool verdict = guest_block(&guest, word)->is_proven;
    sc_code_map_free(&guest.map);
    return verdict;
}

static void code_follows_a_call_only_if_the_callee_returns(void **state)
{
    (void)state;
    assert_true(is_proven(1, WORDS(JAL(RA, 8), HALT, RET)));
    assert_false(is_proven(1, WORDS(JAL(RA, 8), HALT, HALT)));
    assert_true(is_proven(1, WORDS(JAL(RA, 8), HALT, IMMEDIATE(JALR, ZERO, A0, 0))));
    assert_false(is_proven(1, WORDS(JAL(RA, 8), HALT, JAL(T0, 8), RET, HALT)));
}

static void data_may_follow_a_call_whose_callee_looks_at_its_link(void **state)
{
    (void)state;
    uint32_t peek = IMMEDIATE(LW, A0, RA, 0);
    assert_false(is_proven(1, WORDS(JAL(RA, 8), HALT, peek, RET)));
    assert_false(is_proven(1, WORDS(JAL(RA, 8), HALT, JAL(ZERO, 4), peek, RET)));
    assert_false(is_proven(1, WORDS(JAL(RA, 8), HALT, IMMEDIATE(ADDI, RA, RA, 4), RET)));
    assert_false(is_proven(1, WORDS(JAL(RA, 8), HALT, IMMEDIATE(JALR, ZERO, RA, 4))));
    assert_false(is_proven(1, WORDS(JAL(A0, 8), HALT, RET)));
}

static void saving_or_moving_a_link_is_not_looking_at_it(void **state)
{
    (void)state;
    assert_true(
        is_proven(1, WORDS(JAL(RA, 8), HALT, STORE(SW, RA, SP, 0), IMMEDIATE(LW, RA, SP, 0), RET)));
    assert_true(is_proven(
        1, WORDS(JAL(RA, 8), HALT, IMMEDIATE(ADDI, T0, RA, 0), IMMEDIATE(JALR, ZERO, T0, 0))));
}

static void nothing_is_proven_by_following_an_exit(void **state)
{
    (void)state;
    assert_false(is_proven(2, WORDS(LI(A7, 93), PLAIN(ECALL), HALT)));
    assert_true(is_proven(3, WORDS(LI(A7, 64), PLAIN(ECALL), JAL(ZERO, 4), HALT)));
    assert_false(is_proven(
        4, WORDS(LI(A0, 0x18), SC_SEMIHOST_BEFORE, SC_SEMIHOST_EBREAK, SC_SEMIHOST_AFTER, HALT)));
}

static void nothing_is_proven_by_following_a_branch_that_is_always_taken(void **state)
{
    (void)state;
    assert_false(is_proven(1, WORDS(BRANCH(BEQ, A0, A0, 8), HALT, HALT)));
    assert_true(is_proven(1, WORDS(BRANCH(BEQ, A0, A1, 8), HALT, HALT)));
}

static void the_image_withholds_only_proven_code(void **state)
{
    (void)state;
    struct sc_image image;
    guest_load(&guest, WORDS(JAL(RA, 8), HALT, IMMEDIATE(LW, A0, RA, 0), RET));
    guest_discover(&guest, 0);
    sc_image_build(&image, &guest.map);
    assert_int_equal(image.withheld_bytes, 12);
    assert_int_equal(image.data_bytes, 4);
    assert_int_equal(image.extents.items[image.extents.count - 1].kind_address_bytes[1], AT(1));
    sc_image_free(&image);
    sc_code_map_free(&guest.map);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(code_follows_a_call_only_if_the_callee_returns),
        cmocka_unit_test(data_may_follow_a_call_whose_callee_looks_at_its_link),
        cmocka_unit_test(saving_or_moving_a_link_is_not_looking_at_it),
        cmocka_unit_test(nothing_is_proven_by_following_an_exit),
        cmocka_unit_test(nothing_is_proven_by_following_a_branch_that_is_always_taken),
        cmocka_unit_test(the_image_withholds_only_proven_code),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
