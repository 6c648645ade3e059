/* The RV32 routines that search the lookup table: one for targets in ra, one for those in tp. */
#ifndef SC_ISA_RV32_LOOKUP_H
#define SC_ISA_RV32_LOOKUP_H

#include "planner/partition/data_rules.h"
#include "planner/partition/lookup.h"

/* As struct sc_isa_ops describes it. */
struct sc_lookup sc_rv32_build_lookup(struct sc_data_plan *data, uint32_t slots);

#endif
