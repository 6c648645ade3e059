#include "shared/cache/entries.h"

/* An entry's upper halfword is its distance, less so many low bits. */
enum {
    COARSE_DISTANCE_SHIFT = 16 - SC_ENTRY_DISTANCE_SHIFT + 1
};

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

/* Where a partition's list has that distance, from its header; or 0. Every trap comes here. */
static uint32_t search_list(const uint8_t *header, uint32_t distance)
{
    int32_t coarse = (int32_t)distance >> COARSE_DISTANCE_SHIFT;
    const uint8_t *at = header + SC_HEADER_BYTES;
    for (uint32_t low = SC_ENTRY_ANOTHER; low & SC_ENTRY_ANOTHER; at += SC_ENTRY_BYTES) {
        int32_t high = (int16_t)sc_load16(at + 2);
        low = sc_load16(at);
        if (high == coarse && sc_entry_distance((uint32_t)high << 16 | low) == distance)
            return sc_entry_offset(low);
    }
    return 0;
}

struct sc_found_code sc_entries_search(const struct sc_tcache *tcache, sc_cache_offset first,
                                       sc_cache_offset end, sc_guest_address guest_address)
{
    const uint8_t *memory = tcache->memory;
    for (const uint8_t *header = memory + first; header < memory + end;
         header += 2 * (sc_load16(header) & SC_HEADER_HALFWORDS)) {
        if (sc_load16(header) & SC_HEADER_HOLE)
            continue;
        sc_cache_offset partition = (uint32_t)(header - memory);
        uint32_t distance = guest_address - sc_load32(header + SC_HEADER_ADDRESS_AT);
        if (!distance)
            return (struct sc_found_code){sc_entries_code_start(tcache, partition), partition};
        uint32_t offset = sc_load16(header) & SC_HEADER_LISTED ? search_list(header, distance) : 0;
        if (offset)
            return (struct sc_found_code){partition + offset, partition};
    }
    return (struct sc_found_code){0, 0};
}

sc_guest_address sc_entries_address_in(const struct sc_tcache *tcache, sc_cache_offset partition,
                                       sc_cache_offset offset)
{
    if (sc_tcache_is_hole(tcache, partition))
        return 0;
    sc_guest_address address = sc_tcache_guest_address(tcache, partition);
    struct sc_entry_cursor cursor = sc_entries_first(tcache->memory + partition);
    while (sc_entries_advance(&cursor)) {
        if (sc_entry_offset(cursor.entry) == offset - partition)
            return address + sc_entry_distance(cursor.entry);
    }
    return address;
}
