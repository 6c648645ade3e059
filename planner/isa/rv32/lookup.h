/*
 * The lookup routines of a device with tables, one for each register that holds targets. A routine
 * writes only tp, so at any point in it the guest is simply about to jump, and it can start again.
 */
#ifndef SC_ISA_RV32_LOOKUP_H
#define SC_ISA_RV32_LOOKUP_H

#include "planner/partition/data_rules.h"
#include "planner/partition/lookup.h"

enum {
    SC_RV32_ROUTINE_BYTES = 6,
    SC_RV32_WAY_BYTES = 42,
    SC_RV32_HIT_INSTRUCTIONS = 12, /* in the first way */
    SC_RV32_WAY_INSTRUCTIONS = 6,  /* for each way that is tried in vain */
};

/* As struct sc_isa_ops describes them. */
void sc_rv32_build_routines(struct sc_lookup *lookup, struct sc_data_plan *data);
void sc_rv32_write_routines(const struct sc_lookup *lookup, sc_device_address table,
                            sc_bytes *code);

#endif
