#include <stdlib.h>

#include "planner/pins/search.h"

/* The targets to test, and the least share of a transfer's runs that each must have had. */
enum {
    HANDLER_GUESSES = 3,
    HANDLER_GUESS_DIVISOR = 16,
    OTHER_GUESSES = 2,
    OTHER_GUESS_DIVISOR = 4,
    LEAST_GUESSED_RUNS = 4,
};

sc_guest_address sc_block_last_address(const struct sc_code_map *map, const struct sc_block *block)
{
    struct sc_reader reader = sc_code_map_reader(map, block->start);
    while (reader.next != block->end && sc_reader_step(&reader))
        continue;
    return reader.address;
}

sc_guest_address sc_function_end(const struct sc_code_map *map, const struct sc_symbol *symbol)
{
    uint32_t end = symbol->address + symbol->size;
    uint32_t first = sc_code_map_first_from(map, symbol->address);
    for (uint32_t i = first; !symbol->size && i < map->blocks.count &&
                             map->blocks.items[i].function == map->blocks.items[first].function;
         i++)
        end = map->blocks.items[i].end;
    return end;
}

static int check_names(const struct sc_code_map *map, const char *option,
                       const struct sc_words *names, struct sc_failure *failure)
{
    const struct sc_program *program = map->program;
    for (size_t i = 0; i < names->count; i++) {
        const struct sc_symbol *symbol = sc_program_symbol(program, names->items[i]);
        if (!symbol)
            return sc_fail(failure, "%s: %s has no symbol named '%s'%s", option, program->name,
                           names->items[i], program->symbol_count ? "" : ", as it is stripped");
        if (symbol->kind == SC_SYMBOL_OBJECT ||
            sc_code_map_block_at(map, symbol->address) == SC_NONE)
            return sc_fail(failure, "%s: '%s' is not a function", option, names->items[i]);
    }
    return 0;
}

static int by_source_then_count(const void *left, const void *right)
{
    int order = SC_ORDER(((const struct sc_heat_edge *)left)->from,
                         ((const struct sc_heat_edge *)right)->from);
    return order ? order : sc_compare_heat_edges(left, right);
}

static void index_edges(struct sc_pin_search *search)
{
    const struct sc_code_map *map = &search->analysis->map;
    const struct sc_heat *heat = &search->analysis->heat;
    search->first_edge = sc_alloc(map->blocks.count + 1, sizeof(uint32_t));
    for (size_t i = 0; i < heat->edges.count; i++) {
        struct sc_heat_edge edge = heat->edges.items[i];
        if (!sc_transfer_is_indirect(map->blocks.items[edge.from].transfer.kind))
            continue;
        SC_PUSH(search->edges, edge);
        search->first_edge[edge.from + 1]++;
    }
    sc_sort(search->edges.items, search->edges.count, sizeof(struct sc_heat_edge),
            by_source_then_count);
    for (size_t i = 0; i < map->blocks.count; i++)
        search->first_edge[i + 1] += search->first_edge[i];
}

void sc_pin_search_list(struct sc_pin_search *search, uint32_t block)
{
    if (!search->pins->reasons[block].is_listed)
        SC_PUSH(search->pins->order, block);
    search->pins->reasons[block].is_listed = true;
}

/* A lookup may have lost its slot to a task's code since the last tick, and then it traps. */
static void choose_guesses(struct sc_pin_search *search, uint32_t block)
{
    const struct sc_code_map *map = &search->analysis->map;
    struct sc_pins *pins = search->pins;
    struct sc_block_fast_paths *own = &pins->fast_paths.blocks[block];
    uint64_t runs = search->analysis->heat.blocks[block].runs;
    uint64_t handlers = pins->reasons[block].handlers;
    own->first_guess = (uint32_t)pins->fast_paths.guesses.count;
    for (uint32_t i = search->first_edge[block]; i < search->first_edge[block + 1]; i++) {
        struct sc_heat_edge edge = search->edges.items[i];
        uint64_t in_handlers = SC_MIN(edge.count, pins->reasons[edge.to].handlers);
        bool suits_handlers = handlers && in_handlers > handlers / HANDLER_GUESS_DIVISOR &&
                              own->guess_count < HANDLER_GUESSES;
        bool suits_all =
            edge.count > runs / OTHER_GUESS_DIVISOR && own->guess_count < OTHER_GUESSES;
        if (edge.count < LEAST_GUESSED_RUNS || !(suits_handlers || suits_all))
            continue;
        uint32_t per_thousand = (uint32_t)(1000.0 * (double)edge.count / (double)runs);
        SC_PUSH(pins->fast_paths.guesses,
                (struct sc_guess){map->blocks.items[edge.to].start, per_thousand + 1});
        own->guess_count++;
        own->bytes += map->isa->estimates.target_test_bytes;
    }
}

int sc_pins_find(struct sc_analysis *analysis, struct sc_failure *failure)
{
    const struct sc_code_map *map = &analysis->map;
    struct sc_pins *pins = analysis->pins = sc_alloc(1, sizeof *pins);
    if (check_names(map, "--pin", &analysis->options->pins, failure) < 0 ||
        check_names(map, "--pin-tree", &analysis->options->pin_trees, failure) < 0)
        return -1;
    if (!analysis->options->pin_trees.count && !analysis->training.masked.spans.count)
        return 0;
    pins->reasons = sc_alloc(map->blocks.count, sizeof *pins->reasons);
    pins->fast_paths.blocks = sc_alloc(map->blocks.count, sizeof *pins->fast_paths.blocks);
    pins->fast_paths.block_count = map->blocks.count;
    struct sc_pin_search search = {.analysis = analysis, .pins = pins};
    index_edges(&search);
    sc_pin_search_trees(&search);
    pins->tier_ends[SC_PIN_TREES] = pins->order.count;
    sc_pin_search_masked(&search);
    for (size_t i = 0; i < pins->order.count; i++)
        choose_guesses(&search, pins->order.items[i]);
    free(search.edges.items);
    free(search.first_edge);
    return 0;
}

void sc_pins_free(struct sc_pins *pins)
{
    if (!pins)
        return;
    free(pins->reasons);
    free(pins->order.items);
    sc_fast_paths_free(&pins->fast_paths);
    free(pins);
}
