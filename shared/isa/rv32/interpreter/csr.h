/* The control and status registers that a guest sees. */
#ifndef SC_ISA_RV32_INTERPRETER_CSR_H
#define SC_ISA_RV32_INTERPRETER_CSR_H

#include "shared/cache/arch/rv32/machine_mode.h"
#include "shared/isa/rv32/insn.h"

/* All zeros is the state after reset. */
struct sc_csrs {
    struct sc_trap_state trap;
    uint64_t cycle_offset, instret_offset; /* what the guest's writes have added */
};

/* The state of the rest of the machine, which some CSRs show. */
struct sc_csr_inputs {
    uint64_t cycles, instructions, mtime;
    uint32_t mip;
};

/* Executes a CSR instruction on the 32 registers `x`. False if it is illegal; nothing changes. */
bool sc_csr_execute(struct sc_csrs *csrs, const struct sc_csr_inputs *inputs, struct sc_insn insn,
                    uint32_t *x);

#endif
