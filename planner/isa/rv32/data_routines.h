/*
 * The check routines, which search the dcache when a site's prediction is wrong: a slow hit.
 * A site leaves its address in SC_WORD_ADDRESS and calls with tp. They reach all data through gp.
 */
#ifndef SC_ISA_RV32_DATA_ROUTINES_H
#define SC_ISA_RV32_DATA_ROUTINES_H

#include "planner/isa/rv32/assembler.h"
#include "planner/partition/data_rules.h"

struct sc_data_routines {
    sc_bytes code; /* the caller frees `items` */
    uint32_t load_offset, store_offset;
};

struct sc_data_routines sc_data_routines_build(const struct sc_data_plan *plan);

/* A load or store of the word at an offset of the layout. */
void sc_emit_data_load(struct sc_assembler *assembler, uint8_t rd, int32_t offset);
void sc_emit_data_store(struct sc_assembler *assembler, uint8_t rs2, int32_t offset);

#endif
