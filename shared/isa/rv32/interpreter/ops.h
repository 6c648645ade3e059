/* RV32 behind the emulator's seam. */
#ifndef SC_ISA_RV32_INTERPRETER_OPS_H
#define SC_ISA_RV32_INTERPRETER_OPS_H

#include "shared/machine/cpu.h"

extern const struct sc_cpu_ops sc_rv32_cpu_ops;

#endif
