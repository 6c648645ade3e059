#include "planner/discover/reader.h"
#include "tests/unit/discover/word_guest.h"

static struct word_guest guest;

static struct sc_instruction last_of(const uint32_t *words, size_t count)
{
    guest_load(&guest, words, count);
    struct sc_reader reader = sc_translator_reader(&guest.translator, BASE);
    for (size_t i = 0; i < count; i++)
        assert_true(sc_reader_step(&reader));
    assert_false(sc_reader_step(&reader));
    return reader.instruction;
}

static void expect(struct sc_instruction instruction, enum sc_transfer_kind kind, uint32_t target,
                   uint8_t link)
{
    assert_int_equal(instruction.transfer.kind, kind);
    assert_int_equal(instruction.transfer.target, target);
    assert_int_equal(instruction.transfer.link, link);
}

static void direct_transfers_give_their_targets(void **state)
{
    (void)state;
    expect(last_of(WORDS(WORK)), SC_TRANSFER_NONE, 0, 0);
    expect(last_of(WORDS(WORK, BRANCH(BNE, A0, A1, -4))), SC_TRANSFER_BRANCH, BASE, 0);
    expect(last_of(WORDS(JAL(ZERO, 8))), SC_TRANSFER_JUMP, AT(2), 0);
    expect(last_of(WORDS(JAL(T0, 8))), SC_TRANSFER_CALL, AT(2), T0);
    expect(last_of(WORDS(IMMEDIATE(JALR, RA, ZERO, 0x101))), SC_TRANSFER_CALL, 0x100, RA);
}

static void only_a_plain_jump_through_a_link_is_a_return(void **state)
{
    (void)state;
    expect(last_of(WORDS(RET)), SC_TRANSFER_RETURN, 0, RA);
    expect(last_of(WORDS(IMMEDIATE(JALR, ZERO, T0, 0))), SC_TRANSFER_RETURN, 0, T0);
    expect(last_of(WORDS(IMMEDIATE(JALR, ZERO, RA, 4))), SC_TRANSFER_INDIRECT_JUMP, 0, 0);
    expect(last_of(WORDS(IMMEDIATE(JALR, ZERO, A0, 0))), SC_TRANSFER_INDIRECT_JUMP, 0, 0);
    expect(last_of(WORDS(IMMEDIATE(JALR, RA, RA, 0))), SC_TRANSFER_INDIRECT_CALL, 0, RA);
}

static void a_far_call_is_direct_only_when_reached_through_its_auipc(void **state)
{
    (void)state;
    uint32_t call = IMMEDIATE(JALR, RA, T1, -8);
    expect(last_of(WORDS(IMMEDIATE(AUIPC, A0, 0, 0x2000), call)), SC_TRANSFER_INDIRECT_CALL, 0, RA);
    expect(last_of(WORDS(IMMEDIATE(AUIPC, T1, 0, 0x2000), call)), SC_TRANSFER_CALL,
           BASE + 0x2000 - 8, RA);
    struct sc_reader reader = sc_translator_reader(&guest.translator, AT(1));
    assert_true(sc_reader_step(&reader));
    expect(reader.instruction, SC_TRANSFER_INDIRECT_CALL, 0, RA);
}

static void faults_stop_but_semihosting_runs_on(void **state)
{
    (void)state;
    expect(last_of(WORDS(HALT)), SC_TRANSFER_STOP, 0, 0);
    expect(last_of(WORDS(EXIT_WORD)), SC_TRANSFER_STOP, 0, 0);
    expect(last_of(WORDS(SC_SEMIHOST_BEFORE, SC_SEMIHOST_EBREAK)), SC_TRANSFER_STOP, 0, 0);
    guest_load(&guest, WORDS(SC_SEMIHOST_BEFORE, SC_SEMIHOST_EBREAK, SC_SEMIHOST_AFTER));
    struct sc_reader reader = sc_translator_reader(&guest.translator, AT(1));
    assert_true(sc_reader_step(&reader) && sc_reader_runs_on(&reader));
}

static void registers_and_roles_are_described(void **state)
{
    (void)state;
    struct sc_instruction add = last_of(WORDS(REGS(ADD, A0, A1, A2)));
    assert_int_equal(add.reads, 1 << A1 | 1 << A2);
    assert_int_equal(add.writes, 1 << A0);
    assert_int_equal(add.role, SC_ROLE_OTHER);
    assert_int_equal(last_of(WORDS(LI(ZERO, 1))).writes, 0);
    assert_int_equal(last_of(WORDS(REGS(ADD, T0, ZERO, RA))).role, SC_ROLE_MOVE);
    assert_int_equal(last_of(WORDS(STORE(SW, RA, SP, 4))).role, SC_ROLE_SPILL);
    assert_int_equal(last_of(WORDS(STORE(SB, RA, SP, 4))).role, SC_ROLE_OTHER);
    assert_int_equal(last_of(WORDS(PLAIN(ECALL))).role, SC_ROLE_SYSTEM);
    assert_true(last_of(WORDS(IMMEDIATE(LBU, A0, A1, 0))).only_loads);
    assert_false(last_of(WORDS(REGS(SC, A0, A1, A2))).only_loads);
}

static void half_an_instruction_is_not_read(void **state)
{
    (void)state;
    guest_load(&guest, WORDS(WORK << 16 | 0x0001)); /* c.nop, and the start of a longer one */
    struct sc_reader reader = sc_translator_reader(&guest.translator, BASE);
    assert_true(sc_reader_step(&reader));
    assert_false(sc_reader_step(&reader));
    assert_int_equal(reader.instruction.bytes, 2);
    assert_int_equal(reader.next, BASE + 2);
    reader.next = BASE + 1;
    assert_false(sc_reader_step(&reader));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(direct_transfers_give_their_targets),
        cmocka_unit_test(only_a_plain_jump_through_a_link_is_a_return),
        cmocka_unit_test(a_far_call_is_direct_only_when_reached_through_its_auipc),
        cmocka_unit_test(faults_stop_but_semihosting_runs_on),
        cmocka_unit_test(registers_and_roles_are_described),
        cmocka_unit_test(half_an_instruction_is_not_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
