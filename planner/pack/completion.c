#include "planner/pack/completion.h"

#include <stdlib.h>

#include "planner/partition/cutter.h"

enum {
    GROUP_TARGET_BYTES = 192
};

struct completion {
    const struct sc_layout *layout;
    const struct sc_code_map *map;
    struct sc_layout *extra;
    bool *is_needed; /* for each block */
    sc_numbers pending;
};

static void need(struct completion *completion, uint32_t block)
{
    if (block == SC_NONE || completion->is_needed[block] ||
        sc_layout_entry(completion->layout, completion->map->blocks.items[block].start))
        return;
    completion->is_needed[block] = true;
    SC_PUSH(completion->pending, block);
}

/* A block inside one of the layout's partitions cannot be entered, so it is needed again. */
static void find_needed_blocks(struct completion *completion)
{
    const struct sc_code_map *map = completion->map;
    for (uint32_t i = 0; i < map->blocks.count; i++) {
        if (map->blocks.items[i].is_indirect_target)
            need(completion, i);
    }
    while (completion->pending.count) {
        const struct sc_block *block =
            &map->blocks.items[completion->pending.items[--completion->pending.count]];
        for (uint32_t i = 0; i < sc_block_successor_count(block); i++)
            need(completion, sc_block_successor(map, block, i));
    }
}

static void cut_needed_blocks(struct completion *completion)
{
    const struct sc_code_map *map = completion->map;
    struct sc_heat heat = {.blocks = sc_alloc(map->blocks.count, sizeof *heat.blocks)};
    struct sc_cutter cutter;
    sc_cutter_open(&cutter, completion->extra, map, &heat, NULL);
    sc_numbers group = {0};
    uint32_t bytes = 0;
    const struct sc_block *last = NULL;
    for (uint32_t i = 0; i < map->blocks.count; i++) {
        const struct sc_block *block = &map->blocks.items[i];
        if (!completion->is_needed[i])
            continue;
        if (last && !last->is_glued_to_next &&
            (bytes >= GROUP_TARGET_BYTES || block->start != last->end)) {
            sc_cutter_add_group(&cutter, group.items, group.count);
            group.count = bytes = 0;
        }
        SC_PUSH(group, i);
        bytes += sc_cutter_estimate(&cutter, i);
        last = block;
    }
    sc_cutter_add_group(&cutter, group.items, group.count);
    free(group.items);
    sc_cutter_close(&cutter);
    sc_heat_free(&heat);
}

static void give_entry(struct completion *completion, sc_guest_address address)
{
    if (sc_layout_entry(completion->layout, address) || sc_layout_entry(completion->extra, address))
        return;
    struct sc_partition *made = sc_layout_on_demand(completion->extra, address);
    if (made)
        sc_layout_add(completion->extra, made);
}

/* A handler may resume the guest after any instruction that ends at a known point. */
static bool is_resumed_at_end(const struct sc_translator *translator, const struct sc_piece *piece)
{
    struct sc_reader reader = sc_translator_reader(translator, piece->start);
    while (reader.next < piece->end && sc_reader_step(&reader))
        continue;
    return sc_transfer_is_call(reader.instruction.transfer.kind) ||
           (translator->routes.has_handlers && reader.instruction.precedes_known_point);
}

static void close_partition(struct completion *completion, const struct sc_partition *partition)
{
    for (size_t i = 0; i < partition->edges.count; i++) {
        if (partition->edges.items[i].piece == SC_NONE)
            give_entry(completion, partition->edges.items[i].target);
    }
    for (size_t i = 0; i < partition->outline.pieces.count; i++) {
        const struct sc_piece *piece = &partition->outline.pieces.items[i];
        if (is_resumed_at_end(&completion->layout->translator, piece))
            give_entry(completion, piece->end);
    }
}

struct sc_layout *sc_complete_layout(const struct sc_layout *layout, const struct sc_sweep *sweep)
{
    struct completion completion = {
        .layout = layout,
        .map = &sweep->map,
        .extra = sc_layout_new(layout->translator, layout->kind, layout->max_bytes),
        .is_needed = sc_alloc(sweep->map.blocks.count, sizeof(bool)),
    };
    find_needed_blocks(&completion);
    cut_needed_blocks(&completion);
    for (size_t i = 0; i < layout->partitions.count; i++)
        close_partition(&completion, layout->partitions.items[i]);
    for (size_t i = 0; i < completion.extra->partitions.count; i++)
        close_partition(&completion, completion.extra->partitions.items[i]);
    free(completion.is_needed);
    free(completion.pending.items);
    return completion.extra;
}
