/* RV32's answers to the planner. */
#ifndef SC_ISA_RV32_OPS_H
#define SC_ISA_RV32_OPS_H

#include "planner/discover/isa_ops.h"

extern const struct sc_isa_ops sc_rv32_planner_ops;

#endif
