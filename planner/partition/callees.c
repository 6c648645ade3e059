#include "planner/partition/callees.h"

#include <stdlib.h>

enum {
    MOST_BLOCKS = 2048
};

void sc_callee_search_open(struct sc_callee_search *search, const struct sc_code_map *map,
                           const struct sc_heat *heat)
{
    *search = (struct sc_callee_search){
        .map = map, .heat = heat, .visited = sc_alloc(map->blocks.count, sizeof(uint32_t))};
}

void sc_callee_search_close(struct sc_callee_search *search)
{
    free(search->visited);
    free(search->found.items);
}

static void visit(struct sc_callee_search *search, uint32_t block, uint64_t least_runs)
{
    if (block == SC_NONE || search->visited[block] == search->searches ||
        search->heat->blocks[block].runs < least_runs)
        return;
    search->visited[block] = search->searches;
    SC_PUSH(search->found, block);
}

void sc_callee_search_run(struct sc_callee_search *search, uint32_t entry, uint64_t least_runs)
{
    search->searches++;
    search->found.count = 0;
    visit(search, entry, least_runs);
    for (size_t i = 0; i < search->found.count && i < MOST_BLOCKS; i++) {
        const struct sc_block *block = &search->map->blocks.items[search->found.items[i]];
        /* Successor 0 of a call is its callee. */
        for (uint32_t k = sc_transfer_is_call(block->transfer.kind);
             k < sc_block_successor_count(block); k++)
            visit(search, sc_block_successor(search->map, block, k), least_runs);
    }
}
