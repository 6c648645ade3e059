/* Every address that a guest may jump to, for a device that has no server to ask. */
#ifndef SC_DISCOVER_SWEEP_H
#define SC_DISCOVER_SWEEP_H

#include "planner/discover/code_map.h"

enum sc_jump_kind {
    SC_JUMP_THROUGH_POINTER,
    SC_JUMP_COMPUTED,        /* by arithmetic */
    SC_JUMP_COMPUTED_RETURN, /* likewise, in a link register */
};

/* A jump or call whose targets no table shows. */
struct sc_unresolved_jump {
    sc_guest_address address;
    enum sc_jump_kind kind;
};

typedef SC_ARRAY(struct sc_unresolved_jump) sc_unresolved_jumps;

struct sc_sweep {
    /* It takes guesses for code, so its proofs mean nothing. */
    struct sc_code_map map;
    /* By address. Calls through pointers are left out: any function may be their target. */
    sc_unresolved_jumps unresolved;
};

/*
 * Adds to what `known` shows whatever may be code. In the result, `is_indirect_target` marks each
 * block that control might enter other than by a direct transfer.
 */
void sc_sweep_program(struct sc_sweep *sweep, const struct sc_code_map *known);
void sc_sweep_free(struct sc_sweep *sweep);

#endif
