/*
 * Finds code without walking every header. The buffers are divided into equal zones. Each zone has
 * a signature, a Bloom filter of the guest addresses whose code may lie in it, and knows the header
 * at which a walk through it starts. With no zones, every search walks the whole tcache.
 */
#ifndef SC_CORE_TABLES_INDEX_H
#define SC_CORE_TABLES_INDEX_H

#include "shared/cache/entries.h"

struct sc_index {
    sc_cache_offset signatures; /* the first word of each zone, then the second, and so on */
    sc_cache_offset starts;     /* for each zone, how far before it that header is */
    uint16_t zones;
    uint8_t zone_shift;
    uint8_t word_mask; /* one less than a signature's words */
};

/* Describes the whole tcache afresh. */
void sc_index_rebuild(const struct sc_index *index, const struct sc_tcache *tcache);

/* Takes in a partition that has just been placed and read, and any hole that it left. */
void sc_index_add(const struct sc_index *index, const struct sc_tcache *tcache,
                  sc_cache_offset partition);

struct sc_found_code sc_index_find(const struct sc_index *index, const struct sc_tcache *tcache,
                                   sc_guest_address address);

/* As sc_tcache_holder(). */
sc_cache_offset sc_index_holder(const struct sc_index *index, const struct sc_tcache *tcache,
                                sc_cache_offset offset);

#endif
