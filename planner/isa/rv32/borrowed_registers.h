/*
 * The registers that translated code borrows under a data cache. Beside tp, gp points at the data
 * cache and the guest's gp is a word there. With an scache, sp points into that, and the guest's
 * sp is the real one plus SC_WORD_SP_DELTA. The functions take the plan from the assembler.
 */
#ifndef SC_ISA_RV32_BORROWED_REGISTERS_H
#define SC_ISA_RV32_BORROWED_REGISTERS_H

#include "planner/isa/rv32/assembler.h"
#include "planner/partition/data_rules.h"

/* Whether the register is gp or sp and is not the guest's. `plan` may be NULL. */
static inline bool sc_data_borrows(const struct sc_data_plan *plan, uint8_t reg)
{
    return plan && (reg == SC_REG_GP || (reg == SC_REG_SP && plan->layout.scache_slots));
}

/* The same, or tp. */
static inline bool sc_data_hides(const struct sc_data_plan *plan, uint8_t reg)
{
    return reg == SC_REG_TP || sc_data_borrows(plan, reg);
}

static inline bool sc_data_hides_any(const struct sc_data_plan *plan, struct sc_insn insn)
{
    return sc_data_hides(plan, insn.rd) || sc_data_hides(plan, insn.rs1) ||
           sc_data_hides(plan, insn.rs2);
}

/* Up to two ordinary registers that stand in for hidden ones. Start with the instruction. */
struct sc_stand_ins {
    struct sc_insn insn; /* whose registers are not to be taken */
    uint8_t taken[2];
    uint8_t count;
};

/* Saves a register and returns it. */
uint8_t sc_stand_in_take(struct sc_assembler *assembler, struct sc_stand_ins *stand_ins);
void sc_stand_ins_restore(struct sc_assembler *assembler, const struct sc_stand_ins *stand_ins);

/* Puts the guest's value of a hidden register, or of x0, into `rd`. */
void sc_hidden_read(struct sc_assembler *assembler, uint8_t rd, uint8_t hidden);

/* Gives a hidden register the value of `source`, which may be overwritten. */
void sc_hidden_write(struct sc_assembler *assembler, uint8_t hidden, uint8_t source);

/* Gives gp or sp a value, and leaves tp alone. */
void sc_hidden_write_constant(struct sc_assembler *assembler, uint8_t hidden, uint32_t value);

/* Fetches the hidden operands of a branch or jalr, and returns what to emit in its place. */
struct sc_insn sc_hidden_transfer_operands(struct sc_assembler *assembler, struct sc_insn insn);

/* Rewrites an instruction with a hidden register that is neither a transfer nor an access. */
void sc_hidden_rewrite(struct sc_assembler *assembler, struct sc_insn insn);

#endif
