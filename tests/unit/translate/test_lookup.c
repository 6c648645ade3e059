#include <stdlib.h>

#include "shared/cache/arch/rv32/exits.h"
#include "tests/unit/discover/word_guest.h"

enum {
    CACHE_BYTES = 64 << 10,
    S4 = 20,
    CODE = 0x5550
};

static struct word_guest guest;
static uint8_t area[SC_TABLE_MOST_WAYS * SC_TABLE_MOST_SLOTS * SC_SLOT_BYTES];

struct routine_run {
    const sc_bytes *code;
    sc_device_address table;
    uint32_t x[SC_KEY_REGISTERS];
    uint32_t instructions;
};

/* Has just what a routine may use, and lets it write only tp. Returns its exit, or its target. */
static uint32_t run_routine(struct routine_run *run, uint32_t offset)
{
    for (uint32_t *x = run->x;;) {
        uint32_t length = sc_insn_length(run->code->items[offset]);
        const uint8_t *at = run->code->items + offset;
        uint32_t bits = length == 4 ? sc_load32(at) : sc_load16(at);
        if ((bits & SC_OPCODE_MASK) == SC_EXIT_OPCODE)
            return bits;
        struct sc_insn insn = sc_insn_decode(bits);
        uint32_t first = x[insn.rs1], second = x[insn.rs2], imm = (uint32_t)insn.imm;
        run->instructions++;
        offset += insn.op == SC_OP_BNE && first != second ? imm : length;
        if (insn.op == SC_OP_BNE)
            continue;
        assert_int_equal(insn.rd, insn.op == SC_OP_JALR ? ZERO : TP);
        switch (insn.op) {
        case SC_OP_JALR:
            return first + imm;
        case SC_OP_LW:
            assert_in_range(first + imm - run->table, 0, sizeof area - 4);
            x[TP] = sc_load32(area + (first + imm - run->table));
            break;
        case SC_OP_ANDI:
            x[TP] = first & imm;
            break;
        case SC_OP_SUB:
            x[TP] = first - second;
            break;
        default:
            assert_true(insn.op == SC_OP_LUI || insn.op == SC_OP_ADD || insn.op == SC_OP_ADDI);
            x[TP] = first + second + imm;
        }
    }
}

static void check_routine(const struct sc_lookup *lookup, const sc_bytes *code,
                          sc_device_address cache_address, uint8_t key, sc_guest_address target)
{
    const struct sc_isa_estimates *estimates = &guest.translator.isa->estimates;
    uint32_t slots = lookup->shape.slots, slot = sc_table_slot(slots, target) * SC_TABLE_KEY_BYTES;
    for (uint32_t way = 0; way < lookup->shape.ways; way++) {
        struct routine_run run = {code, .table = cache_address + (uint32_t)code->count};
        run.x[key] = target;
        sc_store32(area + sc_table_keys_at(slots, way) + slot, target);
        sc_store32(area + sc_table_targets_at(slots, way) + slot, CODE);
        uint32_t result = run_routine(&run, lookup->routes.offsets[key]);
        sc_store32(area + sc_table_keys_at(slots, way) + slot, 0);
        if (way < lookup->routes.choice.ways[key]) {
            assert_int_equal(result, CODE);
            assert_int_equal(run.instructions,
                             estimates->hit_instructions + way * estimates->way_instructions);
        } else {
            assert_int_equal(result, key == RA ? SC_EXIT_TO_RA : SC_EXIT_TO_TP);
            assert_int_equal(run.x[key == RA ? RA : TP], target);
        }
    }
}

static void a_routine_finds_its_slot_at_any_address_and_writes_only_tp(void **state)
{
    (void)state;
    guest_load(&guest, WORDS(RET));
    const struct sc_isa_ops *isa = guest.translator.isa;
    const sc_device_address addresses[] = {0, 0x7fc, 0x1f804, 0x7fffff00, 0x80000000, 0xfff00004};
    sc_bytes code = {0};
    for (uint32_t slots = 2; slots <= SC_TABLE_MOST_SLOTS; slots *= 4) {
        struct sc_lookup_choice choice = {slots, {[RA] = 3, [A0] = 1, [S4] = 2}};
        struct sc_lookup lookup =
            sc_lookup_with_tables(isa, NULL, &choice, CACHE_BYTES, false, NULL);
        assert_true(sc_table_shape_is_valid(&lookup.shape, CACHE_BYTES - lookup.code.count));
        assert_in_range(sc_lookup_choice_bytes(&choice, isa) - sc_table_keys_at(slots, 3),
                        lookup.code.count - 4, lookup.code.count + 4);
        for (size_t i = 0; i < SC_COUNT(addresses); i++) {
            sc_lookup_code_at(&lookup, isa, addresses[i], &code);
            assert_int_equal(code.count, lookup.code.count);
            for (uint32_t target = 0x80000002; target < 0x80001000; target += 0x1e6) {
                check_routine(&lookup, &code, addresses[i], RA, target);
                check_routine(&lookup, &code, addresses[i], A0, target);
                check_routine(&lookup, &code, addresses[i], S4, ~target - 1);
            }
        }
        sc_lookup_free(&lookup);
    }
    free(code.items);
}

static void a_choice_from_outside_is_checked(void **state)
{
    (void)state;
    guest_load(&guest, WORDS(RET));
    const struct sc_lookup_choice right[] = {{0}, {8, {[RA] = 1, [S4] = 4}}};
    const struct sc_lookup_choice wrong[] = {
        {.slots = 8},    {0, {[RA] = 1}},    {1, {[RA] = 1}}, {12, {[RA] = 1}},
        {8, {[S4] = 1}}, {1024, {[RA] = 1}}, {8, {[RA] = 5}}, {8, {[RA] = 1, [TP] = 1}},
    };
    for (size_t i = 0; i < SC_COUNT(right); i++)
        assert_true(sc_lookup_choice_is_valid(&right[i], guest.translator.isa));
    for (size_t i = 0; i < SC_COUNT(wrong); i++)
        assert_false(sc_lookup_choice_is_valid(&wrong[i], guest.translator.isa));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_routine_finds_its_slot_at_any_address_and_writes_only_tp),
        cmocka_unit_test(a_choice_from_outside_is_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
