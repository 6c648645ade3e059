/*
 * The lookup of a device without tables: one routine for targets in ra, one for those in tp. They
 * keep state in mepc and in spill words, so no interrupt may come between.
 */
#ifndef SC_ISA_RV32_PAIRED_LOOKUP_H
#define SC_ISA_RV32_PAIRED_LOOKUP_H

#include "planner/partition/data_rules.h"
#include "planner/partition/lookup.h"

/* As struct sc_isa_ops describes it. */
struct sc_lookup sc_rv32_build_paired_lookup(struct sc_data_plan *data, uint32_t slots);

#endif
