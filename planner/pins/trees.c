/* --pin-tree: a function, and all that it can call or jump to. */
#include <stdio.h>
#include <stdlib.h>

#include "planner/pins/search.h"
#include "shared/cli/format.h"

enum {
    MOST_WARNINGS = 8
};

static void add(struct sc_pin_search *search, uint32_t block)
{
    if (block == SC_NONE)
        return;
    search->pins->reasons[block].is_in_tree = true;
    sc_pin_search_list(search, block);
}

static void add_function(struct sc_pin_search *search, const struct sc_symbol *symbol)
{
    const struct sc_code_map *map = &search->analysis->map;
    sc_guest_address end = sc_function_end(map, symbol);
    add(search, sc_code_map_block_at(map, symbol->address));
    for (uint32_t i = sc_code_map_first_from(map, symbol->address);
         i < map->blocks.count && map->blocks.items[i].start < end; i++)
        add(search, i);
}

static void add_successors(struct sc_pin_search *search, uint32_t index)
{
    const struct sc_code_map *map = &search->analysis->map;
    const struct sc_block *block = &map->blocks.items[index];
    for (uint32_t k = 0; k < sc_block_successor_count(block); k++) {
        uint32_t successor = sc_block_successor(map, block, k);
        /* After a call that never returns comes the next function. */
        bool is_past_end = k == 1 && successor != SC_NONE &&
                           sc_transfer_is_call(block->transfer.kind) &&
                           map->blocks.items[successor].function != block->function;
        if (!is_past_end)
            add(search, successor);
    }
    if (block->transfer.kind == SC_TRANSFER_RETURN)
        return;
    for (uint32_t i = search->first_edge[index]; i < search->first_edge[index + 1]; i++)
        add(search, search->edges.items[i].to);
    const struct sc_symbol *function = sc_program_function_at(map->program, block->start);
    if (function && block->transfer.kind == SC_TRANSFER_INDIRECT_JUMP && !block->has_sure_cases)
        add_function(search, function);
}

static void warn_of_unknown_targets(const struct sc_pin_search *search)
{
    const struct sc_code_map *map = &search->analysis->map;
    size_t count = 0;
    for (uint32_t i = 0; i < map->blocks.count; i++) {
        const struct sc_block *block = &map->blocks.items[i];
        if (!search->pins->reasons[i].is_in_tree || !sc_block_hides_targets(block) ||
            search->first_edge[i] != search->first_edge[i + 1] || count++ >= MOST_WARNINGS)
            continue;
        char place[160];
        sc_program_describe(map->program, sc_block_last_address(map, block), place, sizeof place);
        char *printable = sc_printable(place);
        fprintf(stderr,
                "warning: --pin-tree cannot follow the indirect %s at %s; give a --train run that "
                "makes it, or pin its targets too\n",
                sc_transfer_is_call(block->transfer.kind) ? "call" : "jump", printable);
        free(printable);
    }
    if (count > MOST_WARNINGS)
        fprintf(stderr, "warning: --pin-tree cannot follow %zu more; explain --json lists all\n",
                count - MOST_WARNINGS);
}

void sc_pin_search_trees(struct sc_pin_search *search)
{
    const struct sc_words *roots = &search->analysis->options->pin_trees;
    for (size_t i = 0; i < roots->count; i++)
        add_function(search, sc_program_symbol(search->analysis->map.program, roots->items[i]));
    for (size_t i = 0; i < search->pins->order.count; i++)
        add_successors(search, search->pins->order.items[i]);
    warn_of_unknown_targets(search);
}
