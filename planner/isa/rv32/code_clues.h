/* Tracks values through RV32 code, to find its jump tables and code pointers. */
#ifndef SC_ISA_RV32_CODE_CLUES_H
#define SC_ISA_RV32_CODE_CLUES_H

#include "planner/discover/isa_ops.h"
#include "shared/isa/rv32/insn.h"

/* Applies an instruction that is not a conditional branch. */
void sc_rv32_apply(struct sc_known_registers *known, sc_guest_address address, struct sc_insn insn);

/* As struct sc_isa_ops describes them. */
struct sc_code_clues sc_rv32_follow(const struct sc_reader *reader,
                                    struct sc_known_registers *known);
void sc_rv32_assume_branch(const struct sc_reader *reader, struct sc_known_registers *known,
                           bool is_taken);
bool sc_rv32_read_case(const struct sc_program *program, struct sc_known_value table,
                       uint32_t index, sc_guest_address *target);

#endif
