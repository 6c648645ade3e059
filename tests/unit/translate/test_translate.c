#include <stdlib.h>

#include "planner/partition/data_rules.h"
#include "planner/partition/lookup.h"
#include "shared/cache/arch/rv32/exits.h"
#include "tests/unit/discover/word_guest.h"

enum {
    GP = 3,
    MSCRATCH = 0x340
};

/* What sets a register to a word's address. */
#define ADDRESS_IN(rd, word) LUI(rd, BASE), IMMEDIATE(ADDI, rd, rd, AT(word) - BASE)

static struct word_guest guest;

/* Compares the code, with compressed instructions in their long forms, and frees the partition. */
static void expect(struct sc_partition *partition, const uint32_t *words, size_t count)
{
    assert_non_null(partition);
    const uint8_t *at = partition->body.items, *end = at + partition->body.count;
    for (size_t i = 1; i < partition->outline.pieces.count; i++)
        at += partition->outline.pieces.items[i].is_entry ? SC_ENTRY_BYTES : 0;
    for (size_t i = 0; i < count; i++) {
        assert_true(at < end);
        uint32_t length = sc_insn_length(*at);
        assert_int_equal(
            length == 4 ? sc_load32(at) : sc_insn_encode(sc_insn_decode(sc_load16(at))), words[i]);
        at += length;
    }
    assert_ptr_equal(at, end);
    sc_partition_free(partition);
}

static struct sc_partition *run_of(const uint32_t *words, size_t count)
{
    guest_load(&guest, words, count);
    return sc_partition_new_run(&guest.translator, BASE, 0, SC_PARTITION_MAX_BYTES);
}

static void transfers_out_of_a_partition_become_exits(void **state)
{
    (void)state;
    expect(run_of(WORDS(WORK, RET)), WORDS(WORK, SC_EXIT_TO_RA));
    expect(run_of(WORDS(JAL(ZERO, -64))), WORDS(sc_exit_make(-64u)));
    expect(run_of(WORDS(BRANCH(BLT, A0, A1, 64))),
           WORDS(BRANCH(BLT, A0, A1, 8), sc_exit_make(4), sc_exit_make(64)));
    expect(run_of(WORDS(IMMEDIATE(JALR, ZERO, A0, 8))),
           WORDS(IMMEDIATE(ADDI, TP, A0, 8), SC_EXIT_TO_TP));
}

static void a_loop_stays_inside(void **state)
{
    (void)state;
    struct sc_partition *loop = run_of(WORDS(WORK, BRANCH(BLT, A0, A1, -4)));
    assert_int_equal(loop->flows[0].edge_count, 2);
    const struct sc_edge edges[] = {{BASE, 0, .instructions = 2}, {BASE + 8, SC_NONE, 3}};
    assert_memory_equal(loop->edges.items, edges, sizeof edges);
    expect(loop, WORDS(WORK, BRANCH(BLT, A0, A1, -4), sc_exit_make(8)));
}

static void a_link_holds_a_guest_address(void **state)
{
    (void)state;
    expect(run_of(WORDS(JAL(RA, 64))), WORDS(ADDRESS_IN(RA, 1), sc_exit_make(64)));
    /* The target is taken before the link overwrites it. */
    expect(run_of(WORDS(IMMEDIATE(JALR, RA, RA, 0))),
           WORDS(REGS(ADD, TP, ZERO, RA), ADDRESS_IN(RA, 1), SC_EXIT_TO_TP));
}

static void a_target_beyond_the_reach_of_an_exit_goes_through_tp(void **state)
{
    (void)state;
    expect(run_of(WORDS(IMMEDIATE(AUIPC, RA, 0, 1 << 26), IMMEDIATE(JALR, RA, RA, 0))),
           WORDS(ADDRESS_IN(RA, 2), LUI(TP, BASE + (1 << 26)), SC_EXIT_TO_TP));
}

static void auipc_becomes_a_constant(void **state)
{
    (void)state;
    uint32_t auipc = IMMEDIATE(AUIPC, A0, 0, 0);
    expect(run_of(WORDS(WORK, auipc, RET)), WORDS(WORK, ADDRESS_IN(A0, 1), SC_EXIT_TO_RA));
    expect(run_of(WORDS(WORK, auipc, IMMEDIATE(ADDI, A0, A0, 8), RET)),
           WORDS(WORK, ADDRESS_IN(A0, 3), SC_EXIT_TO_RA));
    expect(run_of(WORDS(WORK, auipc, IMMEDIATE(LW, A0, A0, 8), RET)),
           WORDS(WORK, LUI(A0, BASE), IMMEDIATE(LW, A0, A0, 12), SC_EXIT_TO_RA));
}

static void the_guests_tp_lives_in_mscratch(void **state)
{
    (void)state;
    uint32_t add = IMMEDIATE(ADDI, TP, TP, 1);
    expect(run_of(WORDS(add, RET)), WORDS(IMMEDIATE(CSRRS, TP, ZERO, MSCRATCH), add,
                                          IMMEDIATE(CSRRW, ZERO, TP, MSCRATCH), SC_EXIT_TO_RA));
}

static void what_needs_the_board_becomes_a_service_word(void **state)
{
    (void)state;
    uint32_t own = IMMEDIATE(CSRRS, A0, ZERO, MSCRATCH), cycles = IMMEDIATE(CSRRS, A0, ZERO, 0xc00);
    expect(run_of(WORDS(PLAIN(ECALL), HALT)),
           WORDS(sc_service_make(SC_SERVICE_ECALL), sc_service_make(SC_SERVICE_JUMP_TO_SELF)));
    expect(
        run_of(WORDS(own, cycles, PLAIN(EBREAK))),
        WORDS((own & ~0x7fu) | SC_SERVICE_OPCODE, cycles, sc_service_make(SC_SERVICE_BREAKPOINT)));
    /* The guest cannot forge an exit. */
    expect(run_of(WORDS(EXIT_WORD)), WORDS(sc_service_make(SC_SERVICE_ILLEGAL)));
}

static void a_branch_is_turned_to_fall_into_the_next_piece(void **state)
{
    (void)state;
    struct sc_piece pieces[] = {{.start = AT(0), .end = AT(1), .is_entry = true},
                                {.start = AT(2), .end = AT(3)}};
    guest_load(&guest, WORDS(BRANCH(BLT, A0, A1, 8), HALT, RET));
    expect(guest_translate(&guest, pieces, 2),
           WORDS(BRANCH(BGE, A0, A1, 8), SC_EXIT_TO_RA, sc_exit_make(4)));
}

static void a_jump_to_the_next_piece_vanishes_unless_two_entries_would_coincide(void **state)
{
    (void)state;
    struct sc_piece pieces[] = {{.start = AT(0), .end = AT(1), .is_entry = true},
                                {.start = AT(2), .end = AT(3)}};
    guest_load(&guest, WORDS(JAL(ZERO, 8), HALT, RET));
    expect(guest_translate(&guest, pieces, 2), WORDS(SC_EXIT_TO_RA));
    pieces[1].is_entry = true;
    expect(guest_translate(&guest, pieces, 2), WORDS(LI(ZERO, 0), SC_EXIT_TO_RA));
}

/* A call, a copy of its callee at word 3, and the two words that it returns to. */
static struct sc_partition *inlined(uint32_t after_call, uint32_t in_callee)
{
    struct sc_piece pieces[] = {{.start = AT(0), .end = AT(1), .is_entry = true},
                                {.start = AT(3), .end = AT(5), .copied_for = AT(1)},
                                {.start = AT(1), .end = AT(3)}};
    guest_load(&guest, WORDS(JAL(RA, 12), after_call, RET, in_callee, RET));
    return guest_translate(&guest, pieces, 3);
}

static void a_copied_callee_gets_its_link_only_if_something_may_read_it(void **state)
{
    (void)state;
    uint32_t reload = IMMEDIATE(LW, RA, SP, 0), peek = IMMEDIATE(LW, A0, RA, 0);
    expect(inlined(reload, WORK), WORDS(WORK, reload, SC_EXIT_TO_RA));
    expect(inlined(WORK, WORK), WORDS(ADDRESS_IN(RA, 1), WORK, WORK, SC_EXIT_TO_RA));
    expect(inlined(reload, peek), WORDS(ADDRESS_IN(RA, 1), peek, reload, SC_EXIT_TO_RA));
    /* One that changes its link must really return through it. */
    expect(inlined(WORK, reload),
           WORDS(ADDRESS_IN(RA, 1), reload, SC_EXIT_TO_RA, WORK, SC_EXIT_TO_RA));
}

static void the_likeliest_target_is_tested_first(void **state)
{
    (void)state;
    struct sc_piece piece = {.start = AT(0), .end = AT(1), .guess_count = 2, .is_entry = true};
    struct sc_guess guesses[] = {{AT(1), 1}, {AT(2), 9}};
    struct sc_outline outline = {{.items = &piece, .count = 1}, {.items = guesses, .count = 2}};
    guest_load(&guest, WORDS(RET, HALT, HALT));
    expect(sc_partition_new(&guest.translator, &outline, SC_PARTITION_MAX_BYTES),
           WORDS(ADDRESS_IN(TP, 2), BRANCH(BEQ, RA, TP, 14), IMMEDIATE(ADDI, TP, TP, -4),
                 BRANCH(BEQ, RA, TP, 12), SC_EXIT_TO_RA, sc_exit_make(8), sc_exit_make(4)));
}

static void a_data_cache_checks_only_what_may_be_absent(void **state)
{
    (void)state;
    struct sc_data_plan plan = {.program = &guest.program,
                                .constants = {.exact = {{BASE, 24}}, .count = 1}};
    sc_checked_sites sites = {0};
    assert_true(sc_dcache_layout_make(&plan.layout, (struct sc_data_sizes){2048, 512, false}));
    guest_load(&guest, WORDS(LUI(A1, BASE), IMMEDIATE(LB, A0, A1, 20), STORE(SW, A0, SP, 4), RET,
                             STORE(SW, A0, A2, 0), 0xfe));
    guest.translator.data = &plan;
    guest.translator.isa->list_checked_sites(&plan, BASE, AT(5), &sites);
    assert_int_equal(sites.count, 1);
    assert_int_equal(sites.items[0].site, AT(4));
    assert_false(sites.items[0].has_address);
    free(sites.items);
    expect(sc_partition_new_run(&guest.translator, BASE, 0, SC_PARTITION_MAX_BYTES),
           WORDS(LUI(A1, BASE), LI(A0, -2), STORE(SW, A0, SP, 4), SC_EXIT_TO_RA));
}

static bool fixes_global_pointer(uint32_t later, uint32_t *value)
{
    guest_load(&guest, WORDS(ADDRESS_IN(GP, 9), WORK, later, HALT));
    guest_discover(&guest, 0);
    bool is_fixed = guest.translator.isa->find_global_pointer(&guest.map, value);
    sc_code_map_free(&guest.map);
    return is_fixed;
}

static void gp_is_a_constant_unless_the_guest_changes_it(void **state)
{
    (void)state;
    uint32_t value;
    assert_true(fixes_global_pointer(WORK, &value));
    assert_int_equal(value, AT(9));
    assert_false(fixes_global_pointer(LI(GP, 1), &value));
}

static void only_a_larger_table_serves_jumps_as_well_as_returns(void **state)
{
    (void)state;
    guest_load(&guest, WORDS(RET));
    for (uint32_t slots = 0; slots <= 128; slots = slots ? 2 * slots : 2) {
        struct sc_lookup lookup = guest.translator.isa->build_paired_lookup(NULL, slots);
        assert_int_equal(lookup.code.count % 4, 0);
        assert_int_equal(lookup.code.count > 0, slots > 0);
        assert_int_equal(lookup.jump_offset > 0, slots >= 16);
        if (lookup.jump_offset)
            assert_int_equal(sc_load32(lookup.code.items + lookup.jump_offset - 4), SC_EXIT_TO_RA);
        free(lookup.code.items);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(transfers_out_of_a_partition_become_exits),
        cmocka_unit_test(a_loop_stays_inside),
        cmocka_unit_test(a_link_holds_a_guest_address),
        cmocka_unit_test(a_target_beyond_the_reach_of_an_exit_goes_through_tp),
        cmocka_unit_test(auipc_becomes_a_constant),
        cmocka_unit_test(the_guests_tp_lives_in_mscratch),
        cmocka_unit_test(what_needs_the_board_becomes_a_service_word),
        cmocka_unit_test(a_branch_is_turned_to_fall_into_the_next_piece),
        cmocka_unit_test(a_jump_to_the_next_piece_vanishes_unless_two_entries_would_coincide),
        cmocka_unit_test(a_copied_callee_gets_its_link_only_if_something_may_read_it),
        cmocka_unit_test(the_likeliest_target_is_tested_first),
        cmocka_unit_test(a_data_cache_checks_only_what_may_be_absent),
        cmocka_unit_test(gp_is_a_constant_unless_the_guest_changes_it),
        cmocka_unit_test(only_a_larger_table_serves_jumps_as_well_as_returns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
