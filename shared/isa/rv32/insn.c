#include "shared/isa/rv32/insn.h"

#include "shared/isa/rv32/immediate.h"

const struct sc_op_info sc_ops[SC_OP_COUNT] = {{"illegal", SC_FORMAT_NONE, SC_CLASS_ILLEGAL, 0, 0},
#define INFO(op, name, format, kind, width, match)                                                 \
    {name, SC_FORMAT_##format, SC_CLASS_##kind, width, match},
                                               SC_INSN_LIST(INFO)
#undef INFO
};

/* These have one source, and the field of a second is part of their name. */
static bool is_unary(uint32_t bits)
{
    switch (bits & 0xfe00707f) {
    case 0x60001013: /* clz, ctz, cpop and sext */
    case 0x28005013: /* orc.b */
    case 0x68005013: /* rev8 */
    case 0x08004033: /* zext.h */
        return true;
    default:
        return false;
    }
}

/* The bits that name the op, which depend on the major opcode. */
static uint32_t naming_mask(uint32_t bits)
{
    uint32_t funct3 = bits >> 12 & 7;
    if (is_unary(bits))
        return 0xfff0707f;
    switch (bits & 0x7f) {
    case 0x37: /* lui */
    case 0x17: /* auipc */
    case 0x6f: /* jal */
        return 0x0000007f;
    case 0x13: /* with an immediate, of which shifts use only a part */
        return (funct3 & 3) == 1 ? 0xfe00707f : 0x0000707f;
    case 0x33: /* between registers */
        return 0xfe00707f;
    case 0x2f: /* atomics; lr has no rs2 */
        return bits >> 27 == 2 ? 0xf9f0707f : 0xf800707f;
    case 0x73: /* system and CSR */
        return funct3 == 0 ? 0xffffffff : 0x0000707f;
    default:
        return 0x0000707f;
    }
}

static enum sc_op find_op(uint32_t bits)
{
    switch (bits & naming_mask(bits)) {
#define MATCH(op, name, format, kind, width, match)                                                \
    case match:                                                                                    \
        return SC_OP_##op;
        SC_INSN_LIST(MATCH)
#undef MATCH
    default:
        return SC_OP_ILLEGAL;
    }
}

static struct sc_insn make(enum sc_op op, uint32_t rd, uint32_t rs1, uint32_t rs2, int32_t imm)
{
    return (struct sc_insn){
        .op = op, .rd = (uint8_t)rd, .rs1 = (uint8_t)rs1, .rs2 = (uint8_t)rs2, .imm = imm};
}

static const struct sc_insn illegal = {.op = SC_OP_ILLEGAL};

static struct sc_insn decode_full(uint32_t bits)
{
    enum sc_op op = find_op(bits);
    uint32_t rd = bits >> 7 & 31, rs1 = bits >> 15 & 31, rs2 = bits >> 20 & 31;
    struct sc_insn insn;
    switch (sc_ops[op].format) {
    case SC_FORMAT_R:
        return make(op, rd, rs1, rs2, 0);
    case SC_FORMAT_UNARY:
        return make(op, rd, rs1, 0, 0);
    case SC_FORMAT_I:
        return make(op, rd, rs1, 0, sc_imm_extract(&sc_imm_i, bits));
    case SC_FORMAT_SHIFT:
        return make(op, rd, rs1, 0, sc_imm_extract(&sc_imm_shift, bits));
    case SC_FORMAT_S:
        return make(op, 0, rs1, rs2, sc_imm_extract(&sc_imm_s, bits));
    case SC_FORMAT_B:
        return make(op, 0, rs1, rs2, sc_imm_extract(&sc_imm_b, bits));
    case SC_FORMAT_U:
        return make(op, rd, 0, 0, sc_imm_extract(&sc_imm_u, bits));
    case SC_FORMAT_J:
        return make(op, rd, 0, 0, sc_imm_extract(&sc_imm_j, bits));
    case SC_FORMAT_ATOMIC:
        insn = make(op, rd, rs1, rs2, 0);
        insn.ordering = bits >> 25 & 3;
        return insn;
    case SC_FORMAT_FENCE:
        return make(op, 0, 0, 0, sc_imm_extract(&sc_imm_csr, bits));
    case SC_FORMAT_CSR:
        return make(op, rd, rs1, 0, sc_imm_extract(&sc_imm_csr, bits));
    case SC_FORMAT_CSRI:
        insn = make(op, rd, 0, 0, sc_imm_extract(&sc_imm_csr, bits));
        insn.csr_imm = (uint8_t)rs1;
        return insn;
    default:
        return make(op, 0, 0, 0, 0);
    }
}

/* Three-bit register fields name x8 to x15. */
static uint32_t short_register(uint32_t bits, uint32_t position)
{
    return 8 + (bits >> position & 7);
}

static struct sc_insn decode_quadrant0(uint32_t bits)
{
    uint32_t base = short_register(bits, 7), data = short_register(bits, 2);
    switch (bits >> 13) {
    case 0: {
        int32_t imm = sc_imm_extract(&sc_imm_c_addi4spn, bits);
        return imm ? make(SC_OP_ADDI, data, SC_REG_SP, 0, imm) : illegal;
    }
    case 2:
        return make(SC_OP_LW, data, base, 0, sc_imm_extract(&sc_imm_c_word, bits));
    case 6:
        return make(SC_OP_SW, 0, base, data, sc_imm_extract(&sc_imm_c_word, bits));
    default:
        return illegal;
    }
}

static struct sc_insn decode_short_arithmetic(uint32_t bits)
{
    static const enum sc_op register_ops[] = {SC_OP_SUB, SC_OP_XOR, SC_OP_OR, SC_OP_AND};
    uint32_t rd = short_register(bits, 7), group = bits >> 10 & 3;
    if (group == 2)
        return make(SC_OP_ANDI, rd, rd, 0, sc_imm_extract(&sc_imm_c_small, bits));
    if (bits & 0x1000) /* RV64 only */
        return illegal;
    if (group == 3)
        return make(register_ops[bits >> 5 & 3], rd, rd, short_register(bits, 2), 0);
    return make(group ? SC_OP_SRAI : SC_OP_SRLI, rd, rd, 0, sc_imm_extract(&sc_imm_c_shift, bits));
}

static struct sc_insn decode_quadrant1(uint32_t bits)
{
    uint32_t rd = bits >> 7 & 31;
    int32_t small = sc_imm_extract(&sc_imm_c_small, bits);
    switch (bits >> 13) {
    case 0:
        return make(SC_OP_ADDI, rd, rd, 0, small);
    case 1:
        return make(SC_OP_JAL, SC_REG_RA, 0, 0, sc_imm_extract(&sc_imm_c_jump, bits));
    case 2:
        return make(SC_OP_ADDI, rd, 0, 0, small);
    case 3:
        if (small == 0)
            return illegal;
        if (rd == SC_REG_SP)
            return make(SC_OP_ADDI, rd, rd, 0, sc_imm_extract(&sc_imm_c_addi16sp, bits));
        return make(SC_OP_LUI, rd, 0, 0, sc_imm_extract(&sc_imm_c_lui, bits));
    case 4:
        return decode_short_arithmetic(bits);
    case 5:
        return make(SC_OP_JAL, 0, 0, 0, sc_imm_extract(&sc_imm_c_jump, bits));
    default:
        return make(bits >> 13 == 6 ? SC_OP_BEQ : SC_OP_BNE, 0, short_register(bits, 7), 0,
                    sc_imm_extract(&sc_imm_c_branch, bits));
    }
}

static struct sc_insn decode_quadrant2(uint32_t bits)
{
    uint32_t rd = bits >> 7 & 31, rs2 = bits >> 2 & 31;
    bool bit12 = bits & 0x1000;
    switch (bits >> 13) {
    case 0:
        return bit12 ? illegal : make(SC_OP_SLLI, rd, rd, 0, sc_imm_extract(&sc_imm_c_shift, bits));
    case 2:
        return rd ? make(SC_OP_LW, rd, SC_REG_SP, 0, sc_imm_extract(&sc_imm_c_lwsp, bits))
                  : illegal;
    case 4:
        if (rs2)
            return make(SC_OP_ADD, rd, bit12 ? rd : 0, rs2, 0);
        if (rd)
            return make(SC_OP_JALR, bit12 ? SC_REG_RA : 0, rd, 0, 0);
        return bit12 ? make(SC_OP_EBREAK, 0, 0, 0, 0) : illegal;
    case 6:
        return make(SC_OP_SW, 0, SC_REG_SP, rs2, sc_imm_extract(&sc_imm_c_swsp, bits));
    default:
        return illegal;
    }
}

struct sc_insn sc_insn_decode(uint32_t bits)
{
    struct sc_insn insn;
    switch (bits & 3) {
    case 0:
        insn = decode_quadrant0(bits & 0xffff);
        break;
    case 1:
        insn = decode_quadrant1(bits & 0xffff);
        break;
    case 2:
        insn = decode_quadrant2(bits & 0xffff);
        break;
    default:
        insn = decode_full(bits);
    }
    insn.length = (uint8_t)sc_insn_length(bits);
    return insn;
}
