#include "shared/guest_calls/mappings.h"

#include <stddef.h>

static uint32_t page_start(uint32_t address)
{
    return address - address % SC_PROCESS_PAGE_BYTES;
}

static struct sc_gap *find_tightest_gap(const struct sc_calls *calls, uint32_t bytes)
{
    struct sc_gap *best = NULL;
    for (uint32_t i = 0; i < calls->gap_count; i++) {
        struct sc_gap *gap = &calls->gaps[i];
        uint32_t room = gap->end - gap->start;
        if (room >= bytes && (!best || room < best->end - best->start))
            best = gap;
    }
    return best;
}

uint32_t sc_mappings_take(const struct sc_calls *calls, uint32_t bytes)
{
    struct sc_process *process = calls->process;
    struct sc_gap *gap = find_tightest_gap(calls, bytes);
    uint32_t address, lowest = page_start(process->mapped_start);
    if (gap)
        address = gap->end -= bytes;
    else if ((uint64_t)process->heap_end + bytes <= lowest)
        address = process->mapped_start = lowest - bytes;
    else
        return 0;
    calls->memory->grant(calls->memory->context, address, bytes);
    return address;
}

bool sc_mappings_are_taken(const struct sc_calls *calls, uint32_t address, uint32_t bytes)
{
    const struct sc_process *process = calls->process;
    if (address < process->mapped_start || (uint64_t)address + bytes > process->mapped_end)
        return false;
    for (uint32_t i = 0; i < calls->gap_count; i++) {
        struct sc_gap gap = calls->gaps[i];
        if (gap.start < gap.end && gap.start < address + bytes && address < gap.end)
            return false;
    }
    return true;
}

/* Takes in every gap that touches `freed`. No two gaps touch, so one pass is enough. */
static struct sc_gap join_gaps(const struct sc_calls *calls, struct sc_gap freed)
{
    for (uint32_t i = 0; i < calls->gap_count; i++) {
        struct sc_gap *gap = &calls->gaps[i];
        if (gap->start == gap->end || gap->start > freed.end || gap->end < freed.start)
            continue;
        freed.start = gap->start < freed.start ? gap->start : freed.start;
        freed.end = gap->end > freed.end ? gap->end : freed.end;
        gap->end = gap->start;
    }
    return freed;
}

void sc_mappings_give_back(const struct sc_calls *calls, uint32_t address, uint32_t bytes)
{
    struct sc_process *process = calls->process;
    uint32_t top = page_start(process->mapped_end);
    struct sc_gap freed = {address > process->mapped_start ? address : process->mapped_start,
                           (uint64_t)address + bytes < top ? address + bytes : top};
    if (freed.start >= freed.end)
        return;
    calls->memory->release(calls->memory->context, freed.start, freed.end - freed.start);
    freed = join_gaps(calls, freed);
    if (freed.start == process->mapped_start) {
        process->mapped_start = freed.end;
        return;
    }
    /* When the list is full, the smallest gap is forgotten. */
    struct sc_gap *smallest = find_tightest_gap(calls, 0);
    if (smallest && smallest->end - smallest->start < freed.end - freed.start)
        *smallest = freed;
}
