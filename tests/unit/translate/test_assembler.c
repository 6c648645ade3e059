#include <stdlib.h>

#include "planner/isa/rv32/assembler.h"
#include "shared/cache/format.h"
#include "tests/unit/discover/word_guest.h"

/* A branch over `words` words. Returns the bytes that it took, after checking where it leads. */
static uint32_t branch_bytes(uint32_t words)
{
    struct sc_assembler assembler = {0};
    sc_bytes code = {0};
    uint32_t label = sc_assembler_new_label(&assembler);
    sc_emit_branch(&assembler, SC_OP_BEQ, A0, ZERO, label);
    for (uint32_t i = 0; i < words; i++)
        sc_emit_word(&assembler, WORK);
    sc_assembler_bind(&assembler, label);
    sc_assembler_finish(&assembler, &code);

    uint32_t bytes = (uint32_t)code.count - 4 * words;
    struct sc_insn first = sc_insn_decode(sc_load32(code.items));
    assert_int_equal(sc_assembler_offset(&assembler, label), code.count);
    if (bytes == 8) {
        assert_int_equal(sc_insn_encode(first), BRANCH(BNE, A0, ZERO, 8));
        assert_int_equal(sc_load32(code.items + 4), JAL(ZERO, code.count - 4));
    } else {
        assert_int_equal(sc_insn_encode(first), BRANCH(BEQ, A0, ZERO, (int32_t)code.count));
    }
    sc_assembler_free(&assembler);
    free(code.items);
    return bytes;
}

static void a_branch_grows_only_at_the_end_of_its_reach(void **state)
{
    (void)state;
    assert_int_equal(branch_bytes(63), 2);
    assert_int_equal(branch_bytes(64), 4);
    assert_int_equal(branch_bytes(1022), 4);
    assert_int_equal(branch_bytes(1023), 8);
}

static void a_constant_takes_the_fewest_instructions(void **state)
{
    (void)state;
    static const uint32_t cases[][2] = {{0, 1},         {0x7ff, 1},      {0x800, 2},
                                        {0x1000, 1},    {0xfffff800, 1}, {0x7ffff800, 2},
                                        {0x80000000, 1}};
    for (size_t i = 0; i < SC_COUNT(cases); i++) {
        struct sc_assembler assembler = {0};
        uint32_t value = 0xdead;
        sc_emit_constant(&assembler, A0, cases[i][0]);
        assert_int_equal(assembler.items.count, cases[i][1]);
        for (size_t k = 0; k < assembler.items.count; k++) {
            struct sc_insn insn = sc_insn_decode(assembler.items.items[k].bits);
            value = (insn.rs1 == A0 ? value : 0) + (uint32_t)insn.imm;
        }
        assert_int_equal(value, cases[i][0]);
        sc_assembler_free(&assembler);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_branch_grows_only_at_the_end_of_its_reach),
        cmocka_unit_test(a_constant_takes_the_fewest_instructions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
