/* The ways out of a piece: to another piece of the partition, or through an exit. */
#ifndef SC_ISA_RV32_WAYS_OUT_H
#define SC_ISA_RV32_WAYS_OUT_H

#include "planner/isa/rv32/assembler.h"
#include "planner/partition/callee_copies.h"

/* What a conditional branch leads to when it cannot go straight to a piece. */
struct sc_stub {
    uint32_t target, label;
    uint32_t owed_context; /* whose deferred link it writes first; or 0 */
    uint32_t origin;
    uint32_t near_offset;
};

struct sc_router {
    struct sc_partition *partition;
    struct sc_assembler *assembler;
    const struct sc_contexts *contexts;
    struct sc_index_map pieces; /* by start and context */
    uint32_t piece;             /* the one being translated */
    SC_ARRAY(struct sc_stub) stubs;
    size_t placed_stubs;
};

/* Gives each piece the label of its index. */
void sc_router_open(struct sc_router *router, struct sc_partition *partition,
                    struct sc_assembler *assembler, const struct sc_contexts *contexts);
void sc_router_close(struct sc_router *router);

/* The copy of `target` for `context`, else its ordinary piece, else SC_NONE. */
uint32_t sc_router_find(const struct sc_router *router, uint32_t target, uint32_t context);

/* A label for a conditional branch to `target`. */
uint32_t sc_router_label(struct sc_router *router, uint32_t target, uint32_t context);

/* Ends the piece by going to `target`, which costs nothing if that is the next piece. */
void sc_router_go(struct sc_router *router, uint32_t target, uint32_t context);

/* Places the waiting stubs. Control must not fall into this point. */
void sc_router_place_stubs(struct sc_router *router);

#endif
