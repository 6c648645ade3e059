#include "shared/isa/cpus.h"

#include "shared/isa/rv32/interpreter/ops.h"

const struct sc_cpu_ops *sc_cpu_ops_for(enum sc_isa isa)
{
    static const struct sc_cpu_ops *const ops[SC_ISA_COUNT] = {
        [SC_ISA_RV32] = &sc_rv32_cpu_ops,
    };
    return ops[isa];
}
