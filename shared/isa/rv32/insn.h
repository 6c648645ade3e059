/* The instruction table and decoder for RV32IMAC, Zba, Zbb, Zbs, Zicsr, Zifencei, wfi and mret. */
#ifndef SC_ISA_RV32_INSN_H
#define SC_ISA_RV32_INSN_H

#include <stdbool.h>
#include <stdint.h>

/* X(enum suffix, mnemonic, format, class, bytes accessed, bits with every operand zero) */
#define SC_INSN_LIST(X)                                                                            \
    X(LUI, "lui", U, ALU, 0, 0x00000037)                                                           \
    X(AUIPC, "auipc", U, ALU, 0, 0x00000017)                                                       \
    X(JAL, "jal", J, JAL, 0, 0x0000006f)                                                           \
    X(JALR, "jalr", I, JALR, 0, 0x00000067)                                                        \
    X(BEQ, "beq", B, BRANCH, 0, 0x00000063)                                                        \
    X(BNE, "bne", B, BRANCH, 0, 0x00001063)                                                        \
    X(BLT, "blt", B, BRANCH, 0, 0x00004063)                                                        \
    X(BGE, "bge", B, BRANCH, 0, 0x00005063)                                                        \
    X(BLTU, "bltu", B, BRANCH, 0, 0x00006063)                                                      \
    X(BGEU, "bgeu", B, BRANCH, 0, 0x00007063)                                                      \
    X(LB, "lb", I, LOAD, 1, 0x00000003)                                                            \
    X(LH, "lh", I, LOAD, 2, 0x00001003)                                                            \
    X(LW, "lw", I, LOAD, 4, 0x00002003)                                                            \
    X(LBU, "lbu", I, LOAD, 1, 0x00004003)                                                          \
    X(LHU, "lhu", I, LOAD, 2, 0x00005003)                                                          \
    X(SB, "sb", S, STORE, 1, 0x00000023)                                                           \
    X(SH, "sh", S, STORE, 2, 0x00001023)                                                           \
    X(SW, "sw", S, STORE, 4, 0x00002023)                                                           \
    X(ADDI, "addi", I, ALU, 0, 0x00000013)                                                         \
    X(SLTI, "slti", I, ALU, 0, 0x00002013)                                                         \
    X(SLTIU, "sltiu", I, ALU, 0, 0x00003013)                                                       \
    X(XORI, "xori", I, ALU, 0, 0x00004013)                                                         \
    X(ORI, "ori", I, ALU, 0, 0x00006013)                                                           \
    X(ANDI, "andi", I, ALU, 0, 0x00007013)                                                         \
    X(SLLI, "slli", SHIFT, ALU, 0, 0x00001013)                                                     \
    X(SRLI, "srli", SHIFT, ALU, 0, 0x00005013)                                                     \
    X(SRAI, "srai", SHIFT, ALU, 0, 0x40005013)                                                     \
    X(ADD, "add", R, ALU, 0, 0x00000033)                                                           \
    X(SLL, "sll", R, ALU, 0, 0x00001033)                                                           \
    X(SLT, "slt", R, ALU, 0, 0x00002033)                                                           \
    X(SLTU, "sltu", R, ALU, 0, 0x00003033)                                                         \
    X(XOR, "xor", R, ALU, 0, 0x00004033)                                                           \
    X(SRL, "srl", R, ALU, 0, 0x00005033)                                                           \
    X(OR, "or", R, ALU, 0, 0x00006033)                                                             \
    X(AND, "and", R, ALU, 0, 0x00007033)                                                           \
    X(SUB, "sub", R, ALU, 0, 0x40000033)                                                           \
    X(SRA, "sra", R, ALU, 0, 0x40005033)                                                           \
    X(MUL, "mul", R, ALU, 0, 0x02000033)                                                           \
    X(MULH, "mulh", R, ALU, 0, 0x02001033)                                                         \
    X(MULHSU, "mulhsu", R, ALU, 0, 0x02002033)                                                     \
    X(MULHU, "mulhu", R, ALU, 0, 0x02003033)                                                       \
    X(DIV, "div", R, ALU, 0, 0x02004033)                                                           \
    X(DIVU, "divu", R, ALU, 0, 0x02005033)                                                         \
    X(REM, "rem", R, ALU, 0, 0x02006033)                                                           \
    X(REMU, "remu", R, ALU, 0, 0x02007033)                                                         \
    X(LR, "lr.w", ATOMIC, ATOMIC, 4, 0x1000202f)                                                   \
    X(SC, "sc.w", ATOMIC, ATOMIC, 4, 0x1800202f)                                                   \
    X(AMOSWAP, "amoswap.w", ATOMIC, ATOMIC, 4, 0x0800202f)                                         \
    X(AMOADD, "amoadd.w", ATOMIC, ATOMIC, 4, 0x0000202f)                                           \
    X(AMOXOR, "amoxor.w", ATOMIC, ATOMIC, 4, 0x2000202f)                                           \
    X(AMOAND, "amoand.w", ATOMIC, ATOMIC, 4, 0x6000202f)                                           \
    X(AMOOR, "amoor.w", ATOMIC, ATOMIC, 4, 0x4000202f)                                             \
    X(AMOMIN, "amomin.w", ATOMIC, ATOMIC, 4, 0x8000202f)                                           \
    X(AMOMAX, "amomax.w", ATOMIC, ATOMIC, 4, 0xa000202f)                                           \
    X(AMOMINU, "amominu.w", ATOMIC, ATOMIC, 4, 0xc000202f)                                         \
    X(AMOMAXU, "amomaxu.w", ATOMIC, ATOMIC, 4, 0xe000202f)                                         \
    X(FENCE, "fence", FENCE, FENCE, 0, 0x0000000f)                                                 \
    X(FENCE_I, "fence.i", FENCE, FENCE, 0, 0x0000100f)                                             \
    X(CSRRW, "csrrw", CSR, CSR, 0, 0x00001073)                                                     \
    X(CSRRS, "csrrs", CSR, CSR, 0, 0x00002073)                                                     \
    X(CSRRC, "csrrc", CSR, CSR, 0, 0x00003073)                                                     \
    X(CSRRWI, "csrrwi", CSRI, CSR, 0, 0x00005073)                                                  \
    X(CSRRSI, "csrrsi", CSRI, CSR, 0, 0x00006073)                                                  \
    X(CSRRCI, "csrrci", CSRI, CSR, 0, 0x00007073)                                                  \
    X(ECALL, "ecall", NONE, SYSTEM, 0, 0x00000073)                                                 \
    X(EBREAK, "ebreak", NONE, SYSTEM, 0, 0x00100073)                                               \
    X(WFI, "wfi", NONE, SYSTEM, 0, 0x10500073)                                                     \
    X(MRET, "mret", NONE, SYSTEM, 0, 0x30200073)                                                   \
    SC_BIT_INSN_LIST(X)

/* Zba, Zbb and Zbs. */
#define SC_BIT_INSN_LIST(X)                                                                        \
    X(SH1ADD, "sh1add", R, ALU, 0, 0x20002033)                                                     \
    X(SH2ADD, "sh2add", R, ALU, 0, 0x20004033)                                                     \
    X(SH3ADD, "sh3add", R, ALU, 0, 0x20006033)                                                     \
    X(ANDN, "andn", R, ALU, 0, 0x40007033)                                                         \
    X(ORN, "orn", R, ALU, 0, 0x40006033)                                                           \
    X(XNOR, "xnor", R, ALU, 0, 0x40004033)                                                         \
    X(MIN, "min", R, ALU, 0, 0x0a004033)                                                           \
    X(MINU, "minu", R, ALU, 0, 0x0a005033)                                                         \
    X(MAX, "max", R, ALU, 0, 0x0a006033)                                                           \
    X(MAXU, "maxu", R, ALU, 0, 0x0a007033)                                                         \
    X(ROL, "rol", R, ALU, 0, 0x60001033)                                                           \
    X(ROR, "ror", R, ALU, 0, 0x60005033)                                                           \
    X(RORI, "rori", SHIFT, ALU, 0, 0x60005013)                                                     \
    X(CLZ, "clz", UNARY, ALU, 0, 0x60001013)                                                       \
    X(CTZ, "ctz", UNARY, ALU, 0, 0x60101013)                                                       \
    X(CPOP, "cpop", UNARY, ALU, 0, 0x60201013)                                                     \
    X(SEXT_B, "sext.b", UNARY, ALU, 0, 0x60401013)                                                 \
    X(SEXT_H, "sext.h", UNARY, ALU, 0, 0x60501013)                                                 \
    X(ZEXT_H, "zext.h", UNARY, ALU, 0, 0x08004033)                                                 \
    X(ORC_B, "orc.b", UNARY, ALU, 0, 0x28705013)                                                   \
    X(REV8, "rev8", UNARY, ALU, 0, 0x69805013)                                                     \
    X(BCLR, "bclr", R, ALU, 0, 0x48001033)                                                         \
    X(BEXT, "bext", R, ALU, 0, 0x48005033)                                                         \
    X(BINV, "binv", R, ALU, 0, 0x68001033)                                                         \
    X(BSET, "bset", R, ALU, 0, 0x28001033)                                                         \
    X(BCLRI, "bclri", SHIFT, ALU, 0, 0x48001013)                                                   \
    X(BEXTI, "bexti", SHIFT, ALU, 0, 0x48005013)                                                   \
    X(BINVI, "binvi", SHIFT, ALU, 0, 0x68001013)                                                   \
    X(BSETI, "bseti", SHIFT, ALU, 0, 0x28001013)

enum sc_op {
    SC_OP_ILLEGAL,
#define SC_INSN_ENUM(op, name, format, kind, width, match) SC_OP_##op,
    SC_INSN_LIST(SC_INSN_ENUM)
#undef SC_INSN_ENUM
    SC_OP_COUNT
};

enum sc_insn_class {
    SC_CLASS_ILLEGAL,
    SC_CLASS_ALU, /* lui and auipc too */
    SC_CLASS_LOAD,
    SC_CLASS_STORE,
    SC_CLASS_ATOMIC,
    SC_CLASS_BRANCH,
    SC_CLASS_JAL,
    SC_CLASS_JALR,
    SC_CLASS_FENCE,
    SC_CLASS_CSR,
    SC_CLASS_SYSTEM,
};

enum sc_insn_format {
    SC_FORMAT_NONE,
    SC_FORMAT_R,
    SC_FORMAT_UNARY,
    SC_FORMAT_I,
    SC_FORMAT_SHIFT,
    SC_FORMAT_S,
    SC_FORMAT_B,
    SC_FORMAT_U,
    SC_FORMAT_J,
    SC_FORMAT_ATOMIC,
    SC_FORMAT_FENCE,
    SC_FORMAT_CSR,
    SC_FORMAT_CSRI,
};

enum sc_register {
    SC_REG_ZERO = 0,
    SC_REG_RA = 1,
    SC_REG_SP = 2,
    SC_REG_GP = 3,
    SC_REG_TP = 4,
    SC_REG_T0 = 5,
    SC_REG_A0 = 10,
    SC_REG_A1 = 11,
    SC_REG_A7 = 17,
};

/* A semihosting call is these three 32-bit instructions in a row. */
enum {
    SC_SEMIHOST_BEFORE = 0x01f01013, /* slli zero, zero, 31 */
    SC_SEMIHOST_EBREAK = 0x00100073,
    SC_SEMIHOST_AFTER = 0x40705013, /* srai zero, zero, 7 */
};

struct sc_op_info {
    const char *name;
    enum sc_insn_format format;
    enum sc_insn_class kind;
    uint32_t width; /* bytes that a load, store or atomic accesses, else 0 */
    uint32_t match;
};

extern const struct sc_op_info sc_ops[SC_OP_COUNT];

struct sc_insn {
    enum sc_op op;
    uint8_t rd, rs1, rs2; /* 0 where the op has no such register */
    uint8_t length;       /* 2 or 4 bytes, for illegal instructions too */
    int32_t imm;          /* sign-extended; lui and auipc: already shifted; CSR ops: the CSR */
    uint8_t csr_imm;      /* the operand of csrrwi, csrrsi and csrrci */
    uint8_t ordering;     /* the aq and rl bits of an atomic */
};

/* Decodes the instruction in the low bits. A compressed one becomes its base op, of length 2. */
struct sc_insn sc_insn_decode(uint32_t bits);

/* Bytes in the instruction that starts with these bits. */
static inline uint32_t sc_insn_length(uint32_t bits)
{
    return (bits & 3) == 3 ? 4 : 2;
}

static inline enum sc_insn_class sc_op_class(enum sc_op op)
{
    return sc_ops[op].kind;
}

static inline uint32_t sc_op_width(enum sc_op op)
{
    return sc_ops[op].width;
}

static inline const char *sc_op_name(enum sc_op op)
{
    return sc_ops[op].name;
}

#endif
