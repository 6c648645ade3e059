/* Turns the pieces of a partition into position-independent code. */
#ifndef SC_ISA_RV32_TRANSLATE_H
#define SC_ISA_RV32_TRANSLATE_H

#include "planner/isa/rv32/assembler.h"
#include "planner/partition/partition.h"

/*
 * Emits the partition's outline into an empty assembler, where a piece's label is its index, and
 * fills in the partition's flows and edges.
 */
void sc_translate(const struct sc_program *program, struct sc_partition *partition,
                  struct sc_assembler *assembler);

#endif
