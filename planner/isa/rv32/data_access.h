/* Rewrites straight-line code for a data cache: each load and store gets the cheapest safe form. */
#ifndef SC_ISA_RV32_DATA_ACCESS_H
#define SC_ISA_RV32_DATA_ACCESS_H

#include "planner/discover/isa_ops.h"
#include "planner/isa/rv32/assembler.h"
#include "planner/isa/rv32/classify.h"
#include "planner/isa/rv32/data_reservation.h"
#include "planner/partition/data_rules.h"

/* Reads the piece, and rewrites all but a control transfer by the assembler's data plan. */
void sc_data_rewrite_piece(struct sc_assembler *assembler, struct sc_rv32_reader *reader,
                           const struct sc_piece *piece, sc_reservations *pairs);

/* As struct sc_isa_ops describes them. */
void sc_rv32_list_checked_sites(const struct sc_data_plan *plan, sc_guest_address start,
                                sc_guest_address end, sc_checked_sites *sites);

#endif
