/*
 * The ISA promises progress only to an lr/sc loop with no other access in it. So one check, before
 * the lr, serves both, and tp keeps the address:
 *
 *       ...                       the check
 *   1:  lr.w  a0, (tp)
 *       ...                       the guest's arithmetic and forward branches
 *       sc.w  a1, a2, (tp)
 *       bnez  a1, 1b              if that is how the guest tries again
 */
#ifndef SC_ISA_RV32_DATA_RESERVATION_H
#define SC_ISA_RV32_DATA_RESERVATION_H

#include "planner/isa/rv32/assembler.h"
#include "planner/partition/partition.h"

struct sc_reservation {
    sc_guest_address lr, sc;
    bool retries_at_once;        /* the instruction after the sc goes back to the lr if it failed */
    uint32_t label;              /* of the latest lr that was emitted for it, or SC_NONE */
    sc_guest_address copied_for; /* of that lr's piece */
};

/* The pairs of a partition that share a check. The caller frees `items`. */
typedef SC_ARRAY(struct sc_reservation) sc_reservations;

sc_reservations sc_reservations_find(const struct sc_data_plan *plan,
                                     const struct sc_outline *outline);

/* Emits the lr or sc at the assembler's guest address. False if it is not one of a pair. */
bool sc_reservations_emit(sc_reservations *pairs, struct sc_assembler *assembler,
                          const struct sc_piece *piece, struct sc_insn insn);

#endif
