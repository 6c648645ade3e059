/* Chooses the targets that each indirect transfer tests before it asks the lookup. */
#include <math.h>
#include <stdlib.h>

#include "planner/partition/callees.h"
#include "planner/partition/fast_paths.h"

enum {

    MOST_GUESSES = 64,
    MOST_UNTRAINED_GUESSES = 4,
};

struct chooser {
    struct sc_fast_paths *chosen;
    const struct sc_isa_estimates *estimates;
    const struct sc_block *blocks;
    const struct sc_heat *heat;
    struct sc_callee_search search;
    SC_ARRAY(struct sc_heat_edge) targets; /* a count of 0 is a guess from the code alone */
};

/* A call that has its own copy seldom comes back through the original's return. */
static bool returns_to_copier(const struct sc_fast_paths *chosen, const struct sc_block *blocks,
                              uint32_t from, uint32_t to)
{
    return blocks[from].transfer.kind == SC_TRANSFER_RETURN && to && blocks[to - 1].next == to &&
           chosen->blocks[to - 1].copies.count;
}

static bool has_own_epilogue(const struct chooser *chooser, uint32_t block)
{
    return chooser->blocks[block].transfer.kind == SC_TRANSFER_JUMP &&
           chooser->chosen->blocks[block].copies.count;
}

/* Training shows where a shared epilogue returned to, but not from which function. */
static void add_returns_of_epilogues(struct chooser *chooser, struct sc_heat_edge call)
{
    uint32_t site = chooser->blocks[call.from].next;
    if (site == SC_NONE || sc_fast_paths_has_copy(chooser->chosen, call.from, call.to))
        return;
    sc_callee_search_run(&chooser->search, call.to, 1);
    for (size_t i = 0; i < chooser->search.found.count; i++) {
        uint32_t block = chooser->search.found.items[i];
        if (has_own_epilogue(chooser, block))
            SC_PUSH(chooser->targets,
                    (struct sc_heat_edge){block, site,
                                          SC_MIN(call.count, chooser->heat->blocks[block].runs)});
    }
}

static void add_trained_targets(struct chooser *chooser)
{
    for (size_t i = 0; i < chooser->heat->edges.count; i++) {
        struct sc_heat_edge edge = chooser->heat->edges.items[i];
        enum sc_transfer_kind kind = chooser->blocks[edge.from].transfer.kind;
        if (sc_transfer_is_indirect(kind) &&
            !returns_to_copier(chooser->chosen, chooser->blocks, edge.from, edge.to))
            SC_PUSH(chooser->targets, edge);
        if (sc_transfer_is_call(kind))
            add_returns_of_epilogues(chooser, edge);
    }
}

/* The return sites of calls that never ran, if the callee has few of those. */
static void add_untrained_returns(struct chooser *chooser, uint32_t callee)
{
    const struct sc_block *blocks = chooser->blocks;
    uint32_t sites[MOST_UNTRAINED_GUESSES];
    uint32_t count = 0;
    for (uint32_t i = 0; i < blocks[callee].source_count; i++) {
        uint32_t source = chooser->search.map->sources.items[blocks[callee].first_source + i];
        const struct sc_block *call = &blocks[source];
        if (call->transfer.kind != SC_TRANSFER_CALL || call->target != callee ||
            call->next == SC_NONE || chooser->heat->blocks[source].runs)
            continue;
        if (count == MOST_UNTRAINED_GUESSES)
            return;
        sites[count++] = call->next;
    }
    if (!count)
        return;
    sc_callee_search_run(&chooser->search, callee, 0);
    for (size_t i = 0; i < chooser->search.found.count; i++) {
        uint32_t block = chooser->search.found.items[i];
        for (uint32_t k = 0; blocks[block].transfer.kind == SC_TRANSFER_RETURN && k < count; k++)
            SC_PUSH(chooser->targets, (struct sc_heat_edge){block, sites[k], 0});
    }
}

/* About the instructions that it takes to test the first `tested` targets and look up the rest. */
static double cost_of_testing(const struct sc_heat_edge *targets, size_t tested, double total,
                              double lookup)
{
    double covered = 0;
    for (size_t i = 0; i < tested; i++)
        covered += (double)targets[i].count;
    double cost = 0;
    for (size_t i = 0; i < tested; i++) {
        double count = (double)targets[i].count;
        cost += count * fmin(3 + 2.3 * (double)i, 2 + 3 * log2(covered / count + 1));
    }
    double to_fail = tested ? fmin(1 + 2.3 * (double)tested, 2 + 3 * log2((double)tested + 1)) : 0;
    return cost + (total - covered) * (to_fail + lookup);
}

/* `targets` are those of one transfer, likeliest first. */
static size_t worth_testing(const struct chooser *chooser, const struct sc_heat_edge *targets,
                            size_t count)
{
    enum sc_transfer_kind kind = chooser->blocks[targets->from].transfer.kind;
    bool is_return = kind == SC_TRANSFER_RETURN || kind == SC_TRANSFER_JUMP;
    double lookup = is_return ? chooser->estimates->return_lookup_instructions
                              : chooser->estimates->jump_lookup_instructions;
    double least_saving = (double)chooser->heat->instructions / SC_FAST_PATH_LEAST_SAVING / 4;
    least_saving =
        fmax(least_saving, chooser->chosen->byte_price * chooser->estimates->target_test_bytes);
    double total = 0;
    size_t trained = 0;
    for (; trained < count && targets[trained].count; trained++)
        total += (double)targets[trained].count;

    size_t best = 0;
    double best_cost = total * lookup;
    for (size_t tested = 1; tested <= SC_MIN(trained, MOST_GUESSES); tested++) {
        double cost =
            cost_of_testing(targets, tested, total, lookup) + least_saving * (double)tested;
        if (cost < best_cost) {
            best = tested;
            best_cost = cost;
        }
    }
    bool tests_all = count <= MOST_UNTRAINED_GUESSES && (best || trained < count);
    return tests_all && !chooser->chosen->byte_price ? count : best;
}

static void list_guesses(struct chooser *chooser, const struct sc_heat_edge *targets, size_t count)
{
    struct sc_fast_paths *chosen = chooser->chosen;
    struct sc_block_fast_paths *own = &chosen->blocks[targets->from];
    size_t tested = worth_testing(chooser, targets, count);
    own->first_guess = (uint32_t)chosen->guesses.count;
    for (size_t i = 0; i < count; i++) {
        if (i >= tested && !sc_fast_paths_has_copy(chosen, targets->from, targets[i].to))
            continue;
        uint64_t per_million = targets[i].count * 1000000 / (targets->count + 1);
        SC_PUSH(chosen->guesses,
                (struct sc_guess){chooser->blocks[targets[i].to].start, (uint32_t)per_million + 1});
        own->guess_count++;
        own->bytes += chooser->estimates->target_test_bytes;
    }
}

static int by_source_then_count(const void *left, const void *right)
{
    int order = SC_ORDER(((const struct sc_heat_edge *)left)->from,
                         ((const struct sc_heat_edge *)right)->from);
    return order ? order : sc_compare_heat_edges(left, right);
}

void sc_fast_paths_choose_targets(struct sc_fast_paths *fast_paths, const struct sc_code_map *map,
                                  const struct sc_heat *heat)
{
    struct chooser chooser = {.chosen = fast_paths,
                              .estimates = &map->isa->estimates,
                              .blocks = map->blocks.items,
                              .heat = heat};
    sc_callee_search_open(&chooser.search, map, heat);
    add_trained_targets(&chooser);
    for (uint32_t i = 0; !fast_paths->byte_price && i < map->blocks.count; i++)
        add_untrained_returns(&chooser, i);

    struct sc_heat_edge *targets = chooser.targets.items;
    sc_sort(targets, chooser.targets.count, sizeof *targets, by_source_then_count);
    for (size_t first = 0, end = 0; first < chooser.targets.count; first = end) {
        while (end < chooser.targets.count && targets[end].from == targets[first].from)
            end++;
        list_guesses(&chooser, targets + first, end - first);
    }
    free(targets);
    sc_callee_search_close(&chooser.search);
}

bool sc_fast_paths_cover(const struct sc_fast_paths *fast_paths, const struct sc_code_map *map,
                         uint32_t from, sc_guest_address target)
{
    const struct sc_block_fast_paths *own = &fast_paths->blocks[from];
    for (uint32_t i = 0; i < own->guess_count; i++) {
        if (fast_paths->guesses.items[own->first_guess + i].target == target)
            return true;
    }
    uint32_t to = sc_code_map_block_at(map, target);
    return to != SC_NONE && returns_to_copier(fast_paths, map->blocks.items, from, to);
}
