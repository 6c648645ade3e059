#include "shared/isa/rv32/bit_operations.h"

#include "shared/isa/rv32/arithmetic.h"

static uint32_t rotate_right(uint32_t value, uint32_t count)
{
    return value >> (count & 31) | value << (-count & 31);
}

static uint32_t fill_nonzero_bytes(uint32_t value)
{
    uint32_t top_bits = (((value & 0x7f7f7f7f) + 0x7f7f7f7f) | value) & 0x80808080;
    return (top_bits >> 7) * 0xff;
}

uint32_t sc_rv32_bit_operation(enum sc_op op, uint32_t a, uint32_t b)
{
    uint32_t bit = 1U << (b & 31);
    switch (op) {
    case SC_OP_SH1ADD:
        return (a << 1) + b;
    case SC_OP_SH2ADD:
        return (a << 2) + b;
    case SC_OP_SH3ADD:
        return (a << 3) + b;
    case SC_OP_ANDN:
        return a & ~b;
    case SC_OP_ORN:
        return a | ~b;
    case SC_OP_XNOR:
        return ~(a ^ b);
    case SC_OP_MIN:
        return (int32_t)a < (int32_t)b ? a : b;
    case SC_OP_MINU:
        return a < b ? a : b;
    case SC_OP_MAX:
        return (int32_t)a < (int32_t)b ? b : a;
    case SC_OP_MAXU:
        return a < b ? b : a;
    case SC_OP_ROL:
        return rotate_right(a, -b);
    case SC_OP_ROR:
    case SC_OP_RORI:
        return rotate_right(a, b);
    case SC_OP_CLZ:
        return a ? (uint32_t)__builtin_clz(a) : 32;
    case SC_OP_CTZ:
        return a ? (uint32_t)__builtin_ctz(a) : 32;
    case SC_OP_CPOP:
        return (uint32_t)__builtin_popcount(a);
    case SC_OP_SEXT_B:
        return sc_rv32_extend(SC_OP_LB, a);
    case SC_OP_SEXT_H:
        return sc_rv32_extend(SC_OP_LH, a);
    case SC_OP_ZEXT_H:
        return sc_rv32_extend(SC_OP_LHU, a);
    case SC_OP_ORC_B:
        return fill_nonzero_bytes(a);
    case SC_OP_REV8:
        return __builtin_bswap32(a);
    case SC_OP_BCLR:
    case SC_OP_BCLRI:
        return a & ~bit;
    case SC_OP_BEXT:
    case SC_OP_BEXTI:
        return (a & bit) != 0;
    case SC_OP_BINV:
    case SC_OP_BINVI:
        return a ^ bit;
    case SC_OP_BSET:
    case SC_OP_BSETI:
        return a | bit;
    default:
        return 0;
    }
}
