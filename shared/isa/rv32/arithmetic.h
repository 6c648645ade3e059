/* The few integer operations that C does not define as RISC-V does. */
#ifndef SC_ISA_RV32_ARITHMETIC_H
#define SC_ISA_RV32_ARITHMETIC_H

#include "shared/isa/rv32/insn.h"

static inline uint32_t sc_rv32_div(uint32_t a, uint32_t b)
{
    if (b == 0)
        return UINT32_MAX;
    return b == UINT32_MAX ? 0 - a : (uint32_t)((int32_t)a / (int32_t)b);
}

static inline uint32_t sc_rv32_rem(uint32_t a, uint32_t b)
{
    if (b == 0)
        return a;
    return b == UINT32_MAX ? 0 : (uint32_t)((int32_t)a % (int32_t)b);
}

/* The register value of a load whose bytes are the low ones of `raw`. */
static inline uint32_t sc_rv32_extend(enum sc_op op, uint32_t raw)
{
    switch (op) {
    case SC_OP_LB:
        return ((raw & 0xff) ^ 0x80) - 0x80;
    case SC_OP_LH:
        return ((raw & 0xffff) ^ 0x8000) - 0x8000;
    case SC_OP_LBU:
        return raw & 0xff;
    case SC_OP_LHU:
        return raw & 0xffff;
    default:
        return raw;
    }
}

static inline bool sc_rv32_branch_is_taken(enum sc_op op, uint32_t a, uint32_t b)
{
    switch (op) {
    case SC_OP_BEQ:
        return a == b;
    case SC_OP_BNE:
        return a != b;
    case SC_OP_BLT:
        return (int32_t)a < (int32_t)b;
    case SC_OP_BGE:
        return (int32_t)a >= (int32_t)b;
    case SC_OP_BLTU:
        return a < b;
    default:
        return a >= b;
    }
}

#endif
