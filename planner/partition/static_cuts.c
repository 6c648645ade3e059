#include "planner/partition/static_cuts.h"

#include <stdlib.h>

/* Past this many blocks, most fragments of a program are never asked for. */
enum {
    MOST_FRAGMENTS_AHEAD = 50000
};

struct gathering {
    sc_numbers blocks;
    uint32_t bytes;
    uint32_t target_bytes;
};

typedef bool joins_group(const struct sc_cutter *cutter, const struct gathering *group,
                         uint32_t block);

static void cut_by_address(struct sc_cutter *cutter, joins_group *joins, uint32_t target_bytes)
{
    struct gathering group = {.target_bytes = target_bytes};
    bool is_glued = false;
    for (uint32_t i = 0; i < cutter->map->blocks.count; i++) {
        if (sc_cutter_holds(cutter, i))
            continue;
        if (group.blocks.count && !is_glued && !joins(cutter, &group, i)) {
            sc_cutter_add_group(cutter, group.blocks.items, group.blocks.count);
            group.blocks.count = group.bytes = 0;
        }
        SC_PUSH(group.blocks, i);
        group.bytes += sc_cutter_estimate(cutter, i);
        is_glued = cutter->map->blocks.items[i].is_glued_to_next;
    }
    sc_cutter_add_group(cutter, group.blocks.items, group.blocks.count);
    free(group.blocks.items);
}

static bool never(const struct sc_cutter *cutter, const struct gathering *group, uint32_t block)
{
    (void)cutter, (void)group, (void)block;
    return false;
}

static bool shares_function(const struct sc_cutter *cutter, const struct gathering *group,
                            uint32_t block)
{
    const struct sc_block *blocks = cutter->map->blocks.items;
    return blocks[block].function == blocks[group->blocks.items[0]].function;
}

static bool is_near_neighbour(const struct sc_cutter *cutter, const struct gathering *group,
                              uint32_t index)
{
    if (!shares_function(cutter, group, index) ||
        group->bytes + sc_cutter_estimate(cutter, index) > group->target_bytes)
        return false;
    const struct sc_block *block = &cutter->map->blocks.items[index];
    for (uint32_t i = 0; i < block->source_count; i++) {
        uint32_t source = cutter->map->sources.items[block->first_source + i];
        if (source >= group->blocks.items[0] && !sc_cutter_holds(cutter, source))
            return true;
    }
    return false;
}

void sc_cut_blocks(struct sc_cutter *cutter)
{
    cut_by_address(cutter, never, 0);
}

void sc_cut_functions(struct sc_cutter *cutter)
{
    cut_by_address(cutter, shares_function, 0);
}

void sc_cut_neighbours(struct sc_cutter *cutter, uint32_t target_bytes)
{
    cut_by_address(cutter, is_near_neighbour, target_bytes);
}

void sc_cut_pinned_function(struct sc_cutter *cutter, sc_guest_address start, sc_guest_address end)
{
    const struct sc_code_map *map = cutter->map;
    sc_numbers blocks = {0};
    bool has_unknown_targets = false;
    for (uint32_t i = sc_code_map_first_from(map, start);
         i < map->blocks.count && map->blocks.items[i].start < end; i++) {
        const struct sc_block *block = &map->blocks.items[i];
        has_unknown_targets |=
            block->transfer.kind == SC_TRANSFER_INDIRECT_JUMP && !block->case_count;
        SC_PUSH(blocks, i);
    }
    for (size_t i = 0; has_unknown_targets && i < blocks.count; i++)
        cutter->must_list[blocks.items[i]] = true;
    sc_cutter_add_group(cutter, blocks.items, blocks.count);
    free(blocks.items);
}

void sc_cut_trained_fragments(struct sc_cutter *cutter)
{
    for (uint32_t i = 0; i < cutter->map->blocks.count; i++) {
        uint64_t arrivals = cutter->heat->blocks[i].arrivals;
        if (arrivals && !sc_cutter_holds(cutter, i))
            sc_cutter_add_run(cutter, cutter->map->blocks.items[i].start, 0, arrivals);
    }
}

void sc_cut_other_fragments(struct sc_layout *layout, const struct sc_code_map *map)
{
    for (size_t i = 0; map->blocks.count <= MOST_FRAGMENTS_AHEAD && i < map->blocks.count; i++) {
        sc_guest_address address = map->blocks.items[i].start;
        if (!sc_layout_piece(layout, address))
            sc_layout_add(layout, sc_layout_on_demand(layout, address));
    }
}
