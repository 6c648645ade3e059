#include "planner/discover/code_map.h"
#include "tests/unit/discover/word_guest.h"

static struct word_guest guest;

static bool has_block(uint32_t word)
{
    return sc_code_map_block_at(&guest.map, AT(word)) != SC_NONE;
}

static uint32_t case_address(const struct sc_block *block, uint32_t index)
{
    return guest.map.blocks.items[guest.map.cases.items[block->first_case + index]].start;
}

static void a_branch_target_splits_a_block(void **state)
{
    (void)state;
    guest_load(&guest, WORDS(WORK, WORK, BRANCH(BNE, A0, A1, -4), HALT, WORK));
    guest_discover(&guest, 0);
    assert_int_equal(guest.map.blocks.count, 3);
    assert_int_equal(sc_block_runs_on(guest_block(&guest, 0)), 1);
    const struct sc_block *loop = guest_block(&guest, 1);
    assert_int_equal(loop->end, AT(3));
    assert_int_equal(loop->target, 1);
    assert_int_equal(loop->next, 2);
    assert_int_equal(loop->source_count, 2);
    assert_int_equal(guest_block(&guest, 3)->next, SC_NONE);
    sc_code_map_free(&guest.map);
}

static void a_call_starts_a_function_and_a_return_site(void **state)
{
    (void)state;
    guest_load(&guest, WORDS(JAL(RA, 8), HALT, WORK, RET));
    guest_discover(&guest, 0);
    assert_true(guest_block(&guest, 1)->is_indirect_target);
    assert_int_equal(guest_block(&guest, 1)->function, BASE);
    assert_false(guest_block(&guest, 2)->is_indirect_target);
    assert_int_equal(guest_block(&guest, 2)->function, AT(2));
    sc_code_map_free(&guest.map);
}

/* A switch in block 2, whose table at word 12 is followed by a word that is not part of it. */
static const struct sc_block *discover_switch(uint32_t bound_check)
{
    guest_load(&guest, WORDS(LI(A1, 2), bound_check, IMMEDIATE(SLLI, A0, A0, 2), LUI(A1, BASE),
                             REGS(ADD, A0, A0, A1), IMMEDIATE(LW, A0, A0, AT(12) - BASE),
                             IMMEDIATE(JALR, ZERO, A0, 0), HALT, HALT, HALT, HALT, HALT, AT(9),
                             AT(8), AT(10), 0));
    guest_discover(&guest, 0);
    return guest_block(&guest, 2);
}

static void a_bound_check_gives_the_length_of_a_table(void **state)
{
    (void)state;
    const struct sc_block *jump = discover_switch(BRANCH(BGEU, A0, A1, 24));
    assert_true(jump->has_sure_cases);
    assert_int_equal(jump->case_count, 2);
    assert_int_equal(case_address(jump, 0), AT(9));
    assert_int_equal(case_address(jump, 1), AT(8));
    assert_true(guest_block(&guest, 8)->is_proven && guest_block(&guest, 8)->is_indirect_target);
    assert_false(has_block(10));
    sc_code_map_free(&guest.map);

    assert_int_equal(discover_switch(BRANCH(BLTU, A1, A0, 24))->case_count, 3);
    sc_code_map_free(&guest.map);
}

static void an_unbounded_table_ends_at_what_is_not_code_and_proves_nothing(void **state)
{
    (void)state;
    const struct sc_block *jump = discover_switch(BRANCH(BEQ, A0, A1, 24));
    assert_false(jump->has_sure_cases);
    assert_int_equal(jump->case_count, 3);
    assert_false(guest_block(&guest, 8)->is_proven);
    sc_code_map_free(&guest.map);
}

static void pointers_are_followed_only_without_symbols(void **state)
{
    (void)state;
    guest_load(&guest, WORDS(LUI(A0, BASE), IMMEDIATE(ADDI, A0, A0, 12), HALT, RET, RET, EXIT_WORD,
                             AT(4), AT(5)));
    guest_discover(&guest, 0);
    assert_true(guest_block(&guest, 3)->is_indirect_target); /* from the code */
    assert_true(guest_block(&guest, 4)->is_indirect_target); /* from the data */
    assert_false(guest_block(&guest, 3)->is_proven || guest_block(&guest, 4)->is_proven);
    assert_false(has_block(5)); /* it does not look like code */
    sc_code_map_free(&guest.map);

    struct sc_symbol start = {.address = BASE, .size = 12, .kind = SC_SYMBOL_FUNCTION};
    guest.program.symbols = &start;
    guest.program.symbol_count = 1;
    guest_discover(&guest, 0);
    assert_int_equal(guest.map.blocks.count, 1);
    sc_code_map_free(&guest.map);
}

static void training_shows_code_that_nothing_else_does(void **state)
{
    (void)state;
    guest_load(&guest, WORDS(IMMEDIATE(JALR, ZERO, A0, 0), WORK, HALT));
    guest_discover(&guest, 0);
    assert_false(has_block(1));
    sc_code_map_free(&guest.map);
    guest_discover(&guest, AT(1));
    assert_true(guest_block(&guest, 1)->is_root && guest_block(&guest, 1)->is_proven);
    sc_code_map_free(&guest.map);
}

static void blocks_between_lr_and_sc_are_glued(void **state)
{
    (void)state;
    guest_load(&guest, WORDS(REGS(LR, A0, A1, 0), BRANCH(BNE, A0, A2, 12), REGS(SC, A0, A1, A3),
                             BRANCH(BNE, A0, ZERO, -12), HALT));
    guest_discover(&guest, 0);
    assert_true(guest_block(&guest, 0)->is_glued_to_next);
    assert_false(guest_block(&guest, 2)->is_glued_to_next);
    sc_code_map_free(&guest.map);

    guest_load(&guest, WORDS(REGS(LR, A0, A1, 0), BRANCH(BNE, A0, A2, 4), HALT));
    guest_discover(&guest, 0);
    assert_false(guest_block(&guest, 0)->is_glued_to_next);
    sc_code_map_free(&guest.map);
}

static void a_constant_in_mtvec_shows_the_handlers(void **state)
{
    (void)state;
    const uint32_t set_vector = IMMEDIATE(CSRRW, ZERO, T0, 0x305);
    for (uint32_t is_vectored = 0; is_vectored < 2; is_vectored++) {
        guest_load(&guest, WORDS(LUI(T0, BASE), IMMEDIATE(ADDI, T0, T0, 20),
                                 is_vectored ? IMMEDIATE(ORI, T0, T0, 1) : WORK, set_vector, HALT,
                                 PLAIN(MRET), 0, 0, JAL(ZERO, 4), WORK, PLAIN(MRET)));
        guest_discover(&guest, 0);
        assert_true(guest_block(&guest, 5)->is_indirect_target);
        assert_int_equal(has_block(8), is_vectored);
        assert_int_equal(has_block(9), is_vectored);
        sc_code_map_free(&guest.map);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_branch_target_splits_a_block),
        cmocka_unit_test(a_call_starts_a_function_and_a_return_site),
        cmocka_unit_test(a_bound_check_gives_the_length_of_a_table),
        cmocka_unit_test(an_unbounded_table_ends_at_what_is_not_code_and_proves_nothing),
        cmocka_unit_test(pointers_are_followed_only_without_symbols),
        cmocka_unit_test(training_shows_code_that_nothing_else_does),
        cmocka_unit_test(blocks_between_lr_and_sc_are_glued),
        cmocka_unit_test(a_constant_in_mtvec_shows_the_handlers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
