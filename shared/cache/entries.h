/* Between guest addresses and tcache offsets, by the entries that headers list. */
#ifndef SC_CACHE_ENTRIES_H
#define SC_CACHE_ENTRIES_H

#include "shared/cache/tcache.h"

/* The offset of a partition's first instruction, or 0 if its entries point outside it. */
sc_cache_offset sc_entries_code_start(const struct sc_tcache *tcache, sc_cache_offset partition);

/* The offset of the code for a guest address, or 0 if no resident partition lists it. */
sc_cache_offset sc_entries_find(const struct sc_tcache *tcache, sc_guest_address guest_address);

/* The guest address of the entry at `offset` in that partition or hole, or else its own, or 0. */
sc_guest_address sc_entries_address_in(const struct sc_tcache *tcache, sc_cache_offset partition,
                                       sc_cache_offset offset);

static inline sc_guest_address sc_entries_guest_address(const struct sc_tcache *tcache,
                                                        sc_cache_offset offset)
{
    return sc_entries_address_in(tcache, sc_tcache_holder(tcache, offset), offset);
}

/* Goes through all entries of a partition. The first is its own address, with the offset 0. */
struct sc_entry_cursor {
    const uint8_t *next;
    uint32_t entry;
};

SC_INLINE struct sc_entry_cursor sc_entries_first(const uint8_t *header)
{
    bool is_listed = sc_load16(header) & SC_HEADER_LISTED;
    return (struct sc_entry_cursor){header + SC_HEADER_BYTES, is_listed ? SC_ENTRY_ANOTHER : 0};
}

/* Returns false after the last. */
SC_INLINE bool sc_entries_advance(struct sc_entry_cursor *cursor)
{
    if (!(cursor->entry & SC_ENTRY_ANOTHER))
        return false;
    cursor->entry = sc_load32(cursor->next);
    cursor->next += SC_ENTRY_BYTES;
    return true;
}

#endif
