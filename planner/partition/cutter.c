#include "planner/partition/cutter.h"

#include <stdlib.h>

#include "shared/cache/format.h"

/* An interrupt waits while the device goes through a partition's entries, at each step. */
enum {
    MOST_ENTRIES_WITH_HANDLERS = 20
};

/* A copy that strays from its path goes on in the original. */
static void list_ways_out_of_copies(struct sc_cutter *cutter, uint32_t call)
{
    const struct sc_fast_paths *fast_paths = cutter->fast_paths;
    const sc_numbers *copies = &fast_paths->blocks[call].copies;
    for (size_t i = 0; i < copies->count; i++) {
        const struct sc_block *copy = &cutter->map->blocks.items[copies->items[i]];
        for (uint32_t k = 0; k < sc_block_successor_count(copy); k++) {
            uint32_t successor = sc_block_successor(cutter->map, copy, k);
            if (successor != SC_NONE && !sc_fast_paths_has_copy(fast_paths, call, successor))
                cutter->must_list[successor] = true;
        }
    }
}

void sc_cutter_open(struct sc_cutter *cutter, struct sc_layout *layout,
                    const struct sc_code_map *map, const struct sc_heat *heat,
                    const struct sc_fast_paths *fast_paths)
{
    size_t count = map->blocks.count;
    *cutter = (struct sc_cutter){
        .layout = layout,
        .map = map,
        .heat = heat,
        .fast_paths = fast_paths,
        .must_list = sc_alloc(count, sizeof(bool)),
        .group_of = sc_alloc(count, sizeof(uint32_t)),
    };
    for (uint32_t i = 0; i < count; i++) {
        const struct sc_block *block = &map->blocks.items[i];
        if (block->is_indirect_target || !block->source_count ||
            heat->blocks[i].is_indirect_target ||
            (block->is_known_point && layout->translator.routes.has_handlers))
            cutter->must_list[i] = true;
        if (fast_paths)
            list_ways_out_of_copies(cutter, i);
    }
}

void sc_cutter_close(struct sc_cutter *cutter)
{
    free(cutter->must_list);
    free(cutter->group_of);
}

bool sc_cutter_holds(const struct sc_cutter *cutter, uint32_t block)
{
    return sc_layout_piece(cutter->layout, cutter->map->blocks.items[block].start);
}

uint32_t sc_cutter_estimate(const struct sc_cutter *cutter, uint32_t index)
{
    const struct sc_block *block = &cutter->map->blocks.items[index];
    enum sc_transfer_kind kind = block->transfer.kind;
    const struct sc_isa_estimates *estimates = &cutter->map->isa->estimates;
    uint32_t growth = sc_transfer_is_call(kind)    ? estimates->call_growth_bytes
                      : kind == SC_TRANSFER_BRANCH ? estimates->branch_growth_bytes
                      : kind == SC_TRANSFER_NONE   ? 0
                                                   : estimates->jump_growth_bytes;
    if (cutter->fast_paths)
        growth += cutter->fast_paths->blocks[index].bytes;
    return block->end - block->start + growth;
}

static bool needs_entry(const struct sc_cutter *cutter, uint32_t index)
{
    const struct sc_block *block = &cutter->map->blocks.items[index];
    for (uint32_t i = 0; i < block->source_count; i++) {
        if (cutter->group_of[cutter->map->sources.items[block->first_source + i]] != cutter->groups)
            return true;
    }
    return cutter->must_list[index];
}

static void add_guess(struct sc_outline *outline, struct sc_guess guess)
{
    struct sc_piece *piece = &outline->pieces.items[outline->pieces.count - 1];
    if (!piece->guess_count++)
        piece->first_guess = (uint32_t)outline->guesses.count;
    SC_PUSH(outline->guesses, guess);
}

static void add_guesses(const struct sc_fast_paths *fast_paths, struct sc_outline *outline,
                        uint32_t index)
{
    const struct sc_block_fast_paths *own = &fast_paths->blocks[index];
    for (uint32_t i = 0; i < own->guess_count; i++)
        add_guess(outline, fast_paths->guesses.items[own->first_guess + i]);
}

/* A device checks a RAM function when an exit leads there, so no copy may get round that. */
static bool copies_other_segment(const struct sc_cutter *cutter, uint32_t index)
{
    const struct sc_block *blocks = cutter->map->blocks.items;
    const sc_numbers *copies = &cutter->fast_paths->blocks[index].copies;
    for (size_t i = 0; i < copies->count; i++) {
        uint16_t segment = blocks[copies->items[i]].ram_segment;
        if (segment && segment != blocks[index].ram_segment)
            return true;
    }
    return false;
}

static void add_fast_paths(const struct sc_cutter *cutter, struct sc_outline *outline,
                           uint32_t index)
{
    const struct sc_block *block = &cutter->map->blocks.items[index];
    const sc_numbers *copies = &cutter->fast_paths->blocks[index].copies;
    bool is_jump = block->transfer.kind == SC_TRANSFER_JUMP;
    if (!is_jump)
        add_guesses(cutter->fast_paths, outline, index);
    if (copies_other_segment(cutter, index))
        return;
    for (size_t i = 0; i < copies->count; i++) {
        const struct sc_block *copy = &cutter->map->blocks.items[copies->items[i]];
        SC_PUSH(
            outline->pieces,
            (struct sc_piece){.start = copy->start, .end = copy->end, .copied_for = block->end});
        if (copy->transfer.kind == SC_TRANSFER_RETURN && is_jump)
            add_guesses(cutter->fast_paths, outline, index);
        else if (copy->transfer.kind == SC_TRANSFER_RETURN)
            add_guess(outline, (struct sc_guess){block->end, 1});
    }
}

static struct sc_partition *translate_group(struct sc_cutter *cutter, const uint32_t *blocks,
                                            size_t count)
{
    struct sc_outline outline = {0};
    uint64_t frequency = 0;
    cutter->groups++;
    for (size_t i = 0; i < count; i++)
        cutter->group_of[blocks[i]] = cutter->groups;
    for (size_t i = 0; i < count; i++) {
        const struct sc_block *block = &cutter->map->blocks.items[blocks[i]];
        SC_PUSH(outline.pieces,
                (struct sc_piece){.start = block->start,
                                  .end = block->end,
                                  .is_entry = !i || needs_entry(cutter, blocks[i])});
        if (cutter->fast_paths)
            add_fast_paths(cutter, &outline, blocks[i]);
        frequency = SC_MAX(frequency, cutter->heat->blocks[blocks[i]].runs);
    }
    struct sc_partition *partition =
        sc_partition_new(&cutter->layout->translator, &outline, cutter->layout->max_bytes);
    sc_outline_free(&outline);
    if (partition)
        partition->frequency = frequency;
    return partition;
}

/* The cut nearest the middle that parts no glued blocks; 0 if there is none. */
static size_t best_cut(const struct sc_cutter *cutter, const uint32_t *blocks, size_t count,
                       uint64_t bytes)
{
    size_t cut = 0;
    uint64_t before = 0;
    for (size_t i = 1; i < count && (!cut || 2 * before < bytes); i++) {
        before += sc_cutter_estimate(cutter, blocks[i - 1]);
        if (!cutter->map->blocks.items[blocks[i - 1]].is_glued_to_next)
            cut = i;
    }
    return cut;
}

static bool is_too_long_to_search(const struct sc_cutter *cutter, const uint32_t *blocks,
                                  size_t count)
{
    size_t entries = 0;
    for (size_t i = 0; cutter->layout->translator.routes.has_handlers && i < count; i++)
        entries += cutter->must_list[blocks[i]];
    return entries > MOST_ENTRIES_WITH_HANDLERS;
}

static void add_free_blocks(struct sc_cutter *cutter, const uint32_t *blocks, size_t count)
{
    uint64_t bytes = 0;
    for (size_t i = 0; i < count; i++)
        bytes += sc_cutter_estimate(cutter, blocks[i]);
    bool may_fit =
        bytes <= 4 * (uint64_t)SC_MIN(cutter->layout->max_bytes, SC_PARTITION_MAX_BYTES) &&
        !is_too_long_to_search(cutter, blocks, count);
    struct sc_partition *partition = may_fit ? translate_group(cutter, blocks, count) : NULL;
    if (partition) {
        sc_layout_add(cutter->layout, partition);
        return;
    }
    size_t cut = best_cut(cutter, blocks, count, bytes);
    if (cut) {
        sc_cutter_add_group(cutter, blocks, cut);
        sc_cutter_add_group(cutter, blocks + cut, count - cut);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const struct sc_block *block = &cutter->map->blocks.items[blocks[i]];
        sc_cutter_add_run(cutter, block->start, block->end, cutter->heat->blocks[blocks[i]].runs);
    }
}

void sc_cutter_add_group(struct sc_cutter *cutter, const uint32_t *blocks, size_t count)
{
    const struct sc_block *all = cutter->map->blocks.items;
    sc_numbers unheld = {0}, others = {0};
    for (size_t i = 0; i < count; i++) {
        if (sc_cutter_holds(cutter, blocks[i]))
            continue;
        /* Only an exit may lead into a RAM segment, for there a device checks its bytes. */
        if (unheld.count && all[blocks[i]].ram_segment != all[unheld.items[0]].ram_segment)
            SC_PUSH(others, blocks[i]);
        else
            SC_PUSH(unheld, blocks[i]);
    }
    if (unheld.count)
        add_free_blocks(cutter, unheld.items, unheld.count);
    if (others.count)
        sc_cutter_add_group(cutter, others.items, others.count);
    free(unheld.items);
    free(others.items);
}

void sc_cutter_add_run(struct sc_cutter *cutter, sc_guest_address address, sc_guest_address limit,
                       uint64_t frequency)
{
    struct sc_layout *layout = cutter->layout;
    while (!sc_layout_entry(layout, address)) {
        struct sc_partition *partition =
            sc_partition_new_run(&layout->translator, address, limit, layout->max_bytes);
        if (!partition)
            return;
        partition->frequency = frequency;
        sc_layout_add(layout, partition);
        size_t last = partition->outline.pieces.count - 1;
        address = partition->outline.pieces.items[last].end;
        if (partition->flows[last].transfers || (limit && address >= limit))
            return;
    }
}
