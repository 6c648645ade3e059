#include "planner/isa/rv32/ways_out.h"

#include <stdlib.h>

#include "shared/cache/arch/rv32/exits.h"
#include "shared/cache/format.h"

/* Branches reach 4 KB, and offsets may still grow. */
enum {
    STUB_REUSE_BYTES = 3000
};

void sc_router_open(struct sc_router *router, struct sc_partition *partition,
                    struct sc_assembler *assembler, const struct sc_contexts *contexts)
{
    *router =
        (struct sc_router){.partition = partition, .assembler = assembler, .contexts = contexts};
    for (size_t i = 0; i < partition->outline.pieces.count; i++) {
        const struct sc_piece *piece = &partition->outline.pieces.items[i];
        sc_index_map_add(&router->pieces, sc_pair_key(piece->start, piece->context), i);
        sc_assembler_new_label(assembler);
    }
}

void sc_router_close(struct sc_router *router)
{
    sc_index_map_free(&router->pieces);
    free(router->stubs.items);
}

uint32_t sc_router_find(const struct sc_router *router, uint32_t target, uint32_t context)
{
    uint32_t piece = sc_index_map_get(&router->pieces, sc_pair_key(target, context));
    if (piece == SC_NONE && context)
        piece = sc_index_map_get(&router->pieces, sc_pair_key(target, 0));
    return piece;
}

/* Like sc_router_find, and notes the edge for replay. */
static uint32_t route_inside(struct sc_router *router, uint32_t target, uint32_t context)
{
    uint32_t piece = sc_router_find(router, target, context);
    if (piece != SC_NONE) {
        SC_PUSH(router->partition->edges, (struct sc_edge){target, piece});
        router->partition->flows[router->piece].edge_count++;
    }
    return piece;
}

static void emit_exit(struct sc_router *router, uint32_t target)
{
    uint32_t distance = target - router->partition->address;
    if (distance + SC_EXIT_REACH_BYTES < 2 * SC_EXIT_REACH_BYTES) {
        sc_emit_word(router->assembler, sc_exit_make(distance));
    } else {
        sc_emit_constant(router->assembler, SC_REG_TP, target);
        sc_emit_word(router->assembler, SC_EXIT_TO_TP);
    }
}

/* The context, if going to `piece` leaves its copies while its link is still unwritten; else 0. */
static uint32_t owed_context(const struct sc_router *router, uint32_t piece, uint32_t context)
{
    bool stays = piece != SC_NONE && router->partition->outline.pieces.items[piece].context;
    return !stays && sc_context_at(router->contexts, context).defers_link ? context : 0;
}

static void pay(struct sc_router *router, uint32_t owed)
{
    if (owed)
        sc_emit_constant(router->assembler, sc_context_at(router->contexts, owed).link, owed);
}

uint32_t sc_router_label(struct sc_router *router, uint32_t target, uint32_t context)
{
    struct sc_assembler *assembler = router->assembler;
    uint32_t piece = route_inside(router, target, context);
    uint32_t owed = owed_context(router, piece, context);
    if (piece != SC_NONE && !owed)
        return piece;
    for (size_t i = router->stubs.count; i-- > 0;) {
        const struct sc_stub *stub = &router->stubs.items[i];
        if (assembler->bytes - stub->near_offset > STUB_REUSE_BYTES)
            break;
        if (stub->target == target && stub->owed_context == owed)
            return stub->label;
    }
    uint32_t label = sc_assembler_new_label(assembler);
    SC_PUSH(router->stubs,
            (struct sc_stub){target, label, owed, assembler->origin, assembler->bytes});
    return label;
}

void sc_router_place_stubs(struct sc_router *router)
{
    for (; router->placed_stubs < router->stubs.count; router->placed_stubs++) {
        const struct sc_stub *stub = &router->stubs.items[router->placed_stubs];
        uint32_t piece = sc_router_find(router, stub->target, 0);
        sc_assembler_bind(router->assembler, stub->label);
        router->assembler->origin = stub->origin;
        pay(router, stub->owed_context);
        if (piece != SC_NONE)
            sc_emit_jump(router->assembler, piece);
        else
            emit_exit(router, stub->target);
    }
}

/* If a stub for `target` is waiting, moves it to the front, where control will fall into it. */
static bool fall_into_stub(struct sc_router *router, uint32_t target)
{
    struct sc_stub *stubs = router->stubs.items;
    for (size_t i = router->placed_stubs; i < router->stubs.count; i++) {
        if (stubs[i].target == target && !stubs[i].owed_context) {
            struct sc_stub found = stubs[i];
            stubs[i] = stubs[router->placed_stubs];
            stubs[router->placed_stubs] = found;
            return true;
        }
    }
    return false;
}

void sc_router_go(struct sc_router *router, uint32_t target, uint32_t context)
{
    uint32_t piece = route_inside(router, target, context);
    pay(router, owed_context(router, piece, context));
    if (piece == router->piece + 1)
        return;
    if (piece != SC_NONE)
        sc_emit_jump(router->assembler, piece);
    else if (!fall_into_stub(router, target))
        emit_exit(router, target);
    sc_router_place_stubs(router);
}
