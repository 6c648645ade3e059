#include "shared/cache/entries.h"

#define DISTANCE_MASK (UINT32_MAX << SC_ENTRY_DISTANCE_SHIFT)

sc_cache_offset sc_entries_code_start(const struct sc_tcache *tcache, sc_cache_offset partition)
{
    const uint8_t *header = tcache->memory + partition;
    uint32_t bytes = 2 * (sc_load16(header) & SC_HEADER_HALFWORDS);
    uint32_t at = SC_HEADER_BYTES;
    for (uint32_t another = sc_load16(header) & SC_HEADER_LISTED; another; at += SC_ENTRY_BYTES) {
        if (at + SC_ENTRY_BYTES >= bytes)
            return 0;
        uint32_t entry = sc_load16(header + at);
        if (sc_entry_offset(entry) >= bytes)
            return 0;
        another = entry & SC_ENTRY_ANOTHER;
    }
    return partition + at;
}

/* The listed entry that equals `wanted` under `mask`, or else the partition's own entry. */
static uint32_t match_entry(const uint8_t *header, uint32_t wanted, uint32_t mask)
{
    uint32_t at = SC_HEADER_BYTES;
    for (uint32_t another = sc_load16(header) & SC_HEADER_LISTED; another; at += SC_ENTRY_BYTES) {
        uint32_t entry = sc_load32(header + at);
        if (!((entry ^ wanted) & mask))
            return entry;
        another = entry & SC_ENTRY_ANOTHER;
    }
    return sc_entry_make(0, at, 0);
}

sc_cache_offset sc_entries_find(const struct sc_tcache *tcache, sc_guest_address guest_address)
{
    for (sc_cache_offset partition = tcache->bounds[0]; partition < sc_tcache_end(tcache);
         partition = sc_tcache_next(tcache, partition)) {
        if (sc_tcache_is_hole(tcache, partition))
            continue;
        uint32_t distance = guest_address - sc_tcache_guest_address(tcache, partition);
        uint32_t entry = match_entry(tcache->memory + partition,
                                     sc_entry_make((int32_t)distance, 0, 0), DISTANCE_MASK);
        if (sc_entry_distance(entry) == distance)
            return partition + sc_entry_offset(entry);
    }
    return 0;
}

sc_guest_address sc_entries_guest_address(const struct sc_tcache *tcache, sc_cache_offset offset)
{
    sc_cache_offset partition = sc_tcache_holder(tcache, offset);
    if (sc_tcache_is_hole(tcache, partition))
        return 0;
    uint32_t entry =
        match_entry(tcache->memory + partition, offset - partition, SC_ENTRY_OFFSET_MASK);
    return sc_tcache_guest_address(tcache, partition) + sc_entry_distance(entry);
}
