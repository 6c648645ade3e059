/* Whether the guest keeps one value in gp, which makes accesses through it constant addresses. */
#ifndef SC_ISA_RV32_GLOBAL_POINTER_H
#define SC_ISA_RV32_GLOBAL_POINTER_H

#include "planner/discover/code_map.h"

/* As struct sc_isa_ops describes it. */
bool sc_rv32_find_global_pointer(const struct sc_code_map *map, uint32_t *gp);

/* Whether the instruction at `address`, which writes gp, is one of two that set it to `gp`. */
bool sc_rv32_keeps_gp(const struct sc_program *program, sc_guest_address address, uint32_t gp);

#endif
