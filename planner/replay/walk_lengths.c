#include "planner/replay/walk_lengths.h"

#include <stdlib.h>

/* Takes the steps of sc_walker_walk_rest() again, so that other replays need not count. */
static void measure(sc_numbers *counts, struct sc_walker *walker, const struct sc_path *path,
                    struct sc_place place)
{
    const uint32_t *addresses = walker->paths->addresses.items + path->first;
    SC_PUSH(*counts, 0);
    for (uint32_t run = 0; run + 1 < path->count && place.partition != SC_NONE;) {
        uint32_t id = place.partition;
        const struct sc_partition *partition = walker->partitions.items[id];
        const struct sc_piece *piece = &partition->outline.pieces.items[place.piece];
        bool breaks = sc_walker_breaks_at(walker, path, run, place);
        counts->items[counts->count - 1] +=
            sc_walker_count_instructions(walker, place, breaks ? path : NULL);
        if (breaks) {
            SC_PUSH(*counts, 0);
            return;
        }
        uint32_t guest_address =
            partition->flows[place.piece].transfers ? addresses[++run] : piece->end;
        place.piece = sc_walker_step_inside(walker, place, guest_address);
        if (place.piece == SC_NONE)
            place = sc_walker_enter(walker, guest_address);
        if (place.partition != id)
            SC_PUSH(*counts, 0);
    }
}

struct sc_timed_walk *sc_walk_lengths_get(struct sc_walk_lengths *lengths, struct sc_walker *walker,
                                          uint32_t path, uint32_t walk)
{
    while (lengths->walks.count <= walk)
        SC_PUSH(lengths->walks, (struct sc_timed_walk){.first = SC_NONE});
    struct sc_timed_walk *timed = &lengths->walks.items[walk];
    if (timed->first == SC_NONE) {
        timed->first = (uint32_t)lengths->instructions.count;
        measure(&lengths->instructions, walker, &walker->paths->paths.items[path],
                walker->walks.items[walk].from);
    }
    return timed;
}

void sc_walk_lengths_free(struct sc_walk_lengths *lengths)
{
    free(lengths->walks.items);
    free(lengths->instructions.items);
}
