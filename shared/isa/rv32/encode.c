#include "shared/isa/rv32/encode.h"

#include "shared/isa/rv32/immediate.h"

static const struct sc_imm_layout *layout_of(enum sc_op op)
{
    static const struct sc_imm_layout none;
    static const struct sc_imm_layout *const layouts[] = {
        [SC_FORMAT_NONE] = &none,      [SC_FORMAT_R] = &none,
        [SC_FORMAT_I] = &sc_imm_i,     [SC_FORMAT_SHIFT] = &sc_imm_shift,
        [SC_FORMAT_S] = &sc_imm_s,     [SC_FORMAT_B] = &sc_imm_b,
        [SC_FORMAT_U] = &sc_imm_u,     [SC_FORMAT_J] = &sc_imm_j,
        [SC_FORMAT_ATOMIC] = &none,    [SC_FORMAT_FENCE] = &sc_imm_csr,
        [SC_FORMAT_CSR] = &sc_imm_csr, [SC_FORMAT_CSRI] = &sc_imm_csr,
        [SC_FORMAT_UNARY] = &none,
    };
    return layouts[sc_ops[op].format];
}

bool sc_insn_fits(struct sc_insn insn)
{
    return sc_imm_fits(layout_of(insn.op), insn.imm);
}

uint32_t sc_insn_encode(struct sc_insn insn)
{
    /* Operands that the op lacks are zero, so every field can be added. */
    return sc_ops[insn.op].match | (uint32_t)insn.rd << 7 |
           (uint32_t)(insn.rs1 | insn.csr_imm) << 15 | (uint32_t)insn.rs2 << 20 |
           (uint32_t)insn.ordering << 25 | sc_imm_insert(layout_of(insn.op), insn.imm);
}

static bool is_short(uint32_t reg)
{
    return reg >= 8 && reg < 16;
}

/* `bits` with the immediate added, or 0 if it does not fit. */
static uint32_t with_imm(uint32_t bits, const struct sc_imm_layout *layout, int32_t imm)
{
    return sc_imm_fits(layout, imm) ? bits | sc_imm_insert(layout, imm) : 0;
}

static uint32_t compress_addi(uint32_t rd, uint32_t rs1, int32_t imm)
{
    if (rd == 0)
        return rs1 == 0 && imm == 0 ? 0x0001 : 0; /* c.nop */
    if (rs1 == 0)
        return with_imm(0x4001 | rd << 7, &sc_imm_c_small, imm); /* c.li */
    if (imm == 0)
        return 0x8002 | rd << 7 | rs1 << 2; /* c.mv */
    if (rd == rs1 && sc_imm_fits(&sc_imm_c_small, imm))
        return with_imm(0x0001 | rd << 7, &sc_imm_c_small, imm);
    if (rs1 == SC_REG_SP && rd == SC_REG_SP)
        return with_imm(0x6101, &sc_imm_c_addi16sp, imm);
    if (rs1 == SC_REG_SP && is_short(rd))
        return with_imm((rd & 7) << 2, &sc_imm_c_addi4spn, imm);
    return 0;
}

static uint32_t compress_add(uint32_t rd, uint32_t rs1, uint32_t rs2)
{
    if (rd == 0 || rs2 == 0)
        return 0;
    if (rs1 == 0)
        return 0x8002 | rd << 7 | rs2 << 2; /* c.mv */
    return rs1 == rd ? 0x9002 | rd << 7 | rs2 << 2 : 0;
}

static uint32_t compress_short_pair(uint32_t bits, uint32_t rd, uint32_t rs1, uint32_t rs2)
{
    return rd == rs1 && is_short(rd) && is_short(rs2) ? bits | (rd & 7) << 7 | (rs2 & 7) << 2 : 0;
}

static uint32_t compress_short_imm(uint32_t bits, const struct sc_imm_layout *layout,
                                   struct sc_insn insn)
{
    if (insn.rd != insn.rs1 || !is_short(insn.rd))
        return 0;
    return with_imm(bits | (insn.rd & 7U) << 7, layout, insn.imm);
}

static uint32_t compress_word_access(uint32_t bits, uint32_t base, uint32_t data, int32_t offset)
{
    if (!is_short(base) || !is_short(data))
        return 0;
    return with_imm(bits | (base & 7) << 7 | (data & 7) << 2, &sc_imm_c_word, offset);
}

static uint32_t compress_as_given(struct sc_insn insn)
{
    uint32_t rd = insn.rd, rs1 = insn.rs1, rs2 = insn.rs2;
    int32_t imm = insn.imm;
    switch (insn.op) {
    case SC_OP_ADDI:
        return compress_addi(rd, rs1, imm);
    case SC_OP_ADD:
        return compress_add(rd, rs1, rs2);
    case SC_OP_LUI:
        return rd && rd != SC_REG_SP && imm ? with_imm(0x6001 | rd << 7, &sc_imm_c_lui, imm) : 0;
    case SC_OP_SLLI:
        return rd && rd == rs1 && imm ? with_imm(0x0002 | rd << 7, &sc_imm_c_shift, imm) : 0;
    case SC_OP_SRLI:
        return imm ? compress_short_imm(0x8001, &sc_imm_c_shift, insn) : 0;
    case SC_OP_SRAI:
        return imm ? compress_short_imm(0x8401, &sc_imm_c_shift, insn) : 0;
    case SC_OP_ANDI:
        return compress_short_imm(0x8801, &sc_imm_c_small, insn);
    case SC_OP_SUB:
        return compress_short_pair(0x8c01, rd, rs1, rs2);
    case SC_OP_XOR:
        return compress_short_pair(0x8c21, rd, rs1, rs2);
    case SC_OP_OR:
        return compress_short_pair(0x8c41, rd, rs1, rs2);
    case SC_OP_AND:
        return compress_short_pair(0x8c61, rd, rs1, rs2);
    case SC_OP_LW:
        if (rs1 == SC_REG_SP && rd)
            return with_imm(0x4002 | rd << 7, &sc_imm_c_lwsp, imm);
        return compress_word_access(0x4000, rs1, rd, imm);
    case SC_OP_SW:
        if (rs1 == SC_REG_SP)
            return with_imm(0xc002 | rs2 << 2, &sc_imm_c_swsp, imm);
        return compress_word_access(0xc000, rs1, rs2, imm);
    case SC_OP_JAL:
        return rd <= SC_REG_RA ? with_imm(rd ? 0x2001 : 0xa001, &sc_imm_c_jump, imm) : 0;
    case SC_OP_JALR:
        return rd <= SC_REG_RA && rs1 && imm == 0 ? 0x8002 | rd << 12 | rs1 << 7 : 0;
    case SC_OP_BEQ:
    case SC_OP_BNE:
        if (rs2 || !is_short(rs1))
            return 0;
        return with_imm((insn.op == SC_OP_BEQ ? 0xc001 : 0xe001) | (rs1 & 7) << 7, &sc_imm_c_branch,
                        imm);
    case SC_OP_EBREAK:
        return 0x9002;
    default:
        return 0;
    }
}

static bool is_commutative(enum sc_op op)
{
    return op == SC_OP_ADD || op == SC_OP_XOR || op == SC_OP_OR || op == SC_OP_AND ||
           op == SC_OP_BEQ || op == SC_OP_BNE;
}

uint16_t sc_insn_compress(struct sc_insn insn)
{
    uint32_t bits = compress_as_given(insn);
    if (bits == 0 && is_commutative(insn.op)) {
        struct sc_insn swapped = insn;
        swapped.rs1 = insn.rs2;
        swapped.rs2 = insn.rs1;
        bits = compress_as_given(swapped);
    }
    return (uint16_t)bits;
}
