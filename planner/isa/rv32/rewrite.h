/*
 * Rewrites the instructions that do not transfer control.
 *
 * Translated code borrows tp as its scratch register, because programs seldom use it and a free
 * register makes every return cheaper. The guest's own tp lives in mscratch.
 */
#ifndef SC_ISA_RV32_REWRITE_H
#define SC_ISA_RV32_REWRITE_H

#include "planner/isa/rv32/assembler.h"
#include "planner/isa/rv32/classify.h"

/* Rewrites the reader's instruction. It may take in the next one too, if that is before `end`. */
void sc_rewrite(struct sc_assembler *assembler, struct sc_rv32_reader *reader,
                sc_guest_address end);

/* Emits an instruction whose operands are in place, or the service word that stands for it. */
void sc_rewrite_operation(struct sc_assembler *assembler, struct sc_insn insn);

/* Fetches the guest's tp if a transfer reads it. Returns the transfer, with the real registers. */
struct sc_insn sc_rewrite_operands(struct sc_assembler *assembler, struct sc_insn insn);

/* Gives a guest register a value. For tp this overwrites the scratch register. */
void sc_rewrite_constant(struct sc_assembler *assembler, uint8_t rd, uint32_t value);

#endif
