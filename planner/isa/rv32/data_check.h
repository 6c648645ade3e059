/*
 * The check before an access whose block is not known. For `lw a0, 8(a1)` at a hot site:
 *
 *       lw    tp, block(gp)       the predicted block
 *       sub   tp, a1, tp
 *       addi  tp, tp, 8
 *       sltiu tp, tp, 61          all four bytes are in it
 *       bnez  tp, 1f
 *       addi  tp, a1, 8           other sites start here
 *       sw    tp, address(gp)
 *       jalr  tp, routine(gp)     puts the prediction right, or traps
 *       lui   x0, descriptor
 *   1:  lw    tp, delta(gp)
 *       add   tp, tp, a1
 *       lw    a0, 8(tp)
 */
#ifndef SC_ISA_RV32_DATA_CHECK_H
#define SC_ISA_RV32_DATA_CHECK_H

#include "planner/isa/rv32/assembler.h"

/*
 * Emits an access with its check. Its base and its source must be ordinary registers. `*bound` is
 * what tp holds, before and after, or 0.
 */
void sc_emit_checked(struct sc_assembler *assembler, struct sc_insn access, uint32_t *bound);

/* Only the check, which leaves the base to use in tp. The access must come next. */
void sc_emit_check(struct sc_assembler *assembler, struct sc_insn access);

#endif
