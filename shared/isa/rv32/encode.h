/* Instructions back into bits. Both functions ignore `length`. */
#ifndef SC_ISA_RV32_ENCODE_H
#define SC_ISA_RV32_ENCODE_H

#include "shared/isa/rv32/insn.h"

/* The 32-bit form; 0 for SC_OP_ILLEGAL. The immediate must fit: see sc_insn_fits. */
uint32_t sc_insn_encode(struct sc_insn insn);

/* True if the 32-bit form can hold the immediate, such as a branch's distance. */
bool sc_insn_fits(struct sc_insn insn);

/*
 * A 16-bit form with the same effect, or 0 if there is none. It may swap the operands of a
 * commutative op, and it makes c.mv of `addi rd, rs, 0`. c.jal and c.jalr link pc + 2.
 */
uint16_t sc_insn_compress(struct sc_insn insn);

#endif
