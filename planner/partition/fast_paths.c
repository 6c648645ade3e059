#include "planner/partition/fast_paths.h"

#include <stdlib.h>

#include "planner/partition/callees.h"

enum {
    COPY_SAVES_INSTRUCTIONS = 8,
    COPY_MAX_BYTES = 1024,
    EPILOGUE_MAX_BYTES = 96,
    RAREST_COPIED_BLOCK = 50,  /* one in this many calls */
    RAREST_COPIED_CALLEE = 16, /* of the calls through one pointer */
};

struct offer {
    struct sc_heat_edge call;
    uint32_t bytes;
};

typedef SC_ARRAY(struct offer) offer_list;

/* Finds the blocks to copy for a callee. Returns their size, or 0 if it cannot be copied. */
static uint32_t find_copy(struct sc_callee_search *search, uint32_t callee)
{
    uint32_t bytes = 0;
    sc_callee_search_run(search, callee,
                         search->heat->blocks[callee].runs / RAREST_COPIED_BLOCK + 1);
    for (size_t i = 0; i < search->found.count; i++) {
        const struct sc_block *block = &search->map->blocks.items[search->found.items[i]];
        enum sc_transfer_kind kind = block->transfer.kind;
        if (sc_transfer_is_call(kind) || kind == SC_TRANSFER_INDIRECT_JUMP ||
            block->must_not_be_copied)
            return 0;
        bytes += block->end - block->start + 2;
    }
    return bytes;
}

/* The most that a copy for this edge may take; 0 if it can have none. */
static uint32_t copy_max_bytes(const struct sc_callee_search *search, struct sc_heat_edge edge)
{
    const struct sc_block *from = &search->map->blocks.items[edge.from];
    const struct sc_block *to = &search->map->blocks.items[edge.to];
    if (edge.count * COPY_SAVES_INSTRUCTIONS <=
            search->heat->instructions / SC_FAST_PATH_LEAST_SAVING ||
        edge.count < search->heat->blocks[edge.from].runs / RAREST_COPIED_CALLEE)
        return 0;
    if (sc_transfer_is_call(from->transfer.kind))
        return from->next == SC_NONE ? 0 : COPY_MAX_BYTES;
    bool is_tail_call = from->transfer.kind == SC_TRANSFER_JUMP && from->function != to->function;
    return is_tail_call ? EPILOGUE_MAX_BYTES : 0;
}

static int by_saving_for_size(const void *left, const void *right)
{
    const struct offer *a = left;
    const struct offer *b = right;
    int order = SC_ORDER(b->call.count * a->bytes, a->call.count * b->bytes);
    return order ? order : sc_compare_heat_edges(&a->call, &b->call);
}

static offer_list make_offers(struct sc_callee_search *search)
{
    offer_list offers = {0};
    for (size_t i = 0; i < search->heat->edges.count; i++) {
        struct sc_heat_edge edge = search->heat->edges.items[i];
        uint32_t max_bytes = copy_max_bytes(search, edge);
        uint32_t bytes = max_bytes ? find_copy(search, edge.to) : 0;
        if (bytes && bytes <= max_bytes)
            SC_PUSH(offers, (struct offer){edge, bytes});
    }
    sc_sort(offers.items, offers.count, sizeof(struct offer), by_saving_for_size);
    return offers;
}

bool sc_fast_paths_has_copy(const struct sc_fast_paths *fast_paths, uint32_t from, uint32_t block)
{
    const sc_numbers *copies = &fast_paths->blocks[from].copies;
    for (size_t i = 0; i < copies->count; i++) {
        if (copies->items[i] == block)
            return true;
    }
    return false;
}

/* The callee's own order keeps its fall-throughs, once its entry is first. */
static void take(struct sc_fast_paths *fast_paths, struct sc_callee_search *search,
                 const struct offer *offer)
{
    struct sc_block_fast_paths *own = &fast_paths->blocks[offer->call.from];
    find_copy(search, offer->call.to);
    sc_sort(search->found.items + 1, search->found.count - 1, sizeof(uint32_t), sc_compare_numbers);
    for (size_t i = 0; i < search->found.count; i++) {
        if (!sc_fast_paths_has_copy(fast_paths, offer->call.from, search->found.items[i]))
            SC_PUSH(own->copies, search->found.items[i]);
    }
    own->bytes += offer->bytes;
}

void sc_fast_paths_choose(struct sc_fast_paths *fast_paths, const struct sc_code_map *map,
                          const struct sc_heat *heat, uint32_t copy_bytes, double byte_price)
{
    *fast_paths = (struct sc_fast_paths){
        .blocks = sc_alloc(map->blocks.count, sizeof *fast_paths->blocks),
        .block_count = map->blocks.count,
        .byte_price = byte_price,
    };
    struct sc_callee_search search;
    sc_callee_search_open(&search, map, heat);
    offer_list offers = make_offers(&search);
    for (size_t i = 0; i < offers.count; i++) {
        double saving = (double)offers.items[i].call.count * COPY_SAVES_INSTRUCTIONS;
        if (offers.items[i].bytes <= copy_bytes && saving >= byte_price * offers.items[i].bytes) {
            copy_bytes -= offers.items[i].bytes;
            take(fast_paths, &search, &offers.items[i]);
        }
    }
    free(offers.items);
    sc_callee_search_close(&search);
    sc_fast_paths_choose_targets(fast_paths, map, heat);
}

void sc_fast_paths_free(struct sc_fast_paths *fast_paths)
{
    for (size_t i = 0; i < fast_paths->block_count; i++)
        free(fast_paths->blocks[i].copies.items);
    free(fast_paths->blocks);
    free(fast_paths->guesses.items);
}
