/* Rewrites straight-line code for a data cache: each load and store gets the cheapest safe form. */
#ifndef SC_ISA_RV32_DATA_ACCESS_H
#define SC_ISA_RV32_DATA_ACCESS_H

#include "planner/data/data_plan.h"
#include "planner/discover/transfer.h"
#include "planner/isa/rv32/assembler.h"
#include "planner/isa/rv32/known_registers.h"

/* What is known at one point of a piece. At its start that is nothing: all zeros. */
struct sc_data_knowledge {
    struct sc_values values;
    uint32_t stack_pointers; /* a bit for each register that is sp plus a constant */
    bool sp_is_data;         /* it was last set in a way that need not leave it on the stack */
    uint32_t bound;          /* what tp holds for telling constants apart, or 0 */
};

enum sc_access_form {
    SC_FORM_CHECKED,
    SC_FORM_FOLDED, /* it loads a constant, whose value is known */
    SC_FORM_DIRECT, /* it is in the scache, or in memory that is not cached */
    SC_FORM_PINNED,
};

struct sc_access_verdict {
    enum sc_access_form form;
    bool has_address;
    uint32_t address;
};

/* The form of a load, store or atomic. */
struct sc_access_verdict sc_data_judge(const struct sc_data_plan *plan,
                                       const struct sc_data_knowledge *knowledge,
                                       struct sc_insn insn);

/* Applies the instruction at `address`. */
void sc_data_learn(struct sc_data_knowledge *knowledge, uint32_t address, struct sc_insn insn);

/* Reads to `end`, and rewrites all but a control transfer by the assembler's data plan. */
void sc_data_rewrite_piece(struct sc_assembler *assembler, struct sc_reader *reader, uint32_t end);

#endif
