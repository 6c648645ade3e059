/* The one place where the emulator chooses an instruction set. */
#ifndef SC_ISA_CPUS_H
#define SC_ISA_CPUS_H

#include "shared/machine/cpu.h"

const struct sc_cpu_ops *sc_cpu_ops_for(enum sc_isa isa) __attribute__((returns_nonnull));

#endif
