/* Where each immediate's bits lie in an instruction, written once for decoding and encoding. */
#ifndef SC_ISA_RV32_IMMEDIATE_H
#define SC_ISA_RV32_IMMEDIATE_H

#include <stdbool.h>
#include <stdint.h>

struct sc_imm_layout {
    uint8_t sign_bit; /* of the value; 0 if it is unsigned */
    struct {
        uint8_t insn_bit, value_bit, bits; /* the lowest bit of a run on each side, and its size */
    } runs[8];
};

static const struct sc_imm_layout sc_imm_i = {11, {{20, 0, 12}}};
static const struct sc_imm_layout sc_imm_csr = {0, {{20, 0, 12}}};
static const struct sc_imm_layout sc_imm_shift = {0, {{20, 0, 5}}};
static const struct sc_imm_layout sc_imm_s = {11, {{7, 0, 5}, {25, 5, 7}}};
static const struct sc_imm_layout sc_imm_b = {12, {{8, 1, 4}, {25, 5, 6}, {7, 11, 1}, {31, 12, 1}}};
static const struct sc_imm_layout sc_imm_u = {31, {{12, 12, 20}}};
static const struct sc_imm_layout sc_imm_j = {20,
                                              {{21, 1, 10}, {20, 11, 1}, {12, 12, 8}, {31, 20, 1}}};

static const struct sc_imm_layout sc_imm_c_small = {5, {{2, 0, 5}, {12, 5, 1}}};
static const struct sc_imm_layout sc_imm_c_shift = {0, {{2, 0, 5}}};
static const struct sc_imm_layout sc_imm_c_lui = {17, {{2, 12, 5}, {12, 17, 1}}};
static const struct sc_imm_layout sc_imm_c_word = {0, {{6, 2, 1}, {10, 3, 3}, {5, 6, 1}}};
static const struct sc_imm_layout sc_imm_c_lwsp = {0, {{4, 2, 3}, {12, 5, 1}, {2, 6, 2}}};
static const struct sc_imm_layout sc_imm_c_swsp = {0, {{9, 2, 4}, {7, 6, 2}}};
static const struct sc_imm_layout sc_imm_c_addi4spn = {
    0, {{6, 2, 1}, {5, 3, 1}, {11, 4, 2}, {7, 6, 4}}};
static const struct sc_imm_layout sc_imm_c_addi16sp = {
    9, {{6, 4, 1}, {2, 5, 1}, {5, 6, 1}, {3, 7, 2}, {12, 9, 1}}};
static const struct sc_imm_layout sc_imm_c_branch = {
    8, {{3, 1, 2}, {10, 3, 2}, {2, 5, 1}, {5, 6, 2}, {12, 8, 1}}};
static const struct sc_imm_layout sc_imm_c_jump = {
    11,
    {{3, 1, 3}, {11, 4, 1}, {2, 5, 1}, {7, 6, 1}, {6, 7, 1}, {9, 8, 2}, {8, 10, 1}, {12, 11, 1}}};

/* The layouts are constants, so these loops fold into a few shifts and masks. */
__attribute__((always_inline)) static inline int32_t
sc_imm_extract(const struct sc_imm_layout *layout, uint32_t bits)
{
    uint32_t value = 0;
#pragma GCC unroll 8
    for (int i = 0; i < 8; i++) {
        uint32_t mask = (1U << layout->runs[i].bits) - 1;
        value |= (bits >> layout->runs[i].insn_bit & mask) << layout->runs[i].value_bit;
    }
    uint32_t sign = layout->sign_bit ? 1U << layout->sign_bit : 0;
    return (int32_t)((value ^ sign) - sign);
}

static inline uint32_t sc_imm_insert(const struct sc_imm_layout *layout, int32_t value)
{
    uint32_t bits = 0;
    for (int i = 0; i < 8; i++) {
        uint32_t mask = (1U << layout->runs[i].bits) - 1;
        bits |= ((uint32_t)value >> layout->runs[i].value_bit & mask) << layout->runs[i].insn_bit;
    }
    return bits;
}

/* True if the layout can hold the value exactly. */
static inline bool sc_imm_fits(const struct sc_imm_layout *layout, int32_t value)
{
    return sc_imm_extract(layout, sc_imm_insert(layout, value)) == value;
}

#endif
