#include "planner/discover/known_points.h"

#include <stdlib.h>

/* The longest way from a known point to the start of a block. */
struct distance {
    uint32_t bytes, transfers;
};

bool sc_known_point_ends_block(const struct sc_reader *reader, sc_guest_address start)
{
    struct sc_reader ahead = *reader;
    if (!sc_reader_step(&ahead))
        return false;
    /* A jump after its auipc is direct only while the two are read together. */
    bool is_long =
        reader->next - start >= SC_KNOWN_POINT_SPACING_BYTES && sc_reader_runs_on(&ahead);
    return is_long || reader->instruction.precedes_known_point ||
           ahead.instruction.follows_known_point;
}

static void mark(struct sc_code_map *map, uint32_t index, bool must_not_be_copied)
{
    if (index == SC_NONE)
        return;
    map->blocks.items[index].is_known_point = true;
    map->blocks.items[index].must_not_be_copied |= must_not_be_copied;
}

/* Every loop has a transfer that does not lead forward, or an indirect one. */
static void mark_by_instructions(struct sc_code_map *map, uint32_t index)
{
    const struct sc_block *block = &map->blocks.items[index];
    struct sc_reader reader = sc_code_map_reader(map, block->start);
    if (sc_reader_step(&reader) && reader.instruction.follows_known_point)
        mark(map, index, true);
    while (reader.next != block->end && sc_reader_step(&reader))
        continue;
    if (reader.instruction.precedes_known_point) {
        map->blocks.items[index].must_not_be_copied = true;
        mark(map, block->next, true);
    }
    if (block->target <= index)
        mark(map, block->target, block->transfer.kind != SC_TRANSFER_CALL);
}

static void mark_by_distance(struct sc_code_map *map)
{
    struct distance *distances = sc_alloc(map->blocks.count, sizeof *distances);
    for (uint32_t i = 0; i < map->blocks.count; i++) {
        const struct sc_block *block = &map->blocks.items[i];
        struct distance way = distances[i];
        uint32_t bytes = block->end - block->start;
        bool is_glued = i && block[-1].is_glued_to_next;
        bool is_far = way.bytes && (way.bytes + bytes > SC_KNOWN_POINT_SPACING_BYTES ||
                                    way.transfers >= SC_KNOWN_POINT_SPACING_TRANSFERS);
        if (is_far && !is_glued && !block->is_known_point && !block->is_indirect_target)
            mark(map, i, true);
        if (block->is_known_point || block->is_indirect_target)
            way = (struct distance){0};
        way.bytes += bytes;
        way.transfers += block->transfer.kind != SC_TRANSFER_NONE;
        for (uint32_t k = 0; k < sc_block_successor_count(block); k++) {
            uint32_t next = sc_block_successor(map, block, k);
            if (next != SC_NONE)
                distances[next] =
                    (struct distance){SC_MAX(distances[next].bytes, way.bytes),
                                      SC_MAX(distances[next].transfers, way.transfers)};
        }
    }
    free(distances);
}

void sc_known_points_mark(struct sc_code_map *map)
{
    for (uint32_t i = 0; i < map->blocks.count; i++)
        mark_by_instructions(map, i);
    mark_by_distance(map);
}
