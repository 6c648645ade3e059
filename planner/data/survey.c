#include "planner/data/survey.h"

#include <stdlib.h>

enum {
    /* Checks in line make code about so many times as long. */
    EXPANSION = 5,
    /* A tcache that cannot hold all that spends a part of itself on the tests of hot sites. */
    TCACHE_BYTES_PER_HOT_SITE = 128,
    LEAST_SHARE_OF_RUN = 100000,
    /* A pinned block takes a slot for good, so it must be worth a part of the best one. */
    LEAST_SHARE_OF_PINS = 200,
    /* A constant costs 3 instructions more behind the filter, and other memory 5 more without. */
    CONSTANT_LOAD_GAIN = 3,
    OTHER_LOAD_LOSS = 5,
};

/* A site, or a block of data. */
struct weighed {
    uint32_t address;
    uint64_t weight;
};

typedef SC_ARRAY(struct weighed) weighed_list;

static int by_address(const void *left, const void *right)
{
    return SC_ORDER(((const struct weighed *)left)->address,
                    ((const struct weighed *)right)->address);
}

static int by_falling_weight(const void *left, const void *right)
{
    const struct weighed *a = left, *b = right;
    return a->weight != b->weight ? SC_ORDER(b->weight, a->weight) : by_address(left, right);
}

/* The sites that need a check as the plan stands, and the blocks that some of them always use. */
static void list_checks(const struct sc_data_plan *plan, const struct sc_analysis *analysis,
                        weighed_list *sites, weighed_list *blocks)
{
    sc_checked_sites checked = {0};
    for (size_t i = 0; i < analysis->map.blocks.count; i++) {
        const struct sc_block *block = &analysis->map.blocks.items[i];
        uint64_t weight =
            analysis->heat.instructions ? analysis->heat.blocks[i].runs : block->is_proven;
        checked.count = 0;
        if (weight)
            analysis->map.isa->list_checked_sites(plan, block->start, block->end, &checked);
        for (size_t k = 0; k < checked.count; k++) {
            struct sc_checked_site site = checked.items[k];
            if (sites)
                SC_PUSH(*sites, (struct weighed){site.site, weight});
            if (blocks && site.has_address)
                SC_PUSH(*blocks,
                        (struct weighed){sc_dcache_block_of(&plan->layout, site.address), weight});
        }
    }
    free(checked.items);
}

/* Pins are for variables. Anything else at a constant address may be a board's register. */
static bool holds_variables(const struct sc_data_plan *plan, uint32_t block)
{
    for (size_t i = 0; i < plan->program->segment_count; i++) {
        const struct sc_segment *segment = &plan->program->segments[i];
        uint32_t start = sc_dcache_block_of(&plan->layout, segment->run_address);
        if (segment->is_writable &&
            block - start < (uint64_t)segment->run_address - start + segment->memory_bytes)
            return true;
    }
    return false;
}

static void merge_blocks(const struct sc_data_plan *plan, weighed_list *blocks)
{
    size_t kept = 0;
    sc_sort(blocks->items, blocks->count, sizeof *blocks->items, by_address);
    for (size_t i = 0; i < blocks->count; i++) {
        struct weighed block = blocks->items[i];
        if (kept && blocks->items[kept - 1].address == block.address)
            blocks->items[kept - 1].weight += block.weight;
        else if (holds_variables(plan, block.address))
            blocks->items[kept++] = block;
    }
    blocks->count = kept;
}

/* The row of blocks with the most accesses, less a price for each block. */
static struct sc_data_range choose_pins(const struct sc_data_plan *plan, const weighed_list *blocks)
{
    uint32_t block_bytes = plan->layout.block_bytes;
    uint64_t total = 0, best_gain = 0;
    struct sc_data_range best = {0};
    for (size_t i = 0; i < blocks->count; i++)
        total += blocks->items[i].weight;
    for (size_t first = 0; first < blocks->count; first++) {
        uint64_t weight = 0;
        for (size_t last = first; last < blocks->count; last++) {
            uint32_t start = blocks->items[first].address;
            uint32_t count = (blocks->items[last].address - start) / block_bytes + 1;
            if (count > plan->layout.most_pinned_blocks)
                break;
            weight += blocks->items[last].weight;
            uint64_t price = count * (total / LEAST_SHARE_OF_PINS);
            if (weight > price + best_gain) {
                best_gain = weight - price;
                best = (struct sc_data_range){start, count * block_bytes};
            }
        }
    }
    return best;
}

/* For each sampled site, what it gains if it skips the filter for memory that is not constant. */
struct gains {
    struct sc_index_map index_of;
    SC_ARRAY(int64_t) values;
};

static struct gains weigh_filters(const struct sc_data_plan *plan, const struct sc_access_log *log)
{
    struct gains gains = {0};
    for (size_t i = 0; plan->layout.sizes.holds_constants_only && i < log->accesses.count; i++) {
        const struct sc_logged_access *access = &log->accesses.items[i];
        uint32_t index = sc_index_map_add(&gains.index_of, access->site, gains.values.count);
        if (index == gains.values.count)
            SC_PUSH(gains.values, 0);
        gains.values.items[index] +=
            sc_data_plan_constant(plan, access->address, 1) ? CONSTANT_LOAD_GAIN : -OTHER_LOAD_LOSS;
    }
    return gains;
}

static void choose_sites(struct sc_data_plan *plan, const struct sc_analysis *analysis,
                         uint32_t cache_bytes)
{
    weighed_list sites = {0};
    struct gains gains = weigh_filters(plan, &analysis->training.accesses);
    size_t most = plan->choices.inlines_all ? SIZE_MAX : cache_bytes / TCACHE_BYTES_PER_HOT_SITE;
    list_checks(plan, analysis, &sites, NULL);
    sc_sort(sites.items, sites.count, sizeof *sites.items, by_falling_weight);
    for (size_t i = 0; i < sites.count && plan->choices.hot_sites.count < most; i++) {
        struct weighed site = sites.items[i];
        uint32_t index = sc_index_map_get(&gains.index_of, site.address);
        bool reads_constants = index < gains.values.count && gains.values.items[index] > 0;
        if (site.weight > analysis->heat.instructions / LEAST_SHARE_OF_RUN)
            sc_data_plan_add_site(plan, site.address | reads_constants);
    }
    free(sites.items);
    free(gains.values.items);
    sc_index_map_free(&gains.index_of);
}

static uint64_t proven_bytes(const struct sc_code_map *map)
{
    uint64_t bytes = 0;
    for (size_t i = 0; i < map->blocks.count; i++) {
        const struct sc_block *block = &map->blocks.items[i];
        bytes += block->is_proven ? block->end - block->start : 0;
    }
    return bytes;
}

void sc_data_survey(struct sc_data_plan *plan, const struct sc_analysis *analysis,
                    uint32_t cache_bytes)
{
    struct sc_data_choices *choices = &plan->choices;
    bool is_trained = analysis->heat.instructions;
    choices->global_pointer_is_fixed =
        analysis->map.isa->find_global_pointer(&analysis->map, &choices->global_pointer);
    choices->inlines_all = cache_bytes >= EXPANSION * (is_trained ? analysis->heat.run_bytes
                                                                  : proven_bytes(&analysis->map));

    weighed_list blocks = {0};
    list_checks(plan, analysis, NULL, &blocks);
    merge_blocks(plan, &blocks);
    choices->pins = choose_pins(plan, &blocks);
    free(blocks.items);
    if (is_trained)
        choose_sites(plan, analysis, cache_bytes);
}
