/* One plan, to and from its form in a plan file. */
#ifndef SC_PLAN_SAVED_PLAN_H
#define SC_PLAN_SAVED_PLAN_H

#include "planner/plan/data_format.h"
#include "planner/plan/plan.h"
#include "proto/plan.pb-c.h"

/* The numbers that stand for a piece, and the bit that an assignment adds to its buffer. */
enum {
    SC_SAVED_START,
    SC_SAVED_LENGTH,
    SC_SAVED_CONTEXT,
    SC_SAVED_GUESSES,
    SC_SAVED_IS_ENTRY,
    SC_SAVED_PIECE_NUMBERS
};
enum {
    SC_SAVED_EXPECTED_AGAIN = 128
};

/* Free it with protobuf_c_message_free_unpacked(). */
Sc__Saved__Plan *sc_plan_save(const struct sc_plan *plan, const struct sc_data_format *data_format);

/* Translates the partitions again. NULL if anything in the plan is out of range or not code. */
struct sc_plan *sc_plan_restore(const Sc__Saved__Plan *saved, const struct sc_program *program,
                                const struct sc_data_format *data_format);

#endif
