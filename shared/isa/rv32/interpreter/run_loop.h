/* The run loop, which handles the common instructions at speed. */
#ifndef SC_ISA_RV32_INTERPRETER_RUN_LOOP_H
#define SC_ISA_RV32_INTERPRETER_RUN_LOOP_H

#include "shared/machine/cpu.h"

/*
 * As `run` in sc_cpu_ops. It leaves to sc_rv32_step a rare instruction, one that cannot be
 * fetched, and an access that `memory` refused.
 */
bool sc_rv32_run(struct sc_cpu *cpu, struct sc_code *code, struct sc_memory *memory,
                 uint64_t limit);

#endif
