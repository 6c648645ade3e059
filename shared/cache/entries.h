/* Between guest addresses and tcache offsets, by the entries that headers list. */
#ifndef SC_CACHE_ENTRIES_H
#define SC_CACHE_ENTRIES_H

#include "shared/cache/tcache.h"

/* The offset of a partition's first instruction, or 0 if its entries point outside it. */
sc_cache_offset sc_entries_code_start(const struct sc_tcache *tcache, sc_cache_offset partition);

/* The offset of the code for a guest address, or 0 if no resident partition lists it. */
sc_cache_offset sc_entries_find(const struct sc_tcache *tcache, sc_guest_address guest_address);

/* The guest address of the entry at `offset`. */
sc_guest_address sc_entries_guest_address(const struct sc_tcache *tcache, sc_cache_offset offset);

#endif
