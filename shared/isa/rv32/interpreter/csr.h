/* The control and status registers that a guest sees. */
#ifndef SC_ISA_RV32_INTERPRETER_CSR_H
#define SC_ISA_RV32_INTERPRETER_CSR_H

#include "shared/isa/rv32/insn.h"

enum {
    SC_RV32_MSTATUS = 0x300,
    SC_RV32_MIE = 0x304,
    SC_RV32_MTVEC = 0x305,
    SC_RV32_MSCRATCH = 0x340,
    SC_RV32_MEPC = 0x341,
    SC_RV32_MCAUSE = 0x342,
    SC_RV32_MTVAL = 0x343,
    SC_RV32_MIP = 0x344,
};

enum {
    SC_RV32_MSTATUS_MIE = 1 << 3,
    SC_RV32_TIMER_INTERRUPT = 1 << 7
};

/* All zeros is the state after reset. */
struct sc_csrs {
    uint32_t mstatus, mie, mtvec, mscratch, mepc, mcause, mtval;
    uint64_t cycle_offset, instret_offset; /* what the guest's writes have added */
};

/* The state of the rest of the machine, which some CSRs show. */
struct sc_csr_inputs {
    uint64_t cycles, instructions, mtime;
    bool is_timer_pending;
};

/* Executes a CSR instruction on the 32 registers `x`. False if it is illegal; nothing changes. */
bool sc_csr_execute(struct sc_csrs *csrs, const struct sc_csr_inputs *inputs, struct sc_insn insn,
                    uint32_t *x);

#endif
