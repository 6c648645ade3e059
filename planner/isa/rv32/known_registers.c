#include "planner/isa/rv32/known_registers.h"

/* ra, t0 to t2, a0 to a7 and t3 to t6. */
static const uint32_t CALLER_SAVED = 0xf003fce2;

static struct sc_value constant(uint32_t number)
{
    return (struct sc_value){.kind = SC_VALUE_CONSTANT, .number = number};
}

static struct sc_value read_register(const struct sc_values *values, uint8_t number)
{
    return number ? values->registers[number] : constant(0);
}

static struct sc_value add_constant(struct sc_value value, uint32_t number)
{
    if (number == 0)
        return value;
    switch (value.kind) {
    case SC_VALUE_CONSTANT:
    case SC_VALUE_SLOT:
        value.number += number;
        return value;
    case SC_VALUE_CASE:
        value.addend += number;
        return value;
    case SC_VALUE_OFFSET:
        return (struct sc_value){.kind = SC_VALUE_SLOT, .number = number, .length = value.length};
    default:
        return (struct sc_value){0};
    }
}

static struct sc_value result_of(const struct sc_values *values, uint32_t address,
                                 struct sc_insn insn)
{
    struct sc_value left = read_register(values, insn.rs1);
    struct sc_value right = read_register(values, insn.rs2);
    uint32_t imm = (uint32_t)insn.imm;
    if (insn.op == SC_OP_LUI)
        return constant(imm);
    if (insn.op == SC_OP_AUIPC)
        return constant(address + imm);
    if (insn.op == SC_OP_ADDI)
        return add_constant(left, imm);
    if (insn.op == SC_OP_ADD && left.kind == SC_VALUE_CONSTANT)
        return add_constant(right, left.number);
    if (insn.op == SC_OP_ADD && right.kind == SC_VALUE_CONSTANT)
        return add_constant(left, right.number);
    /* Never folded: an index that is constant on this path need not be so on the others. */
    if (insn.op == SC_OP_SLLI && imm == 2)
        return (struct sc_value){.kind = SC_VALUE_OFFSET,
                                 .length = left.kind == SC_VALUE_INDEX ? left.length : 0};
    if (insn.op == SC_OP_LW && left.kind == SC_VALUE_SLOT)
        return (struct sc_value){SC_VALUE_CASE, left.number + imm, left.length, 0};
    return (struct sc_value){0};
}

void sc_values_step(struct sc_values *values, uint32_t address, struct sc_insn insn)
{
    if (insn.rd)
        values->registers[insn.rd] = result_of(values, address, insn);
}

void sc_values_branch(struct sc_values *values, struct sc_insn insn, bool taken)
{
    if (insn.op != SC_OP_BLTU && insn.op != SC_OP_BGEU)
        return;
    bool left_is_below = taken == (insn.op == SC_OP_BLTU);
    struct sc_value limit = read_register(values, left_is_below ? insn.rs2 : insn.rs1);
    uint8_t index = left_is_below ? insn.rs1 : insn.rs2;
    if (index && limit.kind == SC_VALUE_CONSTANT)
        values->registers[index] =
            (struct sc_value){.kind = SC_VALUE_INDEX, .length = limit.number + !left_is_below};
}

void sc_values_call(struct sc_values *values)
{
    for (uint32_t i = 0; i < 32; i++) {
        if (CALLER_SAVED >> i & 1)
            values->registers[i] = (struct sc_value){0};
    }
}
