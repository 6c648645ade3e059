/* What the instructions of Zba, Zbb and Zbs compute. */
#ifndef SC_ISA_RV32_BIT_OPERATIONS_H
#define SC_ISA_RV32_BIT_OPERATIONS_H

#include "shared/isa/rv32/insn.h"

/* `b` is rs2 or the immediate. An op of another extension gives 0. */
uint32_t sc_rv32_bit_operation(enum sc_op op, uint32_t a, uint32_t b);

#endif
